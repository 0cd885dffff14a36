"""A gravity wall: sliding and overturning (2004 seminar, paper 6, §3.3.1; draft standard, §4.3)."""

from dataclasses import dataclass
from itertools import pairwise

from seismic.wharves.methods.pressure import Ground, loads_of, resultant, vertical_force
from seismic.wharves.methods.structure import Calculation, Check, Wall, required_factor


@dataclass(frozen=True)
class Joint:
    """A level on which blocks rest. Those above it may be narrower; all faces are flush."""

    level_m: float
    friction: float
    width_m: float


@dataclass(frozen=True, kw_only=True)
class Gravity(Wall):
    """The wall is all that lies seaward of a vertical through the heel, soil on its steps too."""

    type = "gravity"
    equilibrium = frozenset({"sliding", "overturning", "joint_sliding", "joint_overturning"})
    outside_method = ("bearing", "circular_slip", "tilt", "apron")

    base_m: float
    width_m: float
    unit_weight: float
    base_friction: float
    joints: tuple[Joint, ...] = ()  # from the top down
    bollard_kn_m: float = 0.0  # at the crown, in an earthquake too

    @property
    def height_m(self) -> float:
        """Without any mound that it stands on."""
        return self.crown_m - max(self.seabed_m, self.base_m)

    @property
    def foot_m(self) -> float:
        return self.base_m

    def calculate(self, kh: float, *, static: bool = False) -> Calculation:
        planes = (*self.joints, Joint(self.base_m, self.base_friction, self.width_m))
        ground = self.backfill(static)
        found = self._on(planes, ground, kh, static)
        for count in range(1, len(planes)):
            found.checks += [
                check._replace(name=f"joint_{check.name}", level_m=planes[count - 1].level_m)
                for check in self._on(planes[:count], ground, kh, static).checks
            ]
        return found

    def _on(
        self, planes: tuple[Joint, ...], ground: Ground, kh: float, static: bool
    ) -> Calculation:
        """The checks on the last of these planes, about its toe."""
        level, width = planes[-1].level_m, planes[-1].width_m
        weight, about_toe, about_plane = self._weight(planes)
        buoyancy = self.water_unit_weight * width * max(self.residual_water_m - level, 0)
        active = ground.active(kh, self.crown_m, level)
        drag = vertical_force(active)
        pushes = {
            "inertia_kn": (kh * weight, kh * about_plane),
            "earth_kn": resultant(loads_of(active), level),
            "residual_water_kn": resultant(self.residual_water(level), level),
            "dynamic_water_kn": self.dynamic_water(kh, level),
        }
        if self.bollard_kn_m:
            pushes["bollard_kn"] = self.bollard_kn_m, self.bollard_kn_m * (self.crown_m - level)
        vertical = weight - buoyancy + drag
        horizontal, overturning = map(sum, zip(*pushes.values(), strict=True))
        holding = about_toe - buoyancy * width / 2 + drag * width
        compared = {
            "sliding": (planes[-1].friction * vertical, horizontal, "kN/m"),
            "overturning": (holding, overturning, "kN·m/m"),
        }
        figures = {"weight_kn": weight, "buoyancy_kn": buoyancy, "earth_vertical_kn": drag}
        figures |= {"vertical_kn": vertical} | {name: push[0] for name, push in pushes.items()}
        checks = [Check(name, *c, required_factor(name, static)) for name, c in compared.items()]
        return Calculation(checks, figures | {"horizontal_kn": horizontal}, active)

    def _weight(self, planes: tuple[Joint, ...]) -> tuple[float, float, float]:
        """In air, with its first moments about the toe and about the plane."""
        level, width = planes[-1].level_m, planes[-1].width_m
        cuts = {self.crown_m, *(plane.level_m for plane in planes)}
        if planes[0].width_m < width:
            cuts |= {self.residual_water_m, *(layer.top_m for layer in self.soil)}
        weight = about_toe = about_plane = 0.0
        for bottom, top in pairwise(sorted(z for z in cuts if level <= z <= self.crown_m)):
            block = next(plane.width_m for plane in planes if plane.level_m <= bottom)
            layer = [each for each in self.soil if each.top_m >= top][-1]
            soil = layer.unit_weight if top > self.residual_water_m else layer.saturated_unit_weight
            for unit_weight, front, back in ((self.unit_weight, 0.0, block), (soil, block, width)):
                part = unit_weight * (back - front) * (top - bottom)
                weight += part
                about_toe += part * (front + back) / 2
                about_plane += part * ((top + bottom) / 2 - level)
        return weight, about_toe, about_plane
