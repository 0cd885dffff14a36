"""A deck on vertical steel pipe piles (2004 seminar, paper 3, §5.7, and paper 6, §3.3)."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from math import cos, pi, sqrt
from typing import NamedTuple, Self

import numpy as np

from seismic.ground.methods.spectrum import Level, Spectrum
from seismic.wharves.methods._data import G
from seismic.wharves.methods.structure import (
    HIGHEST_FACTOR,
    Calculation,
    Check,
    Critical,
    Structure,
)

_STEEL_KPA = 2.0e8
_SPRING_PER_BLOW = 1500  # kN/m³
_YIELD_SHARE = 0.82  # Py over Pu
_THINNEST_M = 1e-5  # of a pile with no steel left, so that it has a period
_STEEL_FIRST_YIELD = 1.2  # αy, for steel designed by allowable stress


def force_reduction(period_s: float, corner_s: float, ductility: float) -> float:
    """Fu, for an allowable ductility Ra (the 2015 study, table 2-3)."""
    middle = sqrt(2 * ductility - 1)
    periods = np.array([0, 0.2, 0.6, 1]) * corner_s
    return float(np.interp(period_s, periods, [1, middle, middle, ductility]))


def design_force(
    spectrum: Spectrum,
    level: Level,
    period_s: float,
    ductility: float,
    first_yield: float = _STEEL_FIRST_YIELD,
    divisor: float = 1.2,
) -> float:
    """V/W for design, from the level's own spectrum and the ductility capacity R."""
    if level == Level.I:
        return spectrum.sa(period_s) / first_yield
    if level == Level.II:
        ductility = 1 + (ductility - 1) / (2 if spectrum.in_basin else 1.5)
    x = spectrum.sa(period_s) / force_reduction(period_s, spectrum.t0_s, ductility)
    return (x if x <= 0.3 else 0.52 * x + 0.144 if x < 0.8 else 0.7 * x) / (divisor * first_yield)


@dataclass(frozen=True)
class Pile:
    free_length_m: float  # from the deck to the virtual ground
    axial_kn: float
    embedment_m: float | None = None  # below the virtual ground
    count: int = 1


class Column(NamedTuple):
    """A pile as a column that is fixed at both ends."""

    pile: Pile
    fixity_m: float  # 1/β
    length_m: float
    stiffness: float  # kN/m
    plastic_knm: float
    unsupported_m: float  # the soil under the virtual ground that has no strength left


