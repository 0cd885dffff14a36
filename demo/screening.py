"""Screening entries for the bridges of the synthetic freeway, and a first run."""

from collections.abc import Mapping
from datetime import timedelta
from random import Random
from typing import Any

from django.utils import timezone

from core import jobs
from core.access import OPERATOR
from core.models import Site
from demo.loading import load_rows
from seismic import standing
from seismic.screening import services
from seismic.screening.models import Evaluation

_IN_DETAIL = 60  # bridges, which get several units and the facts of the other methods
_UNSURVEYED = 5
_EVALUATIONS: tuple[dict[str, Any], ...] = (
    {"mode": "column_shear", "place": "P1", "yield_multiple": 1.4, "ductility_factor": 1.5},
    {"mode": "unseating", "place": "U1", "collapse_pga": 0.45},
    {"mode": "bearings", "place": "P2", "capacity_ratio": 0.8},
)


def install(sites: Mapping[str, Site]) -> None:
    if freeway := sites.get("FWY"):
        _survey(freeway)
    if sites:
        jobs.run(standing.create_job(OPERATOR, services.SCREENING, list(sites.values())).pk)


def _survey(site: Site) -> None:
    random = Random(1)
    bridges = list(site.assets.order_by("code"))[:-_UNSURVEYED]
    units = [row for n, each in enumerate(bridges) for row in _units(random, each, n < _IN_DETAIL)]
    load_rows("vibration_units", units, site=site.code)
    facts = [_facts(random, bridge) for bridge in bridges[:_IN_DETAIL]]
    load_rows("screening_facts", facts, site=site.code)
    day = timezone.localdate() - timedelta(200)
    for bridge in [each for each in bridges if each.span_layout][:1]:
        for result in _EVALUATIONS:
            report = "模擬詳評報告 Synthetic report"
            services.save(OPERATOR, Evaluation(asset=bridge, date=day, reference=report, **result))


def _units(random: Random, bridge: Any, in_detail: bool) -> list[dict[str, Any]]:
    """Two for a long bridge. What the register says of it is left to the register."""
    middle = bridge.spans // 2 * in_detail
    ranges = [(1, middle), (middle + 1, bridge.spans)] if middle > 2 else [(1, bridge.spans)]
    rows = []
    for number, (first, last) in enumerate(ranges, 1):
        row = {
            "liquefaction_index": random.choice([0, 0, 3, 9, 18]) * (bridge.ground != "firm"),
            "soil_variation": random.choice(["none", "little", "some"]),
            "exposed_scour_m": 6
            if bridge.load_limit
            else random.choices([0, 1, 3, 7], [30, 5, 3, 1])[0],
            "allowable_scour_m": 5,
            "span_m": None if bridge.span_layout else round(bridge.length_m / bridge.spans),
            "seat_length_cm": random.choice([55, 65, 75, 90, 110]),
            "restrainers": random.choice(["none", "faulty", "sound", "sound"]),
            "hinge": False,
            "gradient_pct": random.choice([0, 1, 2]),
            "curved": False,
            "crack_degree": 1,
            **dict.fromkeys(("anomaly_unseating", "anomaly_strength", "anomaly_stability"), 0),
        }
        if bridge.spans > 1:
            row |= _piers(random, bridge)
        row = {name: v for name, v in row.items() if getattr(bridge, name, None) in (None, "")}
        rows.append(
            {"asset": bridge.code, "unit": f"U{number}", "first_span": first, "last_span": last}
            | row
        )
    return rows


def _piers(random: Random, bridge: Any) -> dict[str, Any]:
    height_m = bridge.pier_height_m or random.randint(5, 14)
    single = bridge.pier_type == "single_column"
    return {
        "pier_height_m": height_m,
        "shortest_pier_m": height_m - random.choice([0, 1, 2]) * (bridge.spans > 2),
        "pier_aspect_ratio": round(height_m / 2.2, 1),
        "cutoff_hoop_ratio": random.choice([0.5, 1]),
        "redundancy": "single_both_ways" if single else "single_one_way",
    }


def _facts(random: Random, bridge: Any) -> dict[str, Any]:
    return {
        "asset": bridge.code,
        "daily_vehicles": random.randrange(40_000, 120_000, 1000),
        "route_carried": "interstate",
        "facility_crossed": "stream" if bridge.use == "river" else "funded_local",
        "detour_km": random.randint(3, 25),
        "monolithic_abutments": False,
        "japanese_pa": random.choice([3, 5, 8]),
        "japanese_pb": random.choice([2, 5, 8]),
        "japanese_pc": 1,
        "japanese_pd": random.choice([2, 4, 6]),
        "remaining_life_years": random.choice([30, 50]),
        "soil_layers": {"firm": "3@300", "medium": "6@200+10@320"}.get(bridge.ground, ""),
    }
