"""Earth and water pressure on a vertical wall behind level ground (2004 seminar, paper 3, §2.9).

Levels are in metres, upwards. Pressures are in kPa, forces in kN and moments in kN·m, per metre of
quay. Angles are in degrees.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import atan, ceil, cos, degrees, radians, sin, sqrt, tan
from typing import NamedTuple

from seismic.wharves.methods._data import G

_TINY = 1e-6
#: Clay's pressure grows without bound as its slip plane flattens, so the plane is held at this.
_FLATTEST_IN_CLAY = 0.1
_CLAY_STEP_M = 0.5  # its pressure is not linear with depth


@dataclass(frozen=True)
class Layer:
    """Sand, with a friction angle, or clay, with a cohesion. It reaches down to the next."""

    top_m: float
    unit_weight: float
    saturated_unit_weight: float
    friction_deg: float = 0.0
    cohesion_kpa: float = 0.0


class Load(NamedTuple):
    """A horizontal pressure that varies linearly between two levels."""

    top_m: float
    bottom_m: float
    top_kpa: float
    bottom_kpa: float


class Thrust(NamedTuple):
    """What one stratum does to the wall."""

    top_m: float
    bottom_m: float
    friction_deg: float
    cohesion_kpa: float
    k: float  # the apparent seismic coefficient
    theta_deg: float
    coefficient: float | None  # KAE or KPE; clay has none
    loads: tuple[Load, ...]
    slope: float  # the vertical force over the horizontal
    wedge_m: float  # how far its slip plane runs from the wall, h·cot ζ
    balanced: bool  # False where the soil has no equilibrium at this shaking

    @property
    def force(self) -> float:
        return resultant(self.loads, self.bottom_m)[0]

    @property
    def level_m(self) -> float:
        """Where the force acts."""
        force, moment = resultant(self.loads, self.bottom_m)
        return self.bottom_m + (moment / force if force else 0.0)


def active_coefficient(friction_deg: float, wall_deg: float, theta_deg: float) -> float:
    """Mononobe and Okabe's KAE. Past θ = φ there is no equilibrium, and the root is taken as 0."""
    phi, delta, theta = radians(friction_deg), radians(wall_deg), radians(theta_deg)
    lean = max(cos(delta + theta), _TINY)
    root = sqrt(sin(phi + delta) * max(sin(phi - theta), 0) / lean)
    return cos(phi - theta) ** 2 / (cos(theta) * lean * (1 + root) ** 2)


def passive_coefficient(friction_deg: float, wall_deg: float, theta_deg: float) -> float:
    """KPE, with δ zero or negative. It is held at θ = φ, past which the formula would rise."""
    phi, delta = radians(friction_deg), radians(wall_deg)
    theta = min(radians(theta_deg), phi)
    root = sqrt(sin(phi - delta) * sin(phi - theta) / cos(delta - theta))
    return cos(phi - theta) ** 2 / (cos(theta) * cos(delta - theta) * (1 - root) ** 2)


def active_plane(friction_deg: float, wall_deg: float, theta_deg: float) -> float:
    """cot ζa, where ζa is the slip plane's angle from the horizontal."""
    phi, delta, theta = radians(friction_deg), radians(wall_deg), radians(theta_deg)
    return _plane(phi + delta, delta + theta, phi - theta) - tan(phi + delta)


def passive_plane(friction_deg: float, wall_deg: float, theta_deg: float) -> float:
    """cot ζp."""
    phi, delta, theta = radians(friction_deg), radians(wall_deg), radians(theta_deg)
    return _plane(phi - delta, delta - theta, phi - theta) + tan(phi - delta)


def _plane(friction: float, lean: float, margin: float) -> float:
    root = max(cos(lean), _TINY) * max(sin(friction), _TINY) / max(sin(margin), _TINY)
    return sqrt(root) / cos(friction)