@dataclass(frozen=True, kw_only=True)
class Pier(Structure):
    """All piles are of one size. Corrosion takes their steel from the outside."""

    type = "pier"
    equilibrium = frozenset({"axial"})
    outside_method = ("pile_shear", "pile_bearing", "deck", "torsion", "slope", "deck_step")

    piles: tuple[Pile, ...]
    weight_kn: float  # with the surcharge of an earthquake
    diameter_m: float
    thickness_mm: float
    yield_mpa: float
    spt_n: float
    allowable_axial_mpa: float | None = None
    allowable_bending_mpa: float | None = None

    @property
    def members(self) -> Mapping[str, float]:
        return {"pile": self.thickness_mm}

    @property
    def undescribed(self) -> list[str]:
        return ["pile_embedment"] * any(pile.embedment_m is None for pile in self.piles)

    @property
    def undermining(self) -> list[str]:
        """A slope may hold the piles above the seabed, but not the front ones' point of fixity,
        nor all the length of any."""
        lengths = [max(each.length_m for each in self.columns)]
        lengths += [
            p.free_length_m + p.embedment_m for p in self.piles if p.embedment_m is not None
        ]
        return ["exposed_piles"] * (min(lengths) < self.height_m)

    def with_blow_counts(self, factor: float) -> Self:
        return replace(self, spt_n=self.spt_n * factor)

    def dredged_to(self, seabed_m: float) -> Self:
        """The virtual ground lies midway between the slope and the berth, and so drops half as far.

        The front piles, which have no slope to stand in, lose it all.
        """
        drop, longest = self.seabed_m - seabed_m, max(pile.free_length_m for pile in self.piles)

        def longer(pile: Pile) -> Pile:
            more = drop if pile.free_length_m == longest else drop / 2
            left = None if pile.embedment_m is None else pile.embedment_m - more
            return replace(pile, free_length_m=pile.free_length_m + more, embedment_m=left)

        return replace(self, seabed_m=seabed_m, piles=tuple(map(longer, self.piles)))

    @cached_property
    def _radii_m(self) -> tuple[float, float]:
        inner = self.diameter_m / 2 - self.thickness_mm / 1000
        return inner + max(self.thickness_mm * self.steel.pile / 1000, _THINNEST_M), inner

    @cached_property
    def _area_m2(self) -> float:
        return pi * (self._radii_m[0] ** 2 - self._radii_m[1] ** 2)

    @cached_property
    def _inertia_m4(self) -> float:
        return pi / 4 * (self._radii_m[0] ** 4 - self._radii_m[1] ** 4)

    @cached_property
    def _squash_kn(self) -> float:
        return 1000 * self.yield_mpa * self._area_m2

    @cached_property
    def columns(self) -> list[Column]:
        outer, inner = self._radii_m
        rigidity, modulus = _STEEL_KPA * self._inertia_m4, 4 / 3 * (outer**3 - inner**3)
        intact = (4 * rigidity / (_SPRING_PER_BLOW * self.spt_n * 2 * outer)) ** 0.25
        columns = []
        for pile in self.piles:
            ground = level = self.crown_m - pile.free_length_m
            while not (share := self._weakest_share(level, level - intact)):
                level = max(
                    s.bottom_m for s in self.softening if not s.share and s.bottom_m < level
                )
            fixity = intact / share**0.25
            length = self.crown_m - level + fixity
            used = min(pile.axial_kn / self._squash_kn, 1)
            plastic = 1000 * self.yield_mpa * modulus * cos(pi * used / 2)
            stiffness = 12 * rigidity / length**3
            columns.append(Column(pile, fixity, length, stiffness, plastic, ground - level))
        return columns

    def _weakest_share(self, top_m: float, bottom_m: float) -> float:
        within = (s.share for s in self.softening if s.bottom_m < top_m and s.top_m > bottom_m)
        return min(within, default=1.0)

    @cached_property
    def stiffness(self) -> float:
        return sum(each.pile.count * each.stiffness for each in self.columns)

    @property
    def period_s(self) -> float:
        return 2 * pi * sqrt(self.weight_kn / (G * self.stiffness))

    @cached_property
    def yield_kn(self) -> float:
        """Py, from the load Pu at which every pile has a hinge at each end."""
        hinged = (each.pile.count * 2 * each.plastic_knm / each.length_m for each in self.columns)
        return _YIELD_SHARE * sum(hinged)

    @property
    def ductility_capacity(self) -> float:
        outer, inner = self._radii_m
        return min(2.5, 1.25 + 62.5 * (outer - inner) / (2 * outer))

    def ductility_demand(self, kh: float) -> float:
        """By equal energy. An elastic pier uses V/Py of its yield displacement."""
        ratio = min(kh * self.weight_kn / self.yield_kn, HIGHEST_FACTOR)
        return ratio if ratio <= 1 else (ratio**2 + 1) / 2

    def grade(self, kh: float) -> int:
        """`kh` is V/W: the spectrum's Sa, unreduced."""
        most = self.ductility_capacity
        limits = 1, 1 + (most - 1) / 1.5, most
        return 1 + sum(self.ductility_demand(kh) > limit for limit in limits)

    def find_critical(self) -> Critical:
        if self.instability:
            return Critical(0.0, self.instability)
        check = Check("yield", self.yield_kn, self.yield_kn, "kN")
        return Critical(self.yield_kn / self.weight_kn, check)

    def calculate(self, kh: float, *, static: bool = False) -> Calculation:
        heaviest = max(pile.axial_kn for pile in self.piles)
        checks = [Check("axial", self._squash_kn, heaviest, "kN"), *self._embedment()]
        if static:
            return Calculation(checks)
        force, most = kh * self.weight_kn, self.ductility_capacity
        capacity = sqrt(2 * most - 1) * self.yield_kn
        checks += [
            Check("yield", self.yield_kn, force, "kN"),
            Check("capacity", capacity, force, "kN"),
        ]
        figures = {
            "stiffness_kn_m": self.stiffness,
            "period_s": self.period_s,
            "shear_kn": force,
            "ultimate_kn": self.yield_kn / _YIELD_SHARE,
            "yield_kn": self.yield_kn,
            "capacity_kn": capacity,
            "ductility": self.ductility_demand(kh),
            "allowable_ductility": most,
        }
        return Calculation(checks, figures)

    def head_moment_knm(self, column: Column, kh: float) -> float:
        return kh * self.weight_kn * column.stiffness / self.stiffness * column.length_m / 2

    def working_stress(self, kh: float) -> Check | None:
        """σaxial/σca + σbending/σba of the worst pile, under the design force V/W."""
        if not (self.allowable_axial_mpa and self.allowable_bending_mpa):
            return None
        axial = 1000 * self.allowable_axial_mpa * self._area_m2
        bending = 1000 * self.allowable_bending_mpa * self._inertia_m4 / self._radii_m[0]
        used = (
            c.pile.axial_kn / axial + self.head_moment_knm(c, kh) / bending for c in self.columns
        )
        return Check("working_stress", 1.0, max(used), "")

    def _embedment(self) -> list[Check]:
        checks = [
            Check("pile_embedment", buried - each.unsupported_m, 3 * each.fixity_m, "m")
            for each in self.columns
            if (buried := each.pile.embedment_m) is not None
        ]
        return sorted(checks, key=lambda check: check.factor)[:1]
