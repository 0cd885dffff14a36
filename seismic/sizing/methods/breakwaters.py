"""Armour and crest, after the harbour structure design standard, part 7. Units: m and kN."""

import numpy as np

from seismic.ground.methods.errors import MethodError, require_positive
from seismic.sizing.methods._data import read

_DATA = read("breakwaters")
HEAD_OVER_TRUNK: float = _DATA["head_over_trunk"]
FREEBOARDS: dict[str, float] = _DATA["freeboard"]


def trunk_kd(unit: str, *, breaking: bool) -> float:
    return _DATA["kd"][unit]["trunk"][not breaking]


def head_slopes(unit: str) -> list[float]:
    """The slopes, as cot α, at which a head's Kd is given. Empty if it holds for any."""
    return _DATA["kd"][unit].get("slopes", [])


def head_kd(unit: str, cot_slope: float, *, breaking: bool) -> float:
    """Linear between the table's slopes. Beyond them it raises `slope_off_table`."""
    values, slopes = _DATA["kd"][unit]["head"][not breaking], head_slopes(unit)
    if not slopes:
        return values
    if not slopes[0] <= cot_slope <= slopes[-1]:
        raise MethodError("slope_off_table", low=slopes[0], high=slopes[-1])
    return float(np.interp(cot_slope, slopes, values))


def armour_weight_kn(
    wave_m: float, kd: float, cot_slope: float, unit_weight: float, water_unit_weight: float
) -> float:
    """Hudson's formula (equation 3-3.2), for the significant wave height. Unit weights in kN/m³."""
    require_positive(H=wave_m, Kd=kd, cot_slope=cot_slope, water_unit_weight=water_unit_weight)
    if not unit_weight > water_unit_weight:
        raise MethodError("armour_floats")
    return unit_weight * wave_m**3 / (kd * (unit_weight / water_unit_weight - 1) ** 3 * cot_slope)


def crest_level_m(high_water_m: float, wave_m: float, case: str = "ordinary") -> float:
    """The lowest crest (section 3.1). `case` is one of `FREEBOARDS`."""
    require_positive(H=wave_m)
    return high_water_m + FREEBOARDS[case] * wave_m
