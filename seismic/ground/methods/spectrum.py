"""Design ground motion at the three earthquake levels, in g, and the class of a site.

After the Institute of Transportation's harbour seismic study (2015) and its 2004 seminar.
"""

import math
from dataclasses import dataclass, replace
from enum import StrEnum

import numpy as np
from numpy.typing import ArrayLike

from seismic.ground.methods._data import read
from seismic.ground.methods.errors import MethodError, require_between, require_positive
from seismic.ground.methods.soil import TOLERANCE_M, Layer, Profile, Soil
from seismic.methods._data import Floats

_DATA = read("spectrum")
FIRM_ABOVE_M_S: float = _DATA["site_class"]["firm_above_m_s"]
SOFT_BELOW_M_S: float = _DATA["site_class"]["soft_below_m_s"]
CLASS_DEPTH_M: float = _DATA["site_class"]["depth_m"]


class Level(StrEnum):
    I = "I"  # noqa: E741
    II = "II"
    III = "III"

    @property
    def return_period_years(self) -> int:
        return _DATA["return_period_years"][self]


class KhRule(StrEnum):
    PGA = "pga"  # the 2015 study: kh = PGA
    CUBE_ROOT = "cube_root"  # paper 6, which the regressions go with: PGA^(1/3)/3 from 0.2 g


@dataclass(frozen=True)
class Coefficients:
    """Of one level: the township's Ss and S1 on firm ground in g, or near a fault NA and NV."""

    ss: float | None = None
    s1: float | None = None
    na: float | None = None
    nv: float | None = None
    fa: float | None = None  # overrides of the amplification table
    fv: float | None = None


@dataclass(frozen=True)
class Hazard:
    """What is known of a site. Level I follows from level II.

    In the Taipei basin the zone fixes level II. The sources give no level III there, so its `ss`
    must be given: it is taken as it is, with the zone's corner period.
    """

    site_class: int | None = None  # 1 firm, 2 medium, 3 soft; the basin needs none
    level_ii: Coefficients = Coefficients()
    level_iii: Coefficients = Coefficients()
    basin_zone: int | None = None  # 1 to 4


@dataclass(frozen=True)
class Override:
    name: str  # "Fa" or "Fv"
    table: float
    used: float


@dataclass(frozen=True)
class Spectrum:
    """5% damped, with the site's amplification: `ss` is the plateau and `sd1` Sa at 1 s, in g."""

    ss: float
    sd1: float
    fa: float = 1.0
    fv: float = 1.0
    near_fault: bool = False
    in_basin: bool = False
    overrides: tuple[Override, ...] = ()

    def __post_init__(self) -> None:
        require_positive(SS=self.ss, SD1=self.sd1)

    @property
    def t0_s(self) -> float:
        return self.sd1 / self.ss

    @property
    def pga(self) -> float:
        return 0.4 * self.ss

    @property
    def vertical_ratio(self) -> float:
        """Vertical over horizontal motion, and so kv over kh."""
        return 2 / 3 if self.near_fault else 1 / 2

    @property
    def vertical_pga(self) -> float:
        return self.vertical_ratio * self.pga

    def kh(self, rule: KhRule = KhRule.PGA) -> float:
        return seismic_coefficient(self.pga, rule)

    def sa(self, period_s: float) -> float:
        return float(self.curve(period_s))

    def curve(self, periods_s: ArrayLike) -> Floats:
        """Sa in g at each period."""
        ratio = np.asarray(periods_s, float) / self.t0_s
        if not (ratio >= 0).all():
            raise MethodError("not_positive", name="T")
        return self.ss * np.minimum(0.4 + 3 * ratio, 1 / np.clip(ratio, 1, 2.5))


def design_spectrum(hazard: Hazard, level: Level) -> Spectrum:
    """Raises `level_not_given` where the hazard lacks the level's coefficients."""
    if level == Level.I:
        second, divisor = design_spectrum(hazard, Level.II), _DATA["level_i_divisor"]
        return replace(second, ss=second.ss / divisor, sd1=second.sd1 / divisor)
    given = hazard.level_ii if level == Level.II else hazard.level_iii
    require_positive(**{name: value for name, value in vars(given).items() if value is not None})
    if hazard.basin_zone is not None:
        return _in_basin(hazard.basin_zone, given, level)
    ss, s1 = _on_firm_ground(given, level)
    table_fa, table_fv = amplification(hazard.site_class, ss, s1)
    fa, fv = given.fa or table_fa, given.fv or table_fv
    factors = Override("Fa", table_fa, fa), Override("Fv", table_fv, fv)
    overrides = tuple(each for each in factors if not math.isclose(each.used, each.table))
    return Spectrum(fa * ss, fv * s1, fa, fv, near_fault=given.na is not None, overrides=overrides)