def clay_active(
    stress_kpa: float, surcharge_kpa: float, cohesion_kpa: float, theta_deg: float
) -> tuple[float, float, bool]:
    """The pressure (negative in tension), cot ζ, and whether the clay has an equilibrium."""
    shaking = tan(radians(theta_deg))
    root = 1 - (stress_kpa + 2 * surcharge_kpa) * shaking / (2 * cohesion_kpa)
    slope = sqrt(max(root, _FLATTEST_IN_CLAY**2))
    load = (stress_kpa + surcharge_kpa) * (1 + shaking / slope)
    return load - cohesion_kpa * (slope + 1 / slope), 1 / slope, root > 0


def residual_level(high_m: float, low_m: float, *, free_draining: bool = False) -> float:
    """The water level behind the wall (the draft standard)."""
    return low_m + (high_m - low_m) * (1 if free_draining else 2) / 3


def residual_water(
    residual_m: float, sea_m: float, bottom_m: float, unit_weight: float
) -> list[Load]:
    """It grows from the residual level to the sea's, and is constant below."""
    turn = min(max(sea_m, bottom_m), residual_m)
    most = unit_weight * (residual_m - turn)
    loads = Load(residual_m, turn, 0, most), Load(turn, bottom_m, most, most)
    return [load for load in loads if load.top_m > load.bottom_m]


def dynamic_water(
    kh: float, sea_m: float, seabed_m: float, unit_weight: float, level_m: float
) -> tuple[float, float]:
    """Westergaard's force on the wall above a level, and its moment about that level."""
    depth = sea_m - max(level_m, seabed_m)
    if depth <= 0:
        return 0.0, 0.0
    force = 7 / 12 * kh * unit_weight * sqrt(sea_m - seabed_m) * depth**1.5
    return force, force * (sea_m - 0.6 * depth - level_m)


def resultant(loads: Iterable[Load], level_m: float) -> tuple[float, float]:
    """The force of all that lies above a level, and its moment about that level."""
    force = moment = 0.0
    for top, bottom, upper, lower in loads:
        if top <= level_m:
            continue
        if bottom < level_m:
            lower = upper + (lower - upper) * (top - level_m) / (top - bottom)
            bottom = level_m
        height = top - bottom
        part = (upper + lower) * height / 2
        force += part
        moment += part * (bottom - level_m) + (2 * upper + lower) * height**2 / 6
    return force, moment


def loads_of(thrusts: Iterable[Thrust]) -> list[Load]:
    return [load for thrust in thrusts for load in thrust.loads]


def vertical_force(thrusts: Iterable[Thrust]) -> float:
    return sum(thrust.force * thrust.slope for thrust in thrusts)


