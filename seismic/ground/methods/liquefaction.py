"""Liquefaction from an SPT log: the factor FL by depth, the index PL and the soil reduction DE.

After the Institute of Transportation's harbour seismic study (2015), with the NCEER curve for the
cyclic resistance. Depths are in metres below the ground, stresses in kPa and PGA in g.
"""

import math
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum
from itertools import pairwise

from seismic.ground.methods._data import read
from seismic.ground.methods.errors import require_between, require_positive
from seismic.ground.methods.soil import TOLERANCE_M, Layer, Profile, Soil

_DATA = read("liquefaction")
DEPTH_M: float = _DATA["depth_m"]
MAGNITUDES = (4.0, 9.5)


class State(StrEnum):
    ASSESSED = "assessed"  # it has an FL
    # Why it does not liquefy:
    DENSE = "dense"
    DRY = "dry"
    DEEP_WATER = "deep_water"
    COHESIVE = "cohesive"
    ROCK = "rock"
    # Why it cannot be assessed:
    NO_WATER_DEPTH = "no_water_depth"
    NO_BLOW_COUNT = "no_blow_count"
    NO_FINES = "no_fines"
    NOT_LOGGED = "not_logged"


_UNKNOWN = {State.NO_WATER_DEPTH, State.NO_BLOW_COUNT, State.NO_FINES, State.NOT_LOGGED}


class Risk(StrEnum):
    VERY_LOW = "very_low"
    LOW = "low"
    HIGH = "high"
    VERY_HIGH = "very_high"


@dataclass(frozen=True)
class Slice:
    """A layer, or its part above or below the water table, evaluated at mid-depth."""

    top_m: float
    bottom_m: float
    state: State
    layer: Layer | None = None  # None below the end of the log
    total_kpa: float | None = None
    effective_kpa: float | None = None
    n1_cs: float | None = None  # the blow count, corrected to clean sand under 100 kPa
    csr: float | None = None
    crr: float | None = None  # at magnitude 7.5
    fl: float | None = None
    de: float | None = None  # 1 where the soil keeps its strength; None where that is unknown

    @property
    def depth_m(self) -> float:
        return (self.top_m + self.bottom_m) / 2

    @property
    def is_unknown(self) -> bool:
        return self.state in _UNKNOWN

    @property
    def liquefies(self) -> bool | None:
        return None if self.is_unknown else self.fl is not None and self.fl <= 1

    @property
    def weight(self) -> float:
        """What it would add to PL with no resistance at all."""
        return (10 - 0.5 * self.depth_m) * (self.bottom_m - self.top_m)

    @property
    def pl(self) -> float:
        return 0.0 if self.fl is None else max(0, 1 - self.fl) * self.weight

    def shaken(self, factor: float, msf: float) -> "Slice":
        """With its CSR multiplied, and the FL and DE that follow."""
        if self.csr is None:
            return self
        csr, fl, de = self.csr * factor, None, 1.0
        if self.crr is not None:
            fl = self.crr * msf / csr
            de = reduction(fl, self.depth_m, self.crr * msf)
        soil = self.state, self.layer, self.total_kpa, self.effective_kpa, self.n1_cs
        return Slice(self.top_m, self.bottom_m, *soil, csr, self.crr, fl, de)


@dataclass(frozen=True)
class Assessment:
    """`slices` cover the top 20 m, whether or not the log does."""

    pga: float
    magnitude: float
    msf: float
    slices: tuple[Slice, ...]

    @property
    def is_complete(self) -> bool:
        return not any(each.is_unknown for each in self.slices)

    @property
    def pl(self) -> float:
        """The index of the slices that were assessed: a lower bound unless `is_complete`."""
        return sum(each.pl for each in self.slices)

    @property
    def pl_at_most(self) -> float:
        """The index if all that could not be assessed had no resistance."""
        return self.pl + sum(each.weight for each in self.slices if each.is_unknown)

    @property
    def risk(self) -> Risk | None:
        """None where what could not be assessed could change the class."""
        least = risk_of(self.pl)
        return least if least == risk_of(self.pl_at_most) else None

    @property
    def liquefies(self) -> bool | None:
        """Whether FL ≤ 1 anywhere. None if it is nowhere found, but cannot be ruled out."""
        if any(each.liquefies for each in self.slices):
            return True
        return False if self.is_complete else None

    @property
    def lowest_fl(self) -> float | None:
        return min((each.fl for each in self.slices if each.fl is not None), default=None)

    def at(self, pga: float) -> "Assessment":
        """The same log in other shaking. Only CSR depends on it, and in proportion."""
        require_between(0.001, 10, PGA=pga)
        slices = (each.shaken(pga / self.pga, self.msf) for each in self.slices)
        return Assessment(pga, self.magnitude, self.msf, tuple(slices))

    def reduction_at(self, depth_m: float) -> float | None:
        """DE at a depth; None where it is unknown, as above the ground. Below 20 m it is 1."""
        if depth_m < 0:
            return None
        return next((each.de for each in self.slices if depth_m < each.bottom_m), 1.0)


