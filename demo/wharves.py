"""A made-up cross-section of each type on the synthetic port. The steel ones are corroding."""

from collections.abc import Mapping
from datetime import date, timedelta
from typing import Any

from django.utils import timezone

from core import jobs
from core.access import OPERATOR
from core.models import Job, Site
from demo.loading import load_file, load_rows
from seismic.wharves import files, queries, services
from seismic.wharves.models import Analysis

_HAZARD = {"site_class": 2, "ss_ii": 0.6, "s1_ii": 0.35, "ss_iii": 0.8, "s1_iii": 0.45}
_LAYER = ("top_m", "unit_weight", "saturated_unit_weight", "friction_deg")
_WALL = _HAZARD | {
    "crown_m": 3,
    "high_water_m": 1.5,
    "low_water_m": 0,
    "surcharge_kpa": 10,
    "soil": [dict(zip(_LAYER, each, strict=True)) for each in ((3, 18, 20, 35), (-5, 18, 20, 38))],
}
SECTIONS: dict[str, dict[str, Any]] = {
    "P1": _HAZARD
    | {"type": "pier", "crown_m": 3, "seabed_m": -9, "weight_kn": 2000, "spt_n": 12}
    | {"diameter_m": 0.9, "thickness_mm": 14, "yield_mpa": 235, "protected_years": 60}
    | {
        "pile": [
            {"free_length_m": h, "axial_kn": 500, "embedment_m": 30 - h} for h in (11, 9, 7, 5)
        ]
    },
    "P2": _WALL
    | {"type": "gravity", "base_m": -10, "width_m": 12, "unit_weight": 21, "base_friction": 0.6}
    | {"period_s": 0.4},
    "P3": _WALL
    | {"type": "sheet_pile", "seabed_m": -6, "tip_m": -15, "tie_m": 1.8, "thickness_mm": 15.5}
    | {"section_modulus_cm3": 1610, "allowable_mpa": 270, "wale_modulus_cm3": 500}
    | {"tie_spacing_m": 1.6, "tie_diameter_mm": 60, "tie_yield_mpa": 325}
    | {"anchor_top_m": 2.5, "anchor_bottom_m": -2.5, "anchor_distance_m": 28},
    "P4": _WALL
    | {"type": "cellular", "seabed_m": -10, "tip_m": -17, "radius_m": 10, "spacing_m": 21.2}
    | {"arc_radius_m": 5.5, "junction_deg": 39, "arc_deg": 102, "thickness_mm": 12.7}
    | {"fill_unit_weight": 18, "fill_saturated_unit_weight": 20, "fill_friction_deg": 32}
    | {"base_friction_deg": 32, "tip_resistance_kn": 70, "protected_years": 60},
}
_REBUILDING_MILLIONS = {"P1": 330, "P2": 400, "P3": 190, "P4": 180}
_PILES_MM = (13.4, 13.1, 12.6, 11.2, 8.9, 12.8)  # what is left of the pier's, unit by unit


def install(sites: Mapping[str, Site]) -> None:
    if not (port := sites.get("SYN")):
        return
    today = timezone.localdate()
    _register(port, today.year)
    for asset, section in SECTIONS.items():
        content = files.write(section, {"asset": asset}).encode()
        load_file("sections", f"synthetic-{asset}.toml", content, site=port.code)
    _measure(port, today)
    _analyse(port, today - timedelta(60))
    # Here and now, so that what the demo adds next finds the results.
    for job in queries.RUNS.filter(sites=port, status=Job.Status.QUEUED):
        jobs.run(job.pk)


def _register(port: Site, year: int) -> None:
    """The breakwater has no section, and joins a loss run by its design coefficient."""
    rows: list[dict[str, Any]] = [
        {"code": code, "kind": "wharf", "replacement_cost": millions * 10**6, "price_year": year}
        | ({"anchorage_type": "plate"} if code == "P3" else {})
        for code, millions in _REBUILDING_MILLIONS.items()
    ]
    rows.append({"code": "NBW", "kind": "breakwater", "design_coefficient": 0.2})
    load_rows("assets", rows, site=port.code)


def _measure(port: Site, today: date) -> None:
    rows: list[dict[str, Any]] = [
        {"unit": unit, "date": today - timedelta(days), "seabed_m": round(-6 - scour * share, 2)}
        for unit, scour in enumerate((0, 0.1, 0.4, 0.2, 0), 1)
        for days, share in ((1900, 0.5), (150, 1))
    ]
    load_rows("soundings", rows, site=port.code, asset="P3")
    pile = {"component": "pile", "zone": "tidal", "original_mm": 14, "date": today - timedelta(200)}
    rows = [pile | {"unit": unit, "measured_mm": mm} for unit, mm in enumerate(_PILES_MM, 1)]
    load_rows("thickness", rows, site=port.code, asset="P1")


def _analyse(port: Site, day: date) -> None:
    unit = queries.UNITS.get(asset__site=port, asset__code="P1", code="B01")
    source = {"author": "模擬 Synthetic", "reference": "模擬分析 Synthetic time history"}
    analyses = [
        Analysis(unit=unit, level=level, grade=grade, date=day, **source)
        for level, grade in (("II", 1), ("III", 2))
    ]
    services.save_analyses(OPERATOR, analyses)
