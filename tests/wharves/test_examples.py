"""The worked examples. Each says whether its figures are printed in a source or only computed."""

from dataclasses import replace
from math import atan, degrees

import pytest
from scipy.optimize import brentq

from seismic.ground.methods.spectrum import Level, Spectrum
from seismic.wharves.methods import acceptance, cellular, pier, pressure, sheet_pile
from seismic.wharves.methods.corrosion import Wear, usual_rate
from seismic.wharves.methods.pressure import Ground, Layer
from seismic.wharves.methods.structure import Steel
from tests.wharves.sections import structure

TF = 9.80665


def close_to(expected, rel=2e-4):
    return pytest.approx(expected, rel=rel)


def behind_the_cell(frictions, kh=0.074, kv=0.037):
    """The 2015 study's tables 3-11 and 3-12. Its γ' are 1.8, 0.97 and 0.97 tf/m³."""
    tops = zip((3, 0.98, -10), frictions, strict=True)
    layers = [Layer(top, 1.8 * TF, 2 * TF, phi) for top, phi in tops]
    ground = Ground(layers, 3, 0.98, 1.03 * TF, 1.5 * TF, 15, by_unit_weight=True)
    return ground.active(kh, 3, -13, kv=kv)


def in_tf(thrusts):
    return sum(each.force for each in thrusts) / TF


def test_earth_pressure_on_the_cell_is_as_printed_with_30_degrees_throughout():
    found = behind_the_cell((30, 30, 30))
    assert [each.theta_deg for each in found] == pytest.approx([4.39, 8.74, 8.74], abs=0.005)
    assert [each.coefficient for each in found] == close_to([0.35116, 0.41044, 0.41044])
    assert [each.force / TF for each in found] == close_to([2.27, 45.51, 20.5], rel=0.002)
    assert [each.level_m + 13 for each in found] == pytest.approx([14.81, 7.56, 1.46], abs=0.005)
    force, moment = pressure.resultant(pressure.loads_of(found), -13)
    assert force / TF == close_to(68.28, rel=0.001)
    assert moment / force == close_to(6.01, rel=0.01)


def test_earth_pressure_on_the_cell_with_the_listed_angles_is_as_recomputed():
    found = behind_the_cell((30, 31, 31))
    assert (found[1].coefficient, in_tf(found)) == close_to((0.39624, 66.034))


def test_water_on_the_cell():
    assert pressure.residual_level(1.16, 0.63) == pytest.approx(0.98, abs=0.005)  # printed
    force, moment = pressure.dynamic_water(0.074, -0.25, -13, 1.03, -13)
    assert (force, moment / force - 13) == pytest.approx((7.23, -7.9), abs=0.005)  # printed
    loads = pressure.residual_water(pressure.residual_level(1.16, 0.63), -0.25, -13, 1.03)
    force, moment = pressure.resultant(loads, -13)
    assert (force, moment / force - 13) == pytest.approx((16.93, -6.31), rel=0.003)  # printed: 14.9


def test_shear_of_the_cell_is_as_recomputed_since_the_printed_height_is_wrong():
    width = cellular.equivalent_width_m(12.36, 2 * 13.01, 6.74, 39, 102)
    height, interlock = 2.02 * 1.8 + 13.98 * 0.97, cellular.interlock_height_m(44.03, 30, 1)
    assert (width, height, interlock) == close_to((22.871, 17.197, 17.466))
    width, height = 22.86, 17.19  # the moments are worked from the printed ones
    holding = cellular.resisting_moment(width, height, interlock, 30, 0.3, unit_weight=1)
    pushing = 54.13 * 8 + 68.28 * 6.01 + 7.23 * 5.1 + 14.9 * 6.6
    assert (holding, holding / pushing) == close_to((1685.6, 1.7224))
    as_printed = cellular.resisting_moment(width, height, 24.92, 30, 0.3, unit_weight=1)
    assert as_printed == close_to(1998.4)  # printed: 1998.98


def test_embedment_of_the_cell_as_far_as_its_printed_inputs_go():
    friction = cellular.pile_resistance(62.46, 9.24, 0.35, tip=0)
    assert friction == close_to(25.095)
    tip = 32.47 - 25.095  # the area of the tip is not printed, so its share is what is left
    assert cellular.pile_resistance(62.46, 9.24, 0.35, tip) / 17.8 == close_to(1.8242)


