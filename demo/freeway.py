"""A made-up freeway down Taiwan's west coast.

Its 894 bridges and the deck area of each type are those of the Freeway Bureau's retrofit
feasibility study (2004). The study does not list its bridges, so each one here is invented.
"""

from datetime import timedelta
from random import Random
from typing import Any

from django.utils import timezone

from core.models import Site
from demo.loading import load_rows
from seismic.methods.haz_taiwan import MULTI_SPAN, OTHER, SINGLE_SPAN

SITE = {
    "code": "FWY",
    "name": "模擬高速公路 Synthetic freeway",
    "kind": Site.Kind.ROUTE,
    "synthetic": True,
    "credit": (
        "橋梁均為虛構；各類型橋面總面積取自高速公路局 2004 年耐震補強可行性研究。\n"
        "Every bridge is invented. The deck area of each type is from the Freeway Bureau's "
        "retrofit feasibility study (2004)."
    ),
}
DECK_AREA_M2 = {
    1: 137_895,
    2: 652_170,
    3: 539_139,
    4: 204_913,
    5: 523_388,
    6: 207_414,
    7: 1_134_221,
    8: 325_096,
}
BRIDGES = {1: 230, 2: 120, 3: 135, 4: 80, 5: 90, 6: 55, 7: 150, 8: 34}  # invented, but for the sum
# (longitude, latitude, zone coefficient) along the route
_ROUTE = (
    *((121.72, 25.11, 0.23), (121.52, 25.07, 0.23), (121.29, 25.03, 0.23), (121.02, 24.81, 0.23)),
    *((120.83, 24.52, 0.33), (120.72, 24.30, 0.33), (120.56, 24.10, 0.33), (120.48, 23.78, 0.33)),
    *((120.39, 23.48, 0.33), (120.24, 23.18, 0.33), (120.26, 22.93, 0.33), (120.33, 22.60, 0.23)),
)
_ROUTE_KM = 370
_SECTIONS = ("北段 north", "中段 central", "南段 south")
# which bridge, days ago, unit, component, defect, D.E.R.&U., quantity
_PERIODIC = (
    (0, 820, "S2", "girder", "crack", "2221", "1.5m"),
    (0, 820, "", "waterway", "", "0___", ""),
    (0, 100, "S2", "girder", "crack", "3343", "4m"),
    (0, 100, "S1", "deck", "spall", "2121", "0.4m2"),
    (0, 100, "A2", "expansion_joint", "blocked", "2321", "1個"),
    (0, 100, "P1", "pier_foundation", "", "_0__", ""),
    (1, 300, "P2", "pier_foundation", "scour", "3200", "12m2"),
    (1, 300, "", "surfacing", "pothole", "2112", "2m2"),
    (2, 500, "", "", "", "1___", ""),
)


def install(site: Site) -> None:
    rows = bridges()
    load_rows("assets", rows, site=site.code)
    inspected = [row["code"] for row in rows if 3 <= row["spans"] <= 6]
    columns, today = ("unit", "component", "defect", "grade", "quantity"), timezone.localdate()
    findings = [
        {"asset": inspected[bridge], "date": today - timedelta(days)}
        | dict(zip(columns, facts, strict=True))
        for bridge, days, *facts in _PERIODIC
    ]
    load_rows("findings", findings, site=site.code, inspection="periodic", approve=True)


def bridges(multiple: float = 1, seed: int = 1) -> list[dict[str, Any]]:
    """Rows of an `assets` file: `multiple` times the study's bridges and deck areas."""
    random = Random(seed)
    rows = []
    for number, area_m2 in DECK_AREA_M2.items():
        spread = 0.25 if number == SINGLE_SPAN else 0.55
        count = max(1, round(BRIDGES[number] * multiple))
        sizes = [random.lognormvariate(0, spread) for _ in range(count)]
        scale = area_m2 * multiple / sum(sizes)
        rows += [_bridge(random, number, size * scale) for size in sizes]
    random.shuffle(rows)
    for position, row in enumerate(rows):
        row |= {"code": f"B{position + 1:04d}", **_place(random, (position + 0.5) / len(rows))}
    return rows


def _bridge(random: Random, number: int, area_m2: float) -> dict[str, Any]:
    width_m = random.choice([16, 20, 25, 32])
    length_m = round(area_m2 / width_m, 2)
    continuity, pier_type = MULTI_SPAN.get(number, ("simple", ""))
    design_year = random.choice([1971, 1972, 1973, 1974, 1975, 1988, 1990])
    return {
        "kind": "bridge",
        "structure_type": "other" if number == OTHER else "girder",
        "length_m": length_m,
        "width_m": width_m,
        "spans": 1 if number == SINGLE_SPAN else max(2, round(length_m / random.uniform(28, 42))),
        "skew_deg": random.choice([0, 0, 0, 10, 20, 30]),
        "continuity": continuity,
        "pier_type": pier_type,
        "design_year": design_year,
        "year_built": design_year + 3,
        "retrofitted": False,
        "foundation": random.choice(["deep", "deep", "shallow"]),
        "importance": "A",
    }


def _place(random: Random, along: float) -> dict[str, Any]:
    leg, part = divmod(along * (len(_ROUTE) - 1), 1)
    (lon_0, lat_0, zone), (lon_1, lat_1, _zone) = _ROUTE[int(leg) : int(leg) + 2]
    lon, lat = lon_0 + part * (lon_1 - lon_0), lat_0 + part * (lat_1 - lat_0)
    km, metres = divmod(round(along * _ROUTE_KM * 1000), 1000)
    # One in twenty has unknown ground, as in a real register.
    ground = random.choices(["firm", "medium", "soft", ""], [6, 9, 4, 1])[0]
    return {
        "name": f"模擬橋 {km}K+{metres:03d}",
        "lon": round(lon + random.uniform(-0.004, 0.004), 5),
        "lat": round(lat + random.uniform(-0.004, 0.004), 5),
        "route": f"模擬國道 {_SECTIONS[int(along * len(_SECTIONS))]}",
        "chainage": f"{km}K+{metres:03d}",
        "zone_pga": zone,
        "liquefaction_index": _liquefaction(km, ground),
        "use": "river" if km % 5 == 0 else "viaduct",
        "ground": "basin" if 121.45 < lon < 121.6 else ground,
    }


def _liquefaction(km: int, ground: str) -> int | None:
    return {"firm": 0, "medium": km % 14, "soft": 5 + km % 40}.get(ground)