def _on_firm_ground(given: Coefficients, level: Level) -> tuple[float, float]:
    if given.na is not None and given.nv is not None:
        require_between(1, 3, NA=given.na, NV=given.nv)
        ss, s1 = _DATA["near_fault"][level]
        return ss * given.na, s1 * given.nv
    if given.na is not None or given.nv is not None:
        raise MethodError("near_fault_incomplete", level=str(level))
    if given.ss is None or given.s1 is None:
        raise MethodError("level_not_given", level=str(level))
    return given.ss, given.s1


def _in_basin(zone: int, given: Coefficients, level: Level) -> Spectrum:
    basin = _DATA["taipei_basin"]
    if zone not in range(1, len(basin["t0_s"]) + 1):
        raise MethodError("out_of_range", name="basin_zone", low=1, high=len(basin["t0_s"]))
    if any((given.na, given.nv, given.fa, given.fv)):
        raise MethodError("factors_in_basin")
    ss = basin["ss"] if level == Level.II else given.ss
    if ss is None:
        raise MethodError("level_not_given", level=str(level))
    return Spectrum(ss, ss * basin["t0_s"][int(zone) - 1], in_basin=True)


def amplification(site_class: int | None, ss: float, s1: float) -> tuple[float, float]:
    """Fa and Fv, for firm-ground coefficients in g (paper 1, table 3)."""
    if site_class not in (1, 2, 3):
        raise MethodError("site_class_unknown")
    if site_class == 1:
        return 1.0, 1.0
    fa, fv, row = _DATA["fa"], _DATA["fv"], f"{site_class:.0f}"
    return float(np.interp(ss, fa["at"], fa[row])), float(np.interp(s1, fv["at"], fv[row]))


def seismic_coefficient(pga: float, rule: KhRule = KhRule.PGA) -> float:
    """A wall's kh, for a peak ground acceleration in g."""
    require_between(0, 10, PGA=pga)
    return math.cbrt(pga) / 3 if KhRule(rule) == KhRule.CUBE_ROOT and pga >= 0.2 else pga


def exceedance(return_period_years: float, life_years: float) -> float:
    """The chance, from 0 to 1, that the earthquake is exceeded within the life."""
    require_between(1, math.inf, return_period_years=return_period_years)
    require_between(0, math.inf, life_years=life_years)
    return 1 - (1 - 1 / return_period_years) ** life_years


def site_class(vs_m_s: float, firm_above_m_s: float = FIRM_ABOVE_M_S) -> int:
    """1, 2 or 3, from the mean shear-wave speed of the top 30 m."""
    require_positive(vs_m_s=vs_m_s)
    speed = round(vs_m_s, 6)  # a mean of equal speeds must not fall off a bound
    return 1 if speed > firm_above_m_s else 2 if speed >= SOFT_BELOW_M_S else 3


def layer_speed(layer: Layer, n_factor: float = 1.0) -> float | None:
    """Shear-wave speed in m/s: as measured, or from N held within the formula's range."""
    if layer.vs_m_s is not None or layer.spt_n is None:
        return layer.vs_m_s
    rule = _speed_rule(layer)
    return rule["factor"] * math.cbrt(min(max(layer.spt_n * n_factor, 1), rule["most_n"]))


def _speed_rule(layer: Layer) -> dict[str, float]:
    return _DATA["speed_from_spt"]["clay" if layer.soil == Soil.CLAY else "sand"]


@dataclass(frozen=True)
class Classification:
    site_class: int
    vs_m_s: float  # the mean, Σh / Σ(h/Vs)
    known_m: float  # how much of the top 30 m the mean is of
    estimated: bool  # some speeds come from N
    clamped: bool  # some N lay outside the formula's range, and was taken at its end

    @property
    def is_complete(self) -> bool:
        return self.known_m >= CLASS_DEPTH_M - 10 * TOLERANCE_M


def classify(
    profile: Profile, firm_above_m_s: float = FIRM_ABOVE_M_S, n_factor: float = 1.0
) -> Classification:
    """The class of a borehole's site. Raises `no_speeds` if no layer has N or a speed."""
    require_positive(n_factor=n_factor)
    known_m = travel_s = 0.0
    estimated = clamped = False
    for layer in profile.layers:
        thickness = min(layer.bottom_m, CLASS_DEPTH_M) - layer.top_m
        if thickness > 0 and (speed := layer_speed(layer, n_factor)):
            known_m += thickness
            travel_s += thickness / speed
            if layer.vs_m_s is None and layer.spt_n is not None:
                estimated = True
                clamped |= not 1 <= layer.spt_n * n_factor <= _speed_rule(layer)["most_n"]
    if not known_m:
        raise MethodError("no_speeds")
    mean = known_m / travel_s
    return Classification(site_class(mean, firm_above_m_s), mean, known_m, estimated, clamped)
