"""The Caltrans risk rating, from 0 to 1. See data/caltrans.toml for the source."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from seismic.methods._data import Floats, Words
from seismic.screening.methods.facts import NUMBER, WORD, Facts, Range, looked_up, read

_DATA = read("caltrans")
WEIGHTS: Mapping[str, float] = _DATA["weights"]
#: These score nothing on a single span.
OF_PIERS = ("columns", "height")
FOOT_M, MILE_KM = 0.3048, 1.609344


@dataclass
class Bridges(Facts):
    year: Floats = NUMBER
    rock_pga: Floats = NUMBER
    high_risk_soil: Floats = NUMBER
    hinges: Floats = NUMBER
    spans: Floats = NUMBER
    pier_type: Words = WORD  # single_column, frame or wall
    daily_vehicles: Floats = NUMBER
    length_m: Floats = NUMBER
    pier_height_m: Floats = NUMBER
    skew_deg: Floats = NUMBER
    facility_crossed: Words = WORD  # as the route, or stream
    route_carried: Words = WORD  # interstate, state, railway, funded_local, local or other
    detour_km: Floats = NUMBER
    monolithic_abutments: Floats = NUMBER


def factors(bridges: Bridges) -> dict[str, Range]:
    """By the names of `WEIGHTS`. One that is unknown is from 0 to 1."""
    year = bridges.year
    exposure = np.minimum(bridges.daily_vehicles * bridges.length_m / FOOT_M / 2e8, 1)
    height = np.minimum(bridges.pier_height_m / FOOT_M / 30, 1)
    found = {
        "year": np.select([year <= 1945, year <= 1971, year > 1971], [0.5, 1.0, 0.0], np.nan),
        "rock_pga": np.minimum(bridges.rock_pga / 0.7, 1),
        "high_risk_soil": bridges.high_risk_soil,
        "hinges": np.minimum(bridges.hinges / 2, 1),
        "columns": looked_up(bridges.pier_type, _DATA["columns"]),
        "traffic": 1 - (exposure - 1) ** 2,
        "height": 1 - (1 - height) ** 3,
        "skew": (bridges.skew_deg / 90) ** 2,
        "facility_crossed": looked_up(bridges.facility_crossed, _DATA["routes"]),
        "route_carried": looked_up(bridges.route_carried, _DATA["routes"]),
        "detour": np.minimum(bridges.detour_km / MILE_KM / 100, 1),
        "abutments": 1 - bridges.monolithic_abutments,
    }
    found |= {name: np.where(bridges.spans == 1, 0, found[name]) for name in OF_PIERS}
    return {name: Range.of(factor) for name, factor in found.items()}


def rating(found: Mapping[str, Range]) -> Range:
    """Of what `factors` gives."""
    weighted = [np.multiply(weight, found[name]) for name, weight in WEIGHTS.items()]
    return Range(*np.round(np.sum(weighted, axis=0), 9))
