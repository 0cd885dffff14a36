"""Keelung Port's real surveys of 2014."""

import re
from pathlib import Path
from typing import Any

from assets.models import Asset
from assets.services import save_asset
from core.access import OPERATOR
from core.models import Site
from demo.loading import load_file
from inspections.models import Inspection

DATA = Path(__file__).parent / "data" / "keelung"
SITE = {
    "code": "KEL",
    "name": "基隆港 Keelung Port",
    "kind": Site.Kind.PORT,
    "credit": (
        "本場址 2014 年的調查資料取自交通部運輸研究所港灣構造物維護管理研究；"
        "其碼頭位置為概估，碼頭巡查日期為假設。\n"
        "This site's surveys of 2014 are from the harbour maintenance study of the "
        "Institute of Transportation, MOTC. For those surveys, the wharves' positions are "
        "estimated, and the date of their patrol is assumed."
    ),
}
_PATROL_DATE = "2014-08-29"
_DATE_ASSUMED = (
    "原始表格未載明日期，示範資料暫以東防波堤巡查日為準。\n"
    "The survey table has no date. That of the east breakwater's patrol is assumed."
)
_PLACED_ROUGHLY = (
    "原始調查沒有座標。位置依碼頭編號沿岸線概估，誤差可達數百公尺。\n"
    "The survey gives no position. This one is estimated from the wharf's number along its side "
    "of the harbour, and may be several hundred metres out."
)
# The two sides of the harbour, from the first wharf to the last: (number, longitude, latitude).
_QUAYS = {
    "W": ((1, 121.7415, 25.1335), (33, 121.7470, 25.1545)),
    "E": ((1, 121.7450, 25.1320), (22, 121.7640, 25.1500)),
}


def install(site: Site) -> None:
    def load(kind: str, name: str, **options: Any) -> None:
        content = (DATA / f"{name}.csv").read_bytes()
        load_file(kind, f"{name}.csv", content, site=site.code, create=True, **options)

    patrol = {"date": _PATROL_DATE, "inspection": "routine", "approve": True}
    load("findings", "wharves-routine-2014", **patrol)
    Inspection.objects.filter(asset__site=site).update(notes=_DATE_ASSUMED)
    load("findings", "east-breakwater-routine-2014", **patrol)
    periodic = {"date": "2014-10-17", "inspection": "periodic", "approve": True}
    load("findings", "west-14-periodic-2014", asset="西 14號", **periodic)
    load("units", "west-breakwater-units", asset="西防波堤")
    load("units", "west-27-units", skip_bad=True)
    for wharf in site.assets.filter(kind="wharf"):
        place_roughly(wharf)


def place_roughly(wharf: Asset) -> None:
    side, number = re.findall(r"([EW])(\d+)", wharf.code)[0]
    (first, lon_0, lat_0), (last, lon_1, lat_1) = _QUAYS[side]
    along = (int(number) - first) / (last - first)
    wharf.lon = round(lon_0 + along * (lon_1 - lon_0), 4)
    wharf.lat = round(lat_0 + along * (lat_1 - lat_0), 4)
    wharf.position_approximate, wharf.notes = True, _PLACED_ROUGHLY
    save_asset(OPERATOR, wharf)
