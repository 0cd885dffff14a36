"""What a loss run is told about the structures."""

from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from seismic.methods._data import Floats, Words

_LEFT_OUT: Any = None


@dataclass(frozen=True)
class Stock:
    """The register's facts, each of shape (n,). Unknown is NaN, or an empty string."""

    kind: Words
    structure_type: Words
    lon: Floats
    lat: Floats
    length_m: Floats
    width_m: Floats
    spans: Floats
    max_span_m: Floats
    skew_deg: Floats
    continuity: Words
    pier_type: Words
    design_year: Floats
    year_built: Floats
    retrofitted: Floats  # 1, 0 or NaN
    foundation: Words
    ground: Words
    replacement_cost: Floats
    # What follows is unknown for every structure if it is left out.
    deck_area_m2: Floats = _LEFT_OUT  # else length × width
    shallow_share: Floats = _LEFT_OUT  # else by `foundation`
    zone_pga: Floats = _LEFT_OUT  # else by `seismic_zone`
    seismic_zone: Words = _LEFT_OUT
    liquefaction_index: Floats = _LEFT_OUT
    groundwater_m: Floats = _LEFT_OUT
    near_slope: Floats = _LEFT_OUT  # 1, 0 or NaN, which leaves it to `use`
    use: Words = _LEFT_OUT
    code_era: Words = _LEFT_OUT  # else by `design_year`
    nbi_structure_code: Floats = _LEFT_OUT  # gives a bridge a Hazus class
    nbi_state_code: Floats = _LEFT_OUT
    #: A structure's own medians in g, (n, 4): of Sa(1.0) for a bridge, and else of PGA.
    own_medians: Floats = _LEFT_OUT
    own_retrofitted: Floats = _LEFT_OUT
    own_beta: Floats = _LEFT_OUT
    own_seismic: Floats = _LEFT_OUT  # 1 or 0, where its own curves say how it was designed

    def __post_init__(self) -> None:
        for each in fields(self):
            if getattr(self, each.name) is None:
                by_state = (4,) if each.name in ("own_medians", "own_retrofitted") else ()
                unknown = np.full((len(self.kind), *by_state), "" if each.type == Words else np.nan)
                object.__setattr__(self, each.name, unknown)

    @property
    def area_m2(self) -> Floats:
        return first_known(self.deck_area_m2, self.length_m * self.width_m)


def first_known(values: Floats, otherwise: Floats | float) -> Floats:
    return np.where(np.isnan(values), otherwise, values)
