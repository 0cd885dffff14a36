"""An anchored sheet-pile wall (2004 seminar, paper 3, §5.3–5.6; draft standard, chapter 5)."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from math import cos, pi, radians

from scipy.optimize import brentq

from seismic.wharves.methods._data import DATA
from seismic.wharves.methods.pressure import Ground, Load, Thrust, loads_of, resultant
from seismic.wharves.methods.structure import Calculation, Check, Wall, required_factor

_DEEPEST_M = 60  # the search for an embedment ends here
_FARTHEST_M = 999.0  # a slip plane with no equilibrium is level, and never reaches the surface
_SPENT = 1e-3  # the share of steel that is taken as left where none is, so that it has a stress


def tie_force_kn(
    reaction_kn_m: float, spacing_m: float, slope_deg: float = 0.0, bollard_kn: float = 0.0
) -> float:
    """Four ties share a bollard's pull."""
    return (reaction_kn_m * spacing_m + bollard_kn / 4) / cos(radians(slope_deg))


def rod_stress_mpa(force_kn: float, diameter_mm: float) -> float:
    return 1000 * force_kn / (pi * diameter_mm**2 / 4)


def wale_moment_knm(force_kn: float, spacing_m: float) -> float:
    return force_kn * spacing_m / 10


def plate_thrusts(ground: Ground, kh: float, top_m: float, bottom_m: float) -> tuple[float, float]:
    """Ep and Ea over the height of an anchor plate."""
    passive = _before_plate(ground).passive(kh, top_m, bottom_m)
    return _force(passive), _force(ground.active(kh, top_m, bottom_m))


def _before_plate(ground: Ground) -> Ground:
    return replace(ground, surcharge_kpa=0.0, wall_friction_deg=0.0)


def _force(thrusts: list[Thrust]) -> float:
    return sum(thrust.force for thrust in thrusts)


def _run_m(thrusts: list[Thrust], level_m: float) -> float:
    """How far a slip plane has run from its foot by the time it has risen to a level."""
    return sum(
        each.wedge_m * min(max((level_m - each.bottom_m) / (each.top_m - each.bottom_m), 0), 1)
        for each in thrusts
    )