@dataclass(frozen=True)
class Ground:
    """The soil on one side of a wall."""

    layers: Sequence[Layer]  # from the top down
    surface_m: float
    water_m: float
    water_unit_weight: float
    surcharge_kpa: float = 0.0
    wall_friction_deg: float = 0.0
    #: The 2015 study's rule under water, k' = kh·γsat/(γsat − 1 tf/m³), whatever lies above.
    by_unit_weight: bool = False

    def active(self, kh: float, *levels: float, kv: float = 0.0) -> list[Thrust]:
        """From the first level down to the last. Those between them divide the strata too."""
        return [self._active(*stratum) for stratum in self._strata(kh, kv, levels)]

    def passive(self, kh: float, *levels: float) -> list[Thrust]:
        return [self._passive(*stratum) for stratum in self._strata(kh, 0.0, levels)]

    def stress_kpa(self, level_m: float) -> float:
        """Σγ'h, without the surcharge."""
        strata = self._strata(0.0, 0.0, (self.surface_m, level_m))
        return strata[-1][4] if strata else 0.0

    def _strata(
        self, kh: float, kv: float, levels: Sequence[float]
    ) -> list[tuple[Layer, float, float, float, float, float, float]]:
        """Each with its layer, its two levels, Σγ'h at both, k' and θ."""
        cuts = {self.surface_m, self.water_m, *levels, *(each.top_m for each in self.layers)}
        bounds = sorted((z for z in cuts if levels[-1] <= z <= self.surface_m), reverse=True)
        strata, index, effective, total = [], 0, 0.0, 0.0
        for top, bottom in pairwise(bounds):
            while index + 1 < len(self.layers) and self.layers[index + 1].top_m >= top:
                index += 1
            layer, height, k = self.layers[index], top - bottom, kh
            weight = buoyant = layer.unit_weight
            if top <= self.water_m:
                weight = layer.saturated_unit_weight
                buoyant = weight - self.water_unit_weight
                above = self.surcharge_kpa + effective + buoyant * height / 2
                in_air = self.surcharge_kpa + total + weight * height / 2
                k *= weight / (weight - G) if self.by_unit_weight else in_air / above
            below = effective + buoyant * height
            if top <= levels[0]:
                theta = degrees(atan(k / (1 - kv)))
                strata.append((layer, top, bottom, effective, below, k, theta))
            effective, total = below, total + weight * height
        return strata

    def _active(
        self,
        layer: Layer,
        top: float,
        bottom: float,
        upper: float,
        lower: float,
        k: float,
        theta: float,
    ) -> Thrust:
        phi, w = layer.friction_deg, self.surcharge_kpa
        facts = top, bottom, phi, layer.cohesion_kpa, k, theta
        if layer.cohesion_kpa:
            steps = ceil((top - bottom) / _CLAY_STEP_M)
            shares = [step / steps for step in range(steps + 1)]
            found = [
                clay_active(upper + (lower - upper) * share, w, layer.cohesion_kpa, theta)
                for share in shares
            ]
            levels = [top + (bottom - top) * share for share in shares]
            loads = _without_tension(levels, [pressure for pressure, _cot, _ok in found])
            wedge = (top - bottom) * sum(cot for _p, cot, _ok in found) / len(found)
            return Thrust(*facts, None, loads, 0.0, wedge, found[-1][2])
        delta = min(self.wall_friction_deg, phi)  # soil cannot grip a wall better than itself
        coefficient = active_coefficient(phi, delta, theta)
        flat = coefficient * cos(radians(delta))
        load = Load(top, bottom, flat * (upper + w), flat * (lower + w))
        wedge = (top - bottom) * active_plane(phi, delta, theta)
        return Thrust(*facts, coefficient, (load,), tan(radians(delta)), wedge, theta <= phi)

    def _passive(
        self,
        layer: Layer,
        top: float,
        bottom: float,
        upper: float,
        lower: float,
        k: float,
        theta: float,
    ) -> Thrust:
        phi, w = layer.friction_deg, self.surcharge_kpa
        facts = top, bottom, phi, layer.cohesion_kpa, k, theta
        if layer.cohesion_kpa:
            more = w + 2 * layer.cohesion_kpa
            load = Load(top, bottom, upper + more, lower + more)
            return Thrust(*facts, None, (load,), 0.0, top - bottom, True)
        delta = max(self.wall_friction_deg, -phi)
        coefficient = passive_coefficient(phi, delta, theta)
        flat = coefficient * cos(radians(delta))
        load = Load(top, bottom, flat * (upper + w), flat * (lower + w))
        wedge = (top - bottom) * passive_plane(phi, delta, theta)
        return Thrust(*facts, coefficient, (load,), tan(radians(delta)), wedge, theta <= phi)


def _without_tension(levels: Sequence[float], pressures: Sequence[float]) -> tuple[Load, ...]:
    loads = []
    for (top, bottom), (upper, lower) in zip(pairwise(levels), pairwise(pressures), strict=True):
        if upper >= 0 and lower >= 0:
            loads.append(Load(top, bottom, upper, lower))
        elif upper > 0 or lower > 0:
            zero = top + (bottom - top) * upper / (upper - lower)
            loads.append(Load(zero, bottom, 0, lower) if lower > 0 else Load(top, zero, upper, 0))
    return tuple(loads)