def test_hoop_tension_of_the_cell_is_as_printed():
    assert cellular.hoop_tension(17.19, 1.5, 1.03 * 0.98, 12.36) == pytest.approx(151.1, abs=0.05)
    assert [cellular.allowable_tension_kn(mm) / TF for mm in (9.5, 12.7)] == close_to([150, 200])


@pytest.mark.parametrize(
    ("frictions", "base_deg", "kv_share", "residual", "factor", "kt"),
    [
        ((30, 30, 30), 32, 1, 14.9, 1.6099, 0.13473),  # printed: 1.61 and 0.142
        ((30, 30, 30), 32, 0.5, 14.9, 1.6742, 0.14645),
        ((30, 31, 31), 31, 0.5, 16.93, 1.6128, 0.14111),
    ],
)
def test_sliding_of_the_cell_is_as_recomputed(frictions, base_deg, kv_share, residual, factor, kt):
    def sliding(kh):
        earth = in_tf(behind_the_cell(frictions, kh, kh / 2))
        water = pressure.dynamic_water(kh, -0.25, -13, 1.03, -13)[0] + residual
        return cellular.base_resistance(402.26, base_deg, kv_share * kh) / (
            731.5 * kh + earth + water
        )

    assert sliding(0.074) == close_to(factor)
    assert brentq(lambda kh: sliding(kh) - 1, 0, 0.3) == close_to(kt)


def test_the_whole_cell_from_its_file():
    cell = structure("cellular")
    assert (cell.calculate(0.074).factor("sliding"), cell.critical.kt) == close_to(
        (1.6128, 0.14111), 0.001
    )
    # With the fill's 1.8 tf/m³ above the water, which the study takes for shear and hoop tension.
    found = structure("cellular", fill_unit_weight=1.8 * TF).calculate(0.074)
    assert found.figures["fill_height_m"] == close_to(17.197)
    assert max(c.demand for c in found.checks if c.name == "hoop_tension") / TF == close_to(
        154.3, 0.001
    )
    assert found.factor("shear") == close_to(1.7224, rel=0.02)


def test_gravity_wall_as_computed():
    wall = structure("gravity")
    found = wall.calculate(0.15)
    assert [each.k for each in found.active] == close_to([0.15, 0.22])
    assert [each.coefficient for each in found.active] == close_to([0.34085, 0.39595])
    names = ("earth_kn", "residual_water_kn", "dynamic_water_kn", "vertical_kn", "horizontal_kn")
    assert [found.figures[name] for name in names] == close_to(
        [482.64, 51.25, 87.5, 2145.3, 1112.8]
    )
    assert (found.factor("sliding"), found.factor("overturning")) == close_to((1.1567, 2.2139))
    assert (wall.critical.check.name, wall.critical.kt) == ("sliding", close_to(0.1836))
    gripping = replace(wall, base_friction=5).critical
    assert (gripping.check.name, gripping.kt) == ("overturning", close_to(0.41824))


@pytest.mark.parametrize(
    ("dynamic", "needed", "buried", "at_12_m", "beam"),
    [
        (False, 14.413, (0.17014, 0.51001), 1.0118, (260.18, 763.62, -3.348)),
        (True, 14.526, (0.17021, 0.51009), 1.0024, (272.13, 814.0, -3.375)),
    ],
)
def test_sheet_pile_as_computed(monkeypatch, dynamic, needed, buried, at_12_m, beam):
    if not dynamic:
        monkeypatch.setattr(pressure, "dynamic_water", lambda *arguments: (0, 0))
    assert structure("sheet_pile").embedment_needed_m(0.1) == close_to(needed)
    assert structure("sheet_pile", tip_m=-20).calculate(0.1).factor("embedment") == close_to(
        at_12_m
    )
    found = structure("sheet_pile", tip_m=-8 - needed).calculate(0.1)
    assert [each.k for each in found.active] == close_to([0.1, 0.1, 0.13947, buried[0]])
    coefficients = [each.coefficient for each in (*found.active, *found.passive)]
    assert coefficients == close_to([0.31041, 0.44626, 0.48065, buried[1], 2.1193])
    names = ("tie_reaction_kn", "moment_knm", "moment_level_m", "active_wedge_m")
    assert [found.figures[name] for name in names] == close_to([*beam, 10.124])


