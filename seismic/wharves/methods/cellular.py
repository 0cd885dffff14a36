"""A wall of sheet-pile cells (the 2015 study, §2.4.1 and §3.5.3).

The functions work in any one unit of force: `unit_weight` is 1 tf/m³ in that unit.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from math import cos, radians, sin, sqrt, tan

import numpy as np

from seismic.wharves.methods._data import DATA, G
from seismic.wharves.methods.pressure import (
    Ground,
    Layer,
    Load,
    loads_of,
    resultant,
    vertical_force,
)
from seismic.wharves.methods.structure import Calculation, Check, Wall, required_factor

_FILL_PRESSURE = 0.6  # the coefficient for hoop tension


def equivalent_width_m(
    radius_m: float, spacing_m: float, arc_radius_m: float, junction_deg: float, arc_deg: float
) -> float:
    """B, of the straight wall with the same area. `spacing_m` is between centres: 2L."""
    junction, arc = radians(junction_deg), radians(arc_deg)
    area = (
        radius_m**2 * (junction + sin(2 * junction) / 2)
        + 2 * radius_m * arc_radius_m * cos(junction) * sin(arc / 2)
        + arc_radius_m**2 * (arc - sin(arc)) / 2
    )
    return area / (spacing_m / 2)


def interlock_height_m(fill_thrust: float, friction_deg: float, unit_weight: float = G) -> float:
    """Hs, from the fill's thrust with K = ½·tan φ."""
    return 2 * sqrt(fill_thrust / (unit_weight * tan(radians(friction_deg))))


def resisting_moment(
    width_m: float,
    fill_height_m: float,
    interlock_m: float,
    friction_deg: float,
    interlock_friction: float,
    *,
    unit_weight: float = G,
    static: bool = False,
) -> float:
    """Mr, against shear deformation, from B, H0 and Hs."""
    phi = radians(friction_deg)
    ratio = min(width_m / fill_height_m, 2 / cos(phi))  # past its peak, wider would be weaker
    fill = ratio**2 * (3 - ratio * cos(phi)) * sin(phi) * (2 / 3 * tan(phi) if static else 1)
    joints = 1.5 * width_m / interlock_m * interlock_friction * tan(phi)
    return unit_weight * (fill * fill_height_m**3 + joints * interlock_m**3) / 6


def pile_resistance(inside: float, outside: float, friction: float, tip: float) -> float:
    """What holds the front piles up: the grip of the thrusts P1 and P2, and Ru·A."""
    return (inside + outside) * friction + tip


def hoop_tension(stress: float, surcharge: float, water: float, radius_m: float) -> float:
    """`stress` is γ0·H0, and `water` γw·hw."""
    return (_FILL_PRESSURE * (stress + surcharge) + water) * radius_m


def base_resistance(buoyant_weight: float, friction_deg: float, kv: float) -> float:
    return tan(radians(friction_deg)) * buoyant_weight * (1 - kv)


def allowable_tension_kn(web_mm: float) -> float:
    """In proportion under the thinner of the study's two webs, and no more over the thicker."""
    table = DATA["interlock"]
    return G * float(np.interp(web_mm, [0, *table["web_mm"]], [0, *table["tension_tf_m"]]))


