"""The register in full, on the synthetic sites: inventory, statuses, files, a retired wharf."""

from collections.abc import Mapping
from datetime import timedelta
from io import BytesIO
from typing import Any

from django.core.files.base import ContentFile
from django.utils import timezone

from assets import services
from assets.models import Asset, StatusChange
from core import uploads
from core.access import OPERATOR, Action, Actor, may
from core.models import Site, User
from demo.loading import load_rows

_FACTS: tuple[dict[str, Any], ...] = (
    {"code": "P1", "use": "container", "construction": "vertical_piles", "year_built": 1988},
    {"code": "P2", "use": "bulk", "construction": "caisson", "year_built": 1976},
    {"code": "P3", "use": "general_cargo", "anchorage_type": "raked_pair", "year_built": 1981},
    {"code": "P4", "use": "ferry", "construction": "sheet_pile_cell", "year_built": 1994},
    {"code": "P0", "name": "模擬舊碼頭", "year_built": 1952, "lon": 120.521, "lat": 24.29},
)
_UNITS: tuple[dict[str, Any], ...] = (
    {"asset": "P2", "unit": "B07", "structure_type": "pier", "counts": "pile=16; lighting=2"},
    {"asset": "P2", "unit": "B08", "structure_type": "pier", "counts": "pile=16; ladder=1"},
    {"asset": "NBW", "unit": "B06", "segment": "corner", "construction": "caisson"},
    {"asset": "NBW", "unit": "B10", "segment": "head", "construction": "caisson"},
)
_BRIDGES_DESCRIBED = 12


def install(sites: Mapping[str, Site]) -> None:
    if port := sites.get("SYN"):
        _port(port)
    if freeway := sites.get("FWY"):
        _freeway(freeway)


def _port(site: Site) -> None:
    wharves = [facts | {"kind": "wharf", "apron_paving": "concrete"} for facts in _FACTS]
    load_rows("assets", wharves, site=site.code)
    load_rows("units", _UNITS, site=site.code)
    assets = {asset.code: asset for asset in site.assets.all()}
    _change(assets["P2"], "open", "年度檢討，無使用限制。Yearly review: no limits.")
    _change(
        assets["P1"], "restricted", "面版剝落，修復前限重。Until the slab is mended.", load_limit=2
    )
    _change(assets["P3"], "closed", "防舷材掉落，暫停靠泊。No berthing: a fender has fallen.")
    long_ago = timezone.localdate() - timedelta(900)
    _change(assets["P0"], "retired", "已拆除。Demolished.", date=long_ago)
    drawing = uploads.receive(ContentFile(_section(), "P1-section.png"))
    caption = "模擬標準斷面 Synthetic typical section"
    services.attach(_manager(site), assets["P1"], [drawing], "drawing", caption)


def _freeway(site: Site) -> None:
    bridges = site.assets.filter(structure_type="girder", spans__gte=3).order_by("code")
    described = list(bridges[:_BRIDGES_DESCRIBED])
    load_rows("assets", [_inventory(bridge) for bridge in described], site=site.code)
    for bridge in described[:1]:
        _change(bridge, "restricted", "基礎沖刷，暫時限重。Scour at a pier.", load_limit=20)


def _inventory(bridge: Any) -> dict[str, Any]:
    """Facts that agree with those that the bridge has: short end spans, and even ones between."""
    inner_m = round(bridge.length_m / (bridge.spans - 0.5), 1)
    end_m = round((bridge.length_m - inner_m * (bridge.spans - 2)) / 2, 1)
    return {
        "code": bridge.code,
        "kind": bridge.kind,
        "span_layout": f"{end_m}+{bridge.spans - 2}@{inner_m}+{end_m}",
        "route": "模擬高速公路",
        "chainage": bridge.name.split()[-1],
        "managing_office": "模擬北區養護處",
        "use": "river",
        "girder_type": "prestressed_i",
        "bearing_type": "elastomeric",
        "seat_length_cm": 70,
        "restrainers": False,
        "pier_height_m": 9,
        "hoop_detail": "non_ductile",
        "foundation_type": "pile" if bridge.foundation == "deep" else "spread",
        "daily_traffic_pcu": 86_000,
    }


def _change(asset: Asset, status: str, reason: str, **facts: Any) -> None:
    change = StatusChange(asset=asset, status=status, reason=reason, **facts)
    services.change_status(_manager(asset.site), change)


def _manager(site: Site) -> Actor:
    user = User.objects.filter(username="manager").first()
    return user if user and may(user, Action.EDIT_REGISTER, site.pk) else OPERATOR


def _section() -> bytes:
    """An open pier in section, as a PNG."""
    from PIL import Image, ImageDraw

    image, content = Image.new("RGB", (800, 600), "white"), BytesIO()
    draw = ImageDraw.Draw(image)
    draw.rectangle((0, 240, 800, 600), fill="#dcebf3")
    draw.polygon([(0, 520), (240, 520), (700, 170), (800, 170), (800, 600), (0, 600)], "#d9cfb8")
    draw.rectangle((140, 140, 700, 180), fill="#8795a0")
    for left in range(170, 700, 150):
        draw.rectangle((left, 180, left + 22, 580), fill="#55646f")
    draw.text((24, 24), "SYNTHETIC: not a real structure", fill="#55308d", font_size=30)
    image.save(content, "PNG")
    return content.getvalue()