def test_a_tie_rod_loses_as_printed_and_its_members_are_as_computed():
    wall = structure("sheet_pile")
    rod = Wear("tie", 75, 75, 2000, usual_rate(wall, "tie"))
    assert 75 - rod.size_in(2030) == close_to(1.8)  # printed: 2 × 0.003 cm × 30
    found = replace(wall, steel=Steel(tie=73.2 / 75)).calculate(0.1)
    [tie] = (check for check in found.checks if check.name == "tie")
    assert (found.figures["tie_kn"], tie.demand) == close_to((435.41, 103.46))
    assert (tie.capacity, found.figures["wale_moment_knm"]) == close_to((0.6 * 235, 69.665))


def test_anchor_plate_as_computed():
    dry = Ground([Layer(0, 18, 20, 35)], 0, -10, 10, surcharge_kpa=32, wall_friction_deg=10)
    passive, active = sheet_pile.plate_thrusts(dry, 0.1, -0.5, -3.5)
    assert (passive, active, passive / (150 + active)) == close_to((377.28, 62.362, 1.7766))
    theta = degrees(atan(0.1))
    planes = pressure.active_plane(35, 10, theta), pressure.passive_plane(35, 0, theta)
    assert planes == close_to((0.66816, 2.0188))


@pytest.mark.parametrize(
    ("left", "pile", "deck", "grade"),
    [
        (1, (3.5213, 1735.3), (12271, 0.76832, 922.4, 756.37, 2.1875, 1389.5, 1148, 1.6518), 2),
        (
            0.75,
            (3.2737, 1282.2),
            (9764.2, 0.86132, 697.16, 571.67, 1.9584, 976.35, 1024, 2.1043),
            4,
        ),
    ],
)
def test_pier_as_computed_sound_and_with_3_mm_lost(left, pile, deck, grade):
    bent = replace(structure("pier"), steel=Steel(pile=left))
    sa = Spectrum(0.66, 0.49).sa(bent.period_s)
    assert (bent.columns[0].fixity_m, bent.columns[0].plastic_knm) == close_to(pile)
    names = "stiffness_kn_m period_s ultimate_kn yield_kn allowable_ductility capacity_kn shear_kn"
    figures = bent.calculate(sa).figures
    # The example takes g as 9.81.
    assert [figures[name] for name in (*names.split(), "ductility")] == close_to(deck, rel=5e-4)
    assert bent.grade(sa) == grade


@pytest.mark.parametrize(
    ("level", "spectrum", "allowed", "reduction", "force"),
    [
        (Level.II, (0.984, 0.7344), 3, 2.493, 0.166),  # printed, with Fv = 1.2
        (Level.III, (1.25, 0.99), 4, 2.957, 0.173),
        (Level.II, (0.984, 0.6732), 3, 2.620, 0.162),  # recomputed with the table's 1.1
        (Level.III, (1.25, 0.9075), 4, 3.170, 0.166),
    ],
)
def test_design_force_near_a_fault(level, spectrum, allowed, reduction, force):
    """A building, and so 1.4 in place of 1.2."""
    site = Spectrum(*spectrum)
    assert pier.force_reduction(0.548, site.t0_s, allowed) == pytest.approx(reduction, abs=0.0006)
    assert pier.design_force(site, level, 0.548, 4, 1.5, 1.4) == pytest.approx(force, abs=0.0005)


def test_acceptance_of_the_cell_is_as_printed():
    grades = [acceptance.movement_grade("cellular", cm, 16) for cm in (60.4, 102.9, 142)]
    assert grades == [2, 3, 3]
    assert max(grades) <= acceptance.requirement("B", "II").grade
    assert acceptance.tilt_deg(142, 16) == pytest.approx(5.07, abs=0.005)


def test_the_objective_of_taichung_berth_1_is_as_printed():
    """Class B: under 1.5% and 3° at 75 years, and within 10% and 8° at 475."""
    often, rarely = acceptance.ina_grades("B")

    def grade(per_cent, tilt):
        return acceptance.deformation_grade(
            "gravity", 10, {"movement_cm": 10 * per_cent, "tilt_deg": tilt}
        )

    assert grade(1.49, 2.9) == often < min(grade(1.5, 0), grade(0, 3))
    assert grade(10, 8) == rarely < min(grade(10.1, 0), grade(0, 8.1))