@dataclass(frozen=True, kw_only=True)
class Cellular(Wall):
    """As in the study, it is shaken vertically too, and nothing in front of it resists sliding."""

    type = "cellular"
    equilibrium = frozenset({"sliding", "shear", "embedment"})
    apart = frozenset({"hoop_tension"})
    outside_method = ("bearing", "circular_slip", "cell_joints", "tilt", "apron")

    tip_m: float
    radius_m: float
    spacing_m: float
    arc_radius_m: float
    junction_deg: float
    arc_deg: float
    fill_unit_weight: float
    fill_saturated_unit_weight: float
    fill_friction_deg: float
    base_friction_deg: float
    interlock_friction: float
    thickness_mm: float
    allowable_tension_kn: float
    tip_resistance_kn: float = 0.0  # Ru·A, per metre of wall
    vertical_ratio: float = 0.5  # kv over kh

    @property
    def foot_m(self) -> float:
        return self.tip_m

    @property
    def members(self) -> Mapping[str, float]:
        return dict.fromkeys(self.zones, self.thickness_mm)

    @cached_property
    def width_m(self) -> float:
        plan = self.radius_m, self.spacing_m, self.arc_radius_m, self.junction_deg, self.arc_deg
        return equivalent_width_m(*plan)

    def _overstressed(self) -> set[str]:
        return {"hoop_tension"} if self.static.factor("hoop_tension") < 1 else set()

    def backfill(self, static: bool) -> Ground:
        return replace(super().backfill(static), by_unit_weight=True)

    def calculate(self, kh: float, *, static: bool = False) -> Calculation:
        ground, bed, kv = self.backfill(static), self.seabed_m, kh * self.vertical_ratio
        active = ground.active(kh, self.crown_m, bed, kv=kv)
        weight, about_bed = resultant(self._weights, bed)
        submerged_m = max(self.residual_water_m - bed, 0)
        buoyant = weight - self.water_unit_weight * self.width_m * submerged_m
        pushes = {
            "inertia_kn": (kh * weight, kh * about_bed),
            "earth_kn": resultant(loads_of(active), bed),
            "residual_water_kn": resultant(self.residual_water(bed), bed),
            "dynamic_water_kn": self.dynamic_water(kh, bed),
        }
        horizontal, overturning = map(sum, zip(*pushes.values(), strict=True))
        heights = self._fill_stress(bed) / G, self._interlock_m
        frictions = self.fill_friction_deg, self.interlock_friction
        shear = resisting_moment(self.width_m, *heights, *frictions, static=static)
        grip = base_resistance(buoyant, self.base_friction_deg * self.share_at(bed), kv)
        drag, held = vertical_force(active), self._pile_resistance(ground, kh, kv)
        checks = [
            Check("shear", shear, overturning, "kN·m/m", required_factor("cell_shear", static)),
            Check("embedment", held, drag, "kN/m", required_factor("cell_embedment", static)),
            Check("sliding", grip, horizontal, "kN/m", required_factor("sliding", static)),
            *(self._hoop(zone, low, ground) for zone, (_top, low) in self.zones.items()),
        ]
        figures = {"kv": kv, "width_m": self.width_m, "fill_height_m": heights[0]}
        figures |= {"interlock_height_m": heights[1], "weight_kn": weight}
        figures |= {"buoyancy_kn": weight - buoyant, "earth_vertical_kn": drag}
        figures |= {name: push[0] for name, push in pushes.items()}
        return Calculation(checks, figures | {"horizontal_kn": horizontal}, active)

    @cached_property
    def _weights(self) -> list[Load]:
        """The fill's weight in air for each metre of height."""
        water = max(self.residual_water_m, self.seabed_m)
        dry, wet = self.fill_unit_weight, self.fill_saturated_unit_weight
        spans = (
            (self.crown_m, water, dry * self.width_m),
            (water, self.seabed_m, wet * self.width_m),
        )
        return [Load(top, bottom, weight, weight) for top, bottom, weight in spans]

    def _fill_stress(self, level_m: float) -> float:
        buoyant = self.fill_saturated_unit_weight - self.water_unit_weight
        water = max(self.residual_water_m, level_m)
        return self.fill_unit_weight * (self.crown_m - water) + buoyant * (water - level_m)

    @cached_property
    def _interlock_m(self) -> float:
        stresses = [
            Load(top, bottom, self._fill_stress(top), self._fill_stress(bottom))
            for top, bottom, *_weight in self._weights
        ]
        thrust = tan(radians(self.fill_friction_deg)) / 2 * resultant(stresses, self.seabed_m)[0]
        return interlock_height_m(thrust, self.fill_friction_deg)

    @cached_property
    def _inside(self) -> tuple[Layer, ...]:
        """The fill, and the soil under it."""
        weights = self.fill_unit_weight, self.fill_saturated_unit_weight
        at_bed = [layer for layer in self.layers if layer.top_m >= self.seabed_m][-1]
        lower = (layer for layer in self.layers if layer.top_m < self.seabed_m)
        fill = Layer(self.crown_m, *weights, self.fill_friction_deg)
        return fill, replace(at_bed, top_m=self.seabed_m), *lower

    def _pile_resistance(self, ground: Ground, kh: float, kv: float) -> float:
        if self.tip_m >= self.seabed_m:
            return 0.0
        held, front = self.tip_resistance_kn, self.foreground()
        # Past θ = φ the active thrust runs away, and must not be counted as a help.
        shaken = replace(ground, layers=self._inside).active(kh, self.seabed_m, self.tip_m, kv=kv)
        for each in shaken:
            phi, height = radians(each.friction_deg), each.top_m - each.bottom_m
            stresses = front.stress_kpa(each.top_m) + front.stress_kpa(each.bottom_m)
            at_rest = (1 - sin(phi)) * stresses * height / 2
            inside = each.force if each.balanced else 0.0
            held += pile_resistance(inside, at_rest, tan(2 * phi / 3), tip=0)
        return held

    def _hoop(self, zone: str, level_m: float, ground: Ground) -> Check:
        head = max(self.residual_water_m - max(self.sea_level_m, level_m), 0)
        stress, water = self._fill_stress(level_m), self.water_unit_weight * head
        tension = hoop_tension(stress, ground.surcharge_kpa, water, self.radius_m)
        allowed = self.allowable_tension_kn * getattr(self.steel, zone)
        return Check("hoop_tension", allowed, tension, "kN/m", level_m=level_m)
