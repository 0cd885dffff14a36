"""What the four types of structure share: a check, the steel that is left, and softened soil."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import ClassVar, NamedTuple, Self

from seismic.wharves.methods import pressure
from seismic.wharves.methods._data import DATA
from seismic.wharves.methods.pressure import Ground, Layer, Thrust

#: No factor is reported above this, so that a check with no load has a number.
HIGHEST_FACTOR = 999.0
#: The search for a critical coefficient ends here.
HIGHEST_KH = 1.0
_KH_STEP = 0.2
_TIDAL_BELOW_LOW_WATER_M = 1.0


class Check(NamedTuple):
    name: str
    capacity: float
    demand: float
    unit: str
    required: float = 1.0
    level_m: float | None = None  # where it was made, if there could be several

    @property
    def factor(self) -> float:
        if self.capacity <= 0:
            return 0.0
        return self.capacity / max(self.demand, self.capacity / HIGHEST_FACTOR)

    @property
    def margin(self) -> float:
        return self.factor / self.required

    @property
    def passes(self) -> bool:
        return round(self.margin, 9) >= 1


@dataclass
class Calculation:
    """A structure under one seismic coefficient, or with no earthquake."""

    checks: list[Check] = field(default_factory=list)
    figures: dict[str, float] = field(default_factory=dict)  # the steps that lead to the checks
    active: Sequence[Thrust] = ()
    passive: Sequence[Thrust] = ()

    @property
    def governing(self) -> Check:
        return min(self.checks, key=lambda check: check.margin)

    @property
    def unbalanced(self) -> list[Thrust]:
        return [each for each in (*self.active, *self.passive) if not each.balanced]

    def factor(self, name: str) -> float:
        """The lowest of the checks with this name."""
        return min(check.factor for check in self.checks if check.name == name)


class Steel(NamedTuple):
    """The share of each member's thickness, or of a tie rod's diameter, that is left."""

    splash: float = 1.0
    tidal: float = 1.0
    submerged: float = 1.0
    pile: float = 1.0
    tie: float = 1.0
    wale: float = 1.0


class Softening(NamedTuple):
    """Liquefied soil between two levels keeps this share, DE, of its friction and its springs."""

    top_m: float
    bottom_m: float
    share: float


@dataclass(frozen=True)
class Critical:
    """The lowest coefficient at which a factor falls to 1, and the check that does."""

    kt: float
    check: Check
    balanced: bool = True  # whether the soil still has an equilibrium there


def required_factor(name: str, static: bool) -> float:
    return DATA["factors"][name][static]


@dataclass(frozen=True, kw_only=True)
class Structure(ABC):
    type: ClassVar[str]
    #: The checks whose failure with no earthquake means that it cannot stand.
    equilibrium: ClassVar[frozenset[str]]
    #: What the method never checks on this type.
    outside_method: ClassVar[tuple[str, ...]]

    crown_m: float
    seabed_m: float
    steel: Steel = field(default=Steel())
    softening: tuple[Softening, ...] = ()

    @abstractmethod
    def calculate(self, kh: float, *, static: bool = False) -> Calculation:
        """`static` takes the loads and the safety factors that hold with no earthquake."""

    @abstractmethod
    def find_critical(self) -> Critical: ...

    @cached_property
    def critical(self) -> Critical:
        return self.find_critical()

    @cached_property
    def static(self) -> Calculation:
        return self.calculate(0.0, static=True)

    @cached_property
    def collapse(self) -> Check | None:
        """The check by which it cannot stand even with no earthquake."""
        checks = [check for check in self.static.checks if check.name in self.equilibrium]
        return min((c for c in checks if c.factor < 1), key=lambda c: c.factor, default=None)

    @cached_property
    def instability(self) -> Check | None:
        """The static check by which it fails with no earthquake: it cannot stand, or a member is
        already past the limit that it has in one."""
        if self.collapse:
            return self.collapse
        names = self._overstressed()
        checks = (check for check in self.static.checks if check.name in names)
        return min(checks, key=lambda check: check.factor, default=None)

    def _overstressed(self) -> set[str]:
        """The checks of the members that the usual loads take past their limit in an earthquake."""
        return set()

    @property
    def undermining(self) -> list[str]:
        """The gap that it has if the seabed lies below the ground that the method stands it in."""
        return ["scour"] * (self.seabed_m < self.foot_m)

    @property
    def height_m(self) -> float:
        return self.crown_m - self.seabed_m

    @property
    def foot_m(self) -> float:
        """Soil that liquefies below this level may fail in a way that no check here follows."""
        return self.crown_m

    @property
    def undescribed(self) -> list[str]:
        """The checks of the method that its inputs are too few for."""
        return []

    @property
    def members(self) -> Mapping[str, float]:
        """The fields of `Steel` that it has, each with its size as built in mm."""
        return {}

    def dredged_to(self, seabed_m: float) -> Self:
        return replace(self, seabed_m=seabed_m)

    def with_blow_counts(self, factor: float) -> Self:
        return self

    def share_at(self, level_m: float) -> float:
        """DE of the soil just under a level."""
        return next((s.share for s in self.softening if s.bottom_m < level_m <= s.top_m), 1.0)


@dataclass(frozen=True, kw_only=True)
class Wall(Structure):
    #: The checks that have no part in the critical coefficient.
    apart: ClassVar[frozenset[str]] = frozenset()

    soil: tuple[Layer, ...]
    sea_level_m: float
    residual_water_m: float
    water_unit_weight: float
    surcharge_kpa: float  # in an earthquake
    static_surcharge_kpa: float
    wall_friction_deg: float
    high_water_m: float | None = None
    low_water_m: float | None = None

    @cached_property
    def layers(self) -> tuple[Layer, ...]:
        """The soil, with the friction of liquefied sand reduced (the study, table 2-8)."""
        bounds = {level for each in self.softening for level in each[:2]}
        tops = {layer.top_m for layer in self.soil} | {z for z in bounds if z < self.crown_m}
        layers: list[Layer] = []
        for top in sorted(tops, reverse=True):
            layer = [each for each in self.soil if each.top_m >= top][-1]
            reduced = layer.friction_deg * self.share_at(top)
            if top == layer.top_m or reduced != layers[-1].friction_deg:
                layers.append(replace(layer, top_m=top, friction_deg=reduced))
        return tuple(layers)

    @cached_property
    def zones(self) -> dict[str, tuple[float, float]]:
        """The top and the bottom of each zone of corrosion above the seabed."""
        high = self.residual_water_m if self.high_water_m is None else self.high_water_m
        low = self.sea_level_m if self.low_water_m is None else self.low_water_m
        inner = (
            min(max(z, self.seabed_m), self.crown_m) for z in (high, low - _TIDAL_BELOW_LOW_WATER_M)
        )
        bounds = (self.crown_m, *inner, self.seabed_m)
        named = zip(("splash", "tidal", "submerged"), bounds, bounds[1:], strict=False)
        return {name: (top, bottom) for name, top, bottom in named if top > bottom}

    def backfill(self, static: bool) -> Ground:
        return Ground(
            self.layers,
            self.crown_m,
            self.residual_water_m,
            self.water_unit_weight,
            self.static_surcharge_kpa if static else self.surcharge_kpa,
            self.wall_friction_deg,
        )

    def foreground(self, wall_friction_deg: float = 0.0) -> Ground:
        water = self.sea_level_m, self.water_unit_weight
        return Ground(self.layers, self.seabed_m, *water, wall_friction_deg=wall_friction_deg)

    def residual_water(self, bottom_m: float) -> list[pressure.Load]:
        levels = self.residual_water_m, self.sea_level_m, bottom_m
        return pressure.residual_water(*levels, self.water_unit_weight)

    def dynamic_water(self, kh: float, level_m: float) -> tuple[float, float]:
        water = self.sea_level_m, self.seabed_m, self.water_unit_weight
        return pressure.dynamic_water(kh, *water, level_m)

    def find_critical(self) -> Critical:
        """Every pressure is worked out anew at each trial. It is 0 if it fails unshaken."""
        from scipy.optimize import brentq

        if self.instability:
            return Critical(0.0, self.instability)
        tried: dict[float, Critical] = {}

        def margin(kh: float) -> float:
            if kh not in tried:
                found = self.calculate(kh)
                counted = (check for check in found.checks if check.name not in self.apart)
                tried[kh] = Critical(kh, min(counted, key=lambda c: c.factor), not found.unbalanced)
            return tried[kh].check.factor - 1

        low = high = 0.0
        while margin(high) > 0 and high < HIGHEST_KH:
            low, high = high, round(high + _KH_STEP, 9)
        if not high or margin(high) > 0:
            return tried[high]
        kt = brentq(margin, low, high, xtol=1e-7)
        # From the failing side: a factor can drop in a step, as when a wedge reaches the anchor.
        failing = tried[min(kh for kh in tried if margin(kh) <= 0)]
        return replace(failing, kt=kt)
