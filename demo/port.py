"""A made-up port that shows what Keelung's surveys cannot: history, and work in progress."""

from collections.abc import Mapping
from datetime import timedelta
from typing import Any

from django.utils import timezone

from core.models import Site, User
from demo.loading import load_rows
from inspections.models import Inspection
from inspections.services import findings, workflow

SITE = {"code": "SYN", "name": "模擬港 Synthetic port", "kind": Site.Kind.PORT, "synthetic": True}
# code, name, kind, structure type, importance, longitude, latitude, units
_ASSETS = (
    ("P1", "模擬 1號碼頭", "wharf", "pier", "A", 120.515, 24.285, 6),
    ("P2", "模擬 2號碼頭", "wharf", "gravity", "B", 120.519, 24.276, 8),
    ("P3", "模擬 3號碼頭", "wharf", "sheet_pile", "B", 120.512, 24.266, 5),
    ("P4", "模擬 4號碼頭", "wharf", "cellular", "C", 120.506, 24.257, 4),
    ("NBW", "模擬北防波堤", "breakwater", "composite", "A", 120.500, 24.297, 10),
)
_UNIT_M = 25
_BREAKWATER_COST = 450_000_000
# asset, days ago, unit, component, location, defect, grade, quantity
_PERIODIC = (
    ("P1", 2200, "B02", "beam", "B3", "crack", 2, "0.8m"),
    ("P1", 2200, "B04", "apron", "X=4,Y=6", "spall", 2, "0.5m2"),
    ("P1", 200, "B02", "beam", "B3", "crack", 3, "1.6m"),
    ("P1", 200, "B03", "slab", "S2", "spall", 3, "1.2m2"),
    ("P1", 200, "B05", "pile", "", "", "unseen", ""),
    ("P2", 400, "B01", "wall", "", "spall", 2, "6m2"),
    ("P2", 400, "B03", "apron", "X=8,Y=5", "spall", 2, "14m2"),
    ("P2", 400, "B04", "wall", "", "crack", 3, "4m"),
    ("P2", 400, "B07", "fender", "", "cracked", 2, "2個"),
    ("NBW", 300, "B09", "armour", "", "displacement", 2, "2.5m2"),
)
# The same columns, by the other schemes.
_BY_LETTERS = {
    "ad": (
        ("NBW", 90, "B10", "dissipating_blocks", "", "settlement", "A3", "18m2"),
        ("NBW", 90, "B04", "parapet", "", "spall", "C1", "0.6m2"),
    ),
    "mlit": (
        ("P4", 150, "B01", "apron", "", "settlement", "b", "6m2"),
        ("P4", 150, "B03", "apron", "", "settlement", "b", "4m2"),
        ("P4", 150, "B03", "cell", "", "corrosion", "c", "9m2"),
    ),
}


def install(site: Site) -> None:
    today = timezone.localdate()
    names = ("code", "name", "kind", "structure_type", "importance", "lon", "lat")
    assets = [
        dict(zip(names, facts, strict=True)) | {"length_m": units * _UNIT_M, "ground": "soft"}
        for *facts, units in _ASSETS
    ]
    # What a repair restores is valued by this. The wharves get theirs with their sections.
    assets[-1] |= {"replacement_cost": _BREAKWATER_COST, "price_year": today.year}
    load_rows("assets", assets, site=site.code)
    units = [
        {"asset": asset[0], "unit": number + 1, "length_m": _UNIT_M}
        for asset in _ASSETS
        for number in range(asset[-1])
    ]
    load_rows("units", units, site=site.code)
    columns = ("unit", "component", "location", "defect", "grade", "quantity")
    rows = [
        {"asset": asset, "date": today - timedelta(days), "scheme": scheme}
        | dict(zip(columns, facts, strict=True))
        for scheme, listed in {"harbour": _PERIODIC, **_BY_LETTERS}.items()
        for asset, days, *facts in listed
    ]
    load_rows("findings", rows, site=site.code, inspection="periodic", approve=True)

    inspector = User.objects.get(username="inspector")

    def patrol(asset: str, days_ago: int, finding: Mapping[str, Any]) -> Inspection:
        day = today - timedelta(days_ago)
        inspection = Inspection(asset=site.assets.get(code=asset), date=day, kind="routine")
        return findings.start_inspection(inspector, inspection, [finding])

    fallen = {"unit": "B02", "component": "fender", "defect": "fallen", "grade": "4", "count": 1}
    workflow.submit(inspector, patrol("P3", 2, fallen))
    sunk = {"unit": "B06", "component": "apron", "defect": "settlement", "grade": "2", "area_m2": 3}
    patrol("P2", 1, sunk)
