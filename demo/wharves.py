"""A made-up cross-section of each type on the synthetic port. The sheet-pile wharf is corroding."""

from collections.abc import Mapping
from datetime import timedelta
from typing import Any

from django.utils import timezone

from core import jobs
from core.models import Job, Site
from demo.loading import load_file, load_rows
from seismic.wharves import files, queries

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
    | {"type": "gravity", "base_m": -10, "width_m": 12, "unit_weight": 21, "base_friction": 0.6},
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


def install(sites: Mapping[str, Site]) -> None:
    if not (port := sites.get("SYN")):
        return
    today = timezone.localdate()
    load_rows(
        "assets", [{"code": "P3", "kind": "wharf", "anchorage_type": "plate"}], site=port.code
    )
    for asset, section in SECTIONS.items():
        content = files.write(section, {"asset": asset}).encode()
        load_file("sections", f"synthetic-{asset}.toml", content, site=port.code)
    rows = [
        {"unit": unit, "date": today - timedelta(days), "seabed_m": round(-6 - scour * share, 2)}
        for unit, scour in enumerate((0, 0.1, 0.4, 0.2, 0), 1)
        for days, share in ((1900, 0.5), (150, 1))
    ]
    load_rows("soundings", rows, site=port.code, asset="P3")
    # Here and now, so that what the demo adds next finds the results.
    for job in queries.RUNS.filter(sites=port, status=Job.Status.QUEUED):
        jobs.run(job.pk)