def assess(profile: Profile, pga: float, magnitude: float, n_factor: float = 1.0) -> Assessment:
    """`n_factor` multiplies every blow count: 0.8 and 1.2 show how much they matter."""
    require_positive(PGA=pga, n_factor=n_factor)
    require_between(0.001, 10, PGA=pga)
    msf = magnitude_scaling(magnitude)
    slices = []
    for top, bottom, layer in _pieces(profile):
        if state := _reason_to_skip(layer, (top + bottom) / 2, profile.water_depth_m):
            slices.append(Slice(top, bottom, state, layer, de=None if state in _UNKNOWN else 1.0))
        else:
            slices.append(_evaluate(profile, layer, top, bottom, pga, msf, n_factor))
    if profile.depth_m < DEPTH_M - TOLERANCE_M:
        slices += _below_the_log(profile)
    return Assessment(pga, magnitude, msf, tuple(slices))


def _pieces(profile: Profile) -> Iterator[tuple[float, float, Layer]]:
    water = profile.water_depth_m
    for layer in profile.layers:
        if layer.top_m < DEPTH_M - TOLERANCE_M:
            cuts = [layer.top_m, min(layer.bottom_m, DEPTH_M)]
            if water is not None and cuts[0] + TOLERANCE_M < water < cuts[1] - TOLERANCE_M:
                cuts.insert(1, water)
            yield from ((top, bottom, layer) for top, bottom in pairwise(cuts))


def _below_the_log(profile: Profile) -> list[Slice]:
    end, water = profile.depth_m, profile.water_depth_m
    if water is not None and water > _DATA["water_within_m"]:
        return [Slice(end, DEPTH_M, State.DEEP_WATER, de=1.0)]
    if profile.layers[-1].soil == Soil.ROCK:  # drilling stops at bedrock
        return [Slice(end, DEPTH_M, State.ROCK, de=1.0)]
    return [Slice(end, DEPTH_M, State.NOT_LOGGED)]


def _reason_to_skip(layer: Layer, depth_m: float, water_m: float | None) -> State | None:
    if layer.soil == Soil.ROCK:
        return State.ROCK
    if water_m is not None and depth_m < water_m:
        return State.DRY
    if water_m is not None and water_m > _DATA["water_within_m"]:
        return State.DEEP_WATER
    if _is_cohesive(layer):
        return State.COHESIVE
    if water_m is None:
        return State.NO_WATER_DEPTH
    if layer.spt_n is None:
        return State.NO_BLOW_COUNT
    return State.NO_FINES if layer.fines_pct is None else None


def _is_cohesive(layer: Layer) -> bool:
    """All three tests rule it out, or the log calls it clay and no test says otherwise."""
    tests = [(getattr(layer, name), most) for name, most in _DATA["susceptible_up_to"].items()]
    made = [value > most for value, most in tests if value is not None]
    return all(made) and (len(made) == len(tests) or layer.soil == Soil.CLAY)


def _evaluate(
    profile: Profile,
    layer: Layer,
    top: float,
    bottom: float,
    pga: float,
    msf: float,
    n_factor: float,
) -> Slice:
    assert layer.spt_n is not None
    assert layer.fines_pct is not None
    depth = (top + bottom) / 2
    total, effective = profile.stresses_kpa(depth)
    n1 = layer.spt_n * n_factor * layer.n_correction * min(1.7, math.sqrt(100 / effective))
    clean = clean_sand_count(n1, layer.fines_pct)
    csr_at_1_g = 0.65 * total / effective * stress_reduction(depth)
    crr = cyclic_resistance(clean)
    state = State.DENSE if crr is None else State.ASSESSED
    return Slice(top, bottom, state, layer, total, effective, clean, csr_at_1_g, crr).shaken(
        pga, msf
    )


def clean_sand_count(n1: float, fines_pct: float) -> float:
    if fines_pct <= 5:
        return n1
    if fines_pct >= 35:
        return 5 + 1.2 * n1
    return math.exp(1.76 - 190 / fines_pct**2) + (0.99 + fines_pct**1.5 / 1000) * n1


def cyclic_resistance(clean_count: float) -> float | None:
    """CRR at magnitude 7.5. None for sand that is too dense to liquefy."""
    x = clean_count
    if x >= _DATA["dense_from"]:
        return None
    return 1 / (34 - x) + x / 135 + 50 / (10 * x + 45) ** 2 - 1 / 200


def stress_reduction(depth_m: float) -> float:
    """rd. The study prints 0.00267 for 0.0267."""
    if depth_m <= 9.15:
        return 1 - 0.00765 * depth_m
    if depth_m <= 23:
        return 1.174 - 0.0267 * depth_m
    return 0.744 - 0.008 * depth_m if depth_m <= 30 else 0.5


def magnitude_scaling(magnitude: float) -> float:
    require_between(*MAGNITUDES, M=magnitude)
    return 10**2.24 / magnitude**2.56


def reduction(fl: float, depth_m: float, resistance: float) -> float:
    """DE (table 2-8), which multiplies the friction angle and the soil's springs.

    `resistance` is the cyclic resistance ratio Rs, taken as CRR·MSF.
    """
    table = _DATA["reduction"]
    if fl > 1 or depth_m > DEPTH_M:
        return 1.0
    shallow = "shallow_weak" if resistance <= table["weak_up_to"] else "shallow_strong"
    row = table[shallow if depth_m <= table["shallow_to_m"] else "deep"]
    return row[bisect_left((1 / 3, 2 / 3), fl)] / 6


def risk_of(pl: float) -> Risk:
    bounds = _DATA["risk_up_to"].items()
    return next((Risk(name) for name, most in bounds if pl <= most), Risk.VERY_HIGH)