@dataclass(frozen=True, kw_only=True)
class SheetPile(Wall):
    """A member that is not described is not checked."""

    type = "sheet_pile"
    equilibrium = frozenset({"embedment", "clay_base", "anchor_plate"})
    apart = frozenset({"anchor_distance"})  # too short a distance tells through the plate
    outside_method = ("buried_bending", "plate_bending", "circular_slip", "tilt", "apron")

    tip_m: float
    tie_m: float
    passive_wall_friction_deg: float = 0.0
    thickness_mm: float | None = None
    section_modulus_cm3: float | None = None  # per metre of wall
    allowable_mpa: float | None = None  # in bending, in an earthquake
    static_allowable_mpa: float | None = None
    tie_spacing_m: float | None = None
    tie_slope_deg: float = 0.0
    tie_diameter_mm: float | None = None
    tie_yield_mpa: float | None = None
    tie_breaking_kn: float | None = None  # of a cable
    wale_modulus_cm3: float | None = None
    wale_allowable_mpa: float | None = None
    bollard_kn: float = 0.0
    anchor_top_m: float | None = None
    anchor_bottom_m: float | None = None
    anchor_distance_m: float | None = None

    @property
    def undescribed(self) -> list[str]:
        made = {check.name for check in self.static.checks}
        members = ("bending", "tie", "wale", "anchor_plate", "anchor_distance")
        return [name for name in members if name not in made]

    @property
    def foot_m(self) -> float:
        return self.tip_m

    @property
    def members(self) -> Mapping[str, float]:
        sizes = dict.fromkeys(self.zones, self.thickness_mm) | {"tie": self.tie_diameter_mm}
        return {name: size for name, size in sizes.items() if size}

    def _overstressed(self) -> set[str]:
        unshaken = replace(self, surcharge_kpa=self.static_surcharge_kpa).calculate(0.0)
        return {check.name for check in unshaken.checks if check.factor < 1} - self.apart

    def calculate(self, kh: float, *, static: bool = False) -> Calculation:
        ground = self.backfill(static)
        found = self._embedment(ground, kh, static, min(self.tip_m, self.seabed_m))
        exposed = [each for each in found.active if each.bottom_m >= self.seabed_m]
        loads = [*loads_of(exposed), *self.residual_water(self.seabed_m)]
        self._bend(found, loads, kh, static)
        self._pull(found, static)
        self._anchor(found, ground, exposed, kh, static)
        self._heave(found, ground)
        return found

    def embedment_needed_m(self, kh: float, *, static: bool = False) -> float | None:
        """For the required factor. None if no depth gives it."""
        ground = self.backfill(static)

        def margin(depth_m: float) -> float:
            return self._embedment(ground, kh, static, self.seabed_m - depth_m).checks[0].margin - 1

        enough = next((depth for depth in range(1, _DEEPEST_M + 1) if margin(depth) >= 0), None)
        return enough and brentq(margin, enough - 1, enough, xtol=1e-5)

    def _embedment(self, ground: Ground, kh: float, static: bool, tip_m: float) -> Calculation:
        """Free earth support: moments about the tie."""
        active = ground.active(kh, self.crown_m, self.seabed_m, tip_m)
        passive = self.foreground(self.passive_wall_friction_deg).passive(kh, self.seabed_m, tip_m)

        def about_tie(force: float, about_tip: float) -> float:
            return force * (self.tie_m - tip_m) - about_tip

        pushing = about_tie(*resultant([*loads_of(active), *self.residual_water(tip_m)], tip_m))
        pushing += about_tie(*self.dynamic_water(kh, tip_m))
        holding = about_tie(*resultant(loads_of(passive), tip_m))
        in_clay = passive and all(each.cohesion_kpa for each in passive)
        required = required_factor("embedment_clay" if in_clay else "embedment_sand", static)
        check = Check("embedment", holding, pushing, "kN·m/m", required)
        return Calculation([check], {"embedment_m": self.seabed_m - tip_m}, active, passive)

    def _bend(self, found: Calculation, loads: list[Load], kh: float, static: bool) -> None:
        """A beam on the tie and the seabed, under the pressures above the seabed."""

        def above(level_m: float) -> tuple[float, float]:
            earth, water = resultant(loads, level_m), self.dynamic_water(kh, level_m)
            return earth[0] + water[0], earth[1] + water[1]

        def moment(level_m: float) -> float:
            return abs(reaction * max(self.tie_m - level_m, 0) - above(level_m)[1])

        total, about_seabed = above(self.seabed_m)
        reaction = about_seabed / (self.tie_m - self.seabed_m)
        peaks = [self.tie_m]
        if above(self.tie_m)[0] < reaction < total:
            peaks.append(
                brentq(lambda z: above(z)[0] - reaction, self.seabed_m, self.tie_m, xtol=1e-4)
            )
        worst = max(peaks, key=moment)
        found.figures |= {
            "dynamic_water_kn": self.dynamic_water(kh, self.seabed_m)[0],
            "tie_reaction_kn": reaction,
            "moment_knm": moment(worst),
            "moment_level_m": worst,
        }
        allowable = self.static_allowable_mpa if static else self.allowable_mpa
        if not (self.section_modulus_cm3 and allowable):
            return
        for zone, (top, bottom) in self.zones.items():
            level = max((min(max(peak, bottom), top) for peak in peaks), key=moment)
            modulus = self.section_modulus_cm3 * max(getattr(self.steel, zone), _SPENT)
            stress = 1000 * moment(level) / modulus
            found.checks.append(Check("bending", allowable, stress, "MPa", level_m=level))

    def _pull(self, found: Calculation, static: bool) -> None:
        if not (spacing := self.tie_spacing_m):
            return
        reaction = found.figures["tie_reaction_kn"]
        force = tie_force_kn(reaction, spacing, self.tie_slope_deg)
        found.figures |= {"tie_kn": force, "wale_moment_knm": wale_moment_knm(force, spacing)}
        found.checks += self._tie_and_wale("", force, spacing, static)
        if static and self.bollard_kn:  # mooring is held to the limits of an earthquake
            moored = tie_force_kn(reaction, spacing, self.tie_slope_deg, self.bollard_kn)
            found.checks += self._tie_and_wale("moored_", moored, spacing, static=False)

    def _tie_and_wale(self, case: str, force: float, spacing: float, static: bool) -> list[Check]:
        checks = []
        if self.tie_breaking_kn:
            allowed = self.tie_breaking_kn / required_factor("cable", static)
            checks.append(Check(f"{case}tie", allowed, force, "kN"))
        elif self.tie_diameter_mm and self.tie_yield_mpa:
            stress = rod_stress_mpa(force, self.tie_diameter_mm * max(self.steel.tie, _SPENT))
            allowed = self.tie_yield_mpa * DATA["tie_rod"]["share_of_yield"][static]
            checks.append(Check(f"{case}tie", allowed, stress, "MPa"))
        if self.wale_modulus_cm3 and (allowable := self.wale_allowable_mpa):
            if static and self.static_allowable_mpa and self.allowable_mpa:
                allowable *= self.static_allowable_mpa / self.allowable_mpa
            modulus = self.wale_modulus_cm3 * max(self.steel.wale, _SPENT)
            stress = 1000 * wale_moment_knm(force, spacing) / modulus
            checks.append(Check(f"{case}wale", allowable, stress, "MPa"))
        return checks

    def _anchor(
        self, found: Calculation, ground: Ground, exposed: list[Thrust], kh: float, static: bool
    ) -> None:
        if (wedge_m := _run_m(exposed, self.crown_m)) < _FARTHEST_M:
            found.figures["active_wedge_m"] = wedge_m
        top, foot = self.anchor_top_m, self.anchor_bottom_m
        if top is None or foot is None:
            return
        passive, active = plate_thrusts(ground, kh, top, foot)
        found.figures |= {"plate_passive_kn": passive, "plate_active_kn": active}
        if distance := self.anchor_distance_m:
            wedge = _before_plate(ground).passive(kh, self.crown_m, foot)

            def overlap(level_m: float) -> float:
                return _run_m(exposed, level_m) + _run_m(wedge, level_m) - distance

            needed = distance + overlap(self.crown_m)
            found.checks.append(Check("anchor_distance", distance, min(needed, _FARTHEST_M), "m"))
            if needed > distance:  # the soil above where the planes cross moves with the wall
                crossing = foot if overlap(foot) >= 0 else brentq(overlap, foot, self.crown_m)
                lost = min(resultant(loads_of(wedge), crossing)[0], passive)
                found.figures["plate_deduction_kn"] = lost
                passive -= lost
        pull, required = found.figures["tie_reaction_kn"], required_factor("anchor_plate", static)
        found.checks.append(Check("anchor_plate", passive, pull + active, "kN/m", required))
        if spacing := self.tie_spacing_m:
            force = found.figures["tie_kn"]
            found.figures["plate_horizontal_knm"] = force * spacing / 12
            found.figures["plate_vertical_knm"] = force * (top - foot) / (8 * spacing)

    def _heave(self, found: Calculation, ground: Ground) -> None:
        """Clay under the seabed must bear the fill: 4c > w + Σγ'h + γw·hw."""
        if clay := [each for each in found.passive if each.cohesion_kpa]:
            weakest = min(clay, key=lambda each: each.cohesion_kpa)
            head = self.water_unit_weight * (self.residual_water_m - self.sea_level_m)
            load = ground.surcharge_kpa + ground.stress_kpa(self.seabed_m) + head
            found.checks.append(
                Check("clay_base", 4 * weakest.cohesion_kpa, load, "kPa", level_m=weakest.top_m)
            )
