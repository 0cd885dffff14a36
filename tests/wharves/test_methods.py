from dataclasses import replace
from math import atan, cos, degrees, inf, radians, sin, tan

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from seismic.ground.methods import soil
from seismic.ground.methods.movement import Accelerogram
from seismic.ground.methods.spectrum import Level
from seismic.wharves.methods import acceptance, curves, pressure
from seismic.wharves.methods.assessment import Assessment, Study
from seismic.wharves.methods.corrosion import Wear
from seismic.wharves.methods.pressure import Ground, Layer
from seismic.wharves.methods.structure import Softening, Steel
from tests.wharves.sections import SITE, example, structure, subject

#: FL is 0.60, 0.83 and 1.19 at 0.24 g, and DE 1/3, 1 and 1.
LOOSE = soil.Profile(
    [soil.Layer(0, 2, 18)]
    + [
        soil.Layer(*each, 19.5, n, fines)
        for *each, n, fines in ((2, 8, 8, 10), (8, 14, 14, 20), (14, 20, 28, 3))
    ],
    water_depth_m=2,
)
#: 0.264 g for half a second, in fine steps.
PULSE = Accelerogram(0.0005, np.r_[np.full(1000, 0.264), np.zeros(3000)])
STURDY = {"anchor_top_m": 3, "anchor_bottom_m": -6, "anchor_distance_m": 40}


def assess(name, site=None, **changes):
    made = subject(name, **SITE | changes)
    return Assessment(made.design, replace(made.site, **site or {}))


def on_loose_sand(**more):
    return {"liquefiable": True, "log": LOOSE, "log_top_m": 3, **more}


@given(st.floats(20, 45), st.floats(0, 20), st.floats(0, 0.3))
def test_the_active_coefficient_and_plane_agree_with_a_search_over_wedges(friction, wall, k):
    phi, delta, theta = radians(friction), radians(wall), atan(k)
    planes = np.radians(np.linspace(1, 89, 20_000))
    thrusts = (
        np.sin(planes - phi + theta) / np.tan(planes) / np.cos(planes - phi - delta) / cos(theta)
    )
    assert pressure.active_coefficient(friction, wall, degrees(theta)) == pytest.approx(
        thrusts.max(), rel=1e-5
    )
    assert pressure.active_plane(friction, wall, degrees(theta)) == pytest.approx(
        1 / tan(planes[thrusts.argmax()]), rel=1e-3
    )


def test_clay_carries_no_tension_and_pushes_harder_when_shaken():
    clay = Ground([Layer(0, 18, 18, cohesion_kpa=27)], 0, -20, 10)
    [still] = clay.active(0, 0, -7)
    assert still.force == pytest.approx((18 * 7 - 54) * 4 / 2)  # 2c/γ = 3 m stand by themselves
    assert clay.passive(0.2, 0, -7)[0].force == pytest.approx(18 * 49 / 2 + 54 * 7)
    theta, plane = atan(0.1), atan((1 - (100 + 2 * 10) * 0.1 / 54) ** 0.5)
    by_formula = 110 * sin(plane + theta) / (cos(theta) * sin(plane)) - 27 / (
        cos(plane) * sin(plane)
    )
    assert pressure.clay_active(100, 10, 27, degrees(theta))[0] == pytest.approx(by_formula)
    assert [clay.active(kh, 0, -7)[0].balanced for kh in (0.42, 0.43)] == [True, False]  # 54/126


def test_a_joint_is_checked_as_the_base_of_the_blocks_above_it():
    blocks = structure("gravity", joint=[{"level_m": -4, "friction": 0.3}])
    upper = structure("gravity", base_m=-4, seabed_m=-10, base_friction=0.3)
    for name in ("sliding", "overturning"):
        assert blocks.calculate(0.1).factor(f"joint_{name}") == pytest.approx(
            upper.calculate(0.1).factor(name)
        )
    assert (blocks.critical.check.level_m, blocks.critical.kt) == (
        -4,
        pytest.approx(upper.critical.kt),
    )


def test_soil_on_a_step_is_part_of_the_wall():
    stepped = structure("gravity", joint=[{"level_m": -4, "friction": 0.5, "width_m": 8}])
    weight = 21 * (8 * 7 + 12 * 6) + 4 * (18 * 2.5 + 20 * 4.5)
    assert stepped.calculate(0.1).figures["weight_kn"] == pytest.approx(weight)


def test_a_bollard_pulls_at_the_crown():
    sliding, overturning = structure("gravity", bollard_kn_m=20).calculate(0.15).checks
    assert sliding.demand == pytest.approx(1112.8 + 20, rel=1e-4)
    assert overturning.demand - structure("gravity").calculate(0.15).checks[
        1
    ].demand == pytest.approx(260)


def test_an_anchor_that_stands_too_near_loses_the_soil_above_the_crossing():
    """Dry, unshaken and smooth, with φ = 30°: the planes rise at 60° and 30°, and Kp is 3."""
    sand = [{"top_m": 3, "unit_weight": 18, "saturated_unit_weight": 20, "friction_deg": 30}]
    dry = {"high_water_m": -8, "low_water_m": -8, "wall_friction_deg": 0, "soil": sand}
    needed, per_metre = 11 / 3**0.5 + 4 * 3**0.5, 1 / 3**0.5 + 3**0.5
    plate = {"anchor_top_m": 3, "anchor_bottom_m": -1, "anchor_distance_m": needed - 2 * per_metre}
    found = structure("sheet_pile", **dry, **plate).calculate(0)
    assert found.factor("anchor_distance") == pytest.approx(plate["anchor_distance_m"] / needed)
    assert found.figures["plate_deduction_kn"] == pytest.approx(3 * 18 * 2**2 / 2)
    within = structure("sheet_pile", **dry, **plate | {"anchor_distance_m": 2})
    assert (within.instability.name, within.instability.factor) == ("anchor_plate", 0)


def test_a_moored_ship_pulls_on_four_ties_under_the_seismic_limit():
    static = structure(
        "sheet_pile", bollard_kn=400, tie_diameter_mm=None, tie_yield_mpa=None, tie_breaking_kn=1900
    ).static
    ties = {c.name: (c.capacity, c.demand) for c in static.checks if c.name.endswith("tie")}
    force = static.figures["tie_reaction_kn"] * 1.6
    assert ties == {
        "tie": pytest.approx((500, force)),
        "moored_tie": pytest.approx((760, force + 100)),
    }


def test_sheet_piles_in_clay_need_less_embedment_and_a_base_that_does_not_heave():
    clay = {"top_m": -8, "unit_weight": 18, "saturated_unit_weight": 18, "cohesion_kpa": 60}
    static = structure("sheet_pile", soil=[*example("sheet_pile")["soil"], clay]).static
    assert static.checks[0].required == 1.2
    assert static.factor("clay_base") == pytest.approx(240 / (32 + 27 + 10 + 90 + 10))


def test_thin_steel_counts_where_the_moment_is():
    wall = structure("sheet_pile")
    sound = wall.calculate(0.1).factor("bending")
    assert sound == pytest.approx(270 / (814_000 / 3820), rel=1e-4)
    assert replace(wall, steel=Steel(splash=0.5)).calculate(0.1).factor("bending") == sound
    assert replace(wall, steel=Steel(submerged=0.5)).calculate(0.1).factor(
        "bending"
    ) == pytest.approx(sound / 2)


def test_liquefied_soil_softens_a_piles_springs_or_leaves_it_unsupported():
    bent = structure("pier")
    softer = replace(bent, softening=(Softening(-7, -12, 1 / 3),)).columns[0]
    assert softer.fixity_m == pytest.approx(3.5213 * 3**0.25, rel=1e-4)
    gone = replace(bent, softening=(Softening(-7, -12, 0),)).columns[0]
    assert gone.length_m == pytest.approx(10 + 5 + 3.5213, rel=1e-4)


def test_a_deeper_berth_lengthens_the_front_piles_most():
    piles = structure("pier").dredged_to(-8).piles
    assert [(p.free_length_m, p.embedment_m) for p in piles] == [(11, 14), (8.5, 16.5), (6.5, 18.5)]


@pytest.mark.parametrize(
    ("importance", "grades"),
    [("special", [None, 1, 2]), ("A", [1, 2, 3]), ("B", [1, 3, None]), ("C", [2, None, None])],
)
def test_required_grades(importance, grades):
    asked = [acceptance.requirement(importance, level) for level in Level]
    assert [each and each.grade for each in asked] == grades


def test_limits_that_only_grade_one_has():
    assert (
        acceptance.movement_grade("cellular", 29, 10)
        == 1
        < acceptance.movement_grade("gravity", 29, 10)
    )
    assert acceptance.movement_grade("sheet_pile", 500, 10) == 2
    assert acceptance.deformation_grade("gravity", 10, {"settlement_cm": 10}) == 2
    assert [
        acceptance.deformation_grade(each, 10, {"step_cm": 20}) for each in ("pier", "gravity")
    ] == [2, 1]


def test_a_wall_that_slides_is_graded_by_the_worse_regression_and_is_only_screened():
    found = assess("gravity")
    mild, design, _rare = found.levels
    assert (mild.grade, mild.verdict, mild.method) == (1, "meets", "static")
    fs = 0.1836 / (0.264 ** (1 / 3) / 3)
    assert design.worst.movement_cm == pytest.approx(
        13 * (-7 + 10.9 / fs), rel=1e-3
    )  # 5.7% of 13 m
    assert (design.grade, design.method, found.verdict) == (3, "regression", "screening")


def test_a_member_that_yields_is_not_put_down_to_the_regression():
    design = assess("sheet_pile", **STURDY, tie_diameter_mm=60).levels[1]
    assert (design.grade, design.method) == (3, "static")


def test_classes_a_and_s_are_never_more_than_screened():
    strong = {"width_m": 40, "base_friction": 1}
    assert assess("gravity", **strong).verdict == "meets"
    for importance in ("A", "special"):
        found = assess("gravity", importance=importance, **strong)
        assert ([at.grade for at in found.levels], found.verdict) == ([1, 1, 1], "screening")


def test_the_block_slides_as_a_pulse_would_move_it_and_stands_alone_only_on_fitted_records():
    one = assess("gravity", {"records": (PULSE,)}).levels[1]
    by_formula = 980.665 * (0.264 * 0.5) ** 2 * (1 - 0.1836 / 0.264) / (2 * 0.1836)
    assert one.worst.slides_cm == pytest.approx([by_formula], rel=0.005)
    assert (one.method, one.verdict) == ("regression", "screening")
    three = assess("gravity", {"records": (PULSE,) * 3}, period_s=0.4).levels[1]
    assert (three.method, three.is_admissible) == ("block", True)
    assert three.worst.movement_cm > by_formula  # a pulse must be scaled up to fit the spectrum


@pytest.mark.parametrize(
    ("name", "changes", "gap"),
    [
        ("gravity", {"no_liquefaction": None}, "liquefaction"),
        ("gravity", {"importance": None}, "importance"),
        ("gravity", {"site_class": None}, "site_coefficients"),
        ("gravity", {"width_m": 7, "base_friction": 1.4}, "rotation"),
        ("sheet_pile", STURDY | {"wale_modulus_cm3": None}, "wale"),
        ("sheet_pile", STURDY, "strain"),
        ("pier", {"pile": [{"free_length_m": 8, "axial_kn": 600, "count": 4}]}, "pile_embedment"),
    ],
)
def test_what_is_not_settled_is_never_passed(name, changes, gap):
    found = assess(name, **changes)
    assert found.verdict == "undetermined"
    assert gap in found.gaps


def test_on_liquefied_soil_only_records_can_say_how_far_a_wall_moves():
    design = assess("gravity", on_loose_sand(), base_m=-12, width_m=20).levels[1]
    intact, reduced = design.responses
    assert [layer.friction_deg for layer in reduced.structure.layers] == pytest.approx(
        [35, 35 / 3, 35]
    )
    assert reduced.kt < intact.kt
    assert (reduced.regression, reduced.movement_cm, design.verdict) == (None, None, "undetermined")
    assert "movement" in design.gaps
    records = on_loose_sand(records=(PULSE,) * 3)
    with_records = assess("gravity", records, base_m=-12, width_m=20).levels[1]
    assert with_records.responses[1].method == "block"
    assert "movement" not in with_records.gaps


@pytest.mark.parametrize(("mouth_m", "gaps"), [(3, []), (0.5, []), (-10, ["fill_not_logged"])])
def test_a_borehole_in_the_seabed_cannot_clear_the_fill(mouth_m, gaps):
    dense = soil.Profile([soil.Layer(0, 30, 20, 45, 10)], water_depth_m=0)
    assert assess("gravity", on_loose_sand(log=dense, log_top_m=mouth_m)).gaps == gaps


def test_a_liquefying_borehole_never_improves_a_verdict():
    assert assess("gravity", width_m=8).verdict == "fails"
    assert assess("gravity", on_loose_sand(), width_m=8).verdict == "fails"


def test_ground_that_liquefies_at_level_one_fails():
    very_loose = soil.Profile([soil.Layer(0, 20, 19, 2, 3)], water_depth_m=0)
    found = assess("pier", on_loose_sand(log=very_loose), importance="C")
    assert (found.verdict, found.governing) == ("fails", "liquefaction")


def test_a_safety_factor_that_is_short_is_no_pass():
    found = assess("sheet_pile", importance="C")
    assert (found.levels[0].grade, found.verdict, found.governing) == (1, "short", "anchor_plate")


def test_a_wall_that_cannot_stand_has_collapsed_whatever_an_analysis_says():
    made = subject("gravity", **SITE, base_friction=0.1)
    found = Assessment(made.design, made.site, dict.fromkeys(Level, 1))
    assert (found.verdict, made.design.critical.kt, found.levels[0].screened) == ("fails", 0, 4)
    assert curves.of_structure(made.design, made.site) == (0, 0, 0)


def test_the_rerun_changes_the_blow_counts_of_the_log_and_of_the_springs():
    made = subject("pier", **SITE)
    study = Study(made.design, replace(made.site, **on_loose_sand()), 2020)
    lower, higher = (study.by_blow_count[n] for n in (0.8, 1.2))
    assert (lower.structure.spt_n, higher.structure.spt_n) == (8, 12)
    indices = [each.levels[1].liquefaction.pl for each in (lower, study.today, higher)]
    assert indices[0] > indices[1] > indices[2]


def test_the_forecast_is_the_first_year_that_ends_below_the_required_grade():
    made = subject("pier", **SITE)
    study = Study(
        made.design, made.site, 2020.5, [Wear("pile", 12, 11.5, 2020, 0.1, measured=True)]
    )

    def verdict_with(mm):
        return Assessment(replace(made.design, steel=Steel(pile=mm / 12)), made.site).verdict

    left = 11.5 - 0.1 * (study.falls_below_in + 1 - 2020)
    assert (verdict_with(left + 0.1), verdict_with(left)) == ("meets", "fails")
    assert replace(study, wear=[Wear("pile", 12, 11.5, 2020, 0.001, True)]).falls_below_in is None


def test_a_forecast_that_misses_a_required_level_says_so():
    made = subject("pier", **SITE)
    sound = Study(made.design, made.site, 2020.5, [Wear("pile", 12, 12, 2020, 0.1, True)])
    assert not sound.may_fall_sooner
    # With 9 mm the screening fails level II, where only the analysis lets it pass.
    thin = replace(sound, wear=[Wear("pile", 12, 9, 2020, 0.1, True)], analysed={Level.II: 2})
    assert (thin.today.verdict, thin.may_fall_sooner) == ("meets", True)


def test_a_thinner_sheet_pile_never_collapses_later_on_soil_that_liquefies():
    """The thinnest has a kt of 0 on the reduced soil, and so no regression."""
    made = subject("sheet_pile", **SITE, **STURDY)
    medium = soil.Profile([soil.Layer(0, 2, 18), soil.Layer(2, 8, 19.5, 15, 18)], water_depth_m=2)
    site = replace(made.site, **on_loose_sand(log=medium))
    walls = (replace(made.design, steel=Steel(submerged=share)) for share in (1, 0.85, 0.7))
    collapses = [curves.of_structure(wall, site)[2] for wall in walls]
    assert collapses == sorted(collapses, reverse=True)


def test_medians_are_where_the_regression_crosses_each_limit():
    """d/H = −7 + 10.9/Fs is 5% at Fs = 10.9/12, and 10% at 10.9/17. From 0.2 g, PGA = (3·kh)³."""
    expected = 0.15, 0.15 * 12 / 10.9, (3 * 0.15 * 17 / 10.9) ** 3
    assert curves.of_coefficient(0.15, "gravity") == pytest.approx(expected, rel=0.001)
    made, kt = subject("gravity"), 0.1836
    expected = kt, (3 * kt * 12 / 10.9) ** 3, (3 * kt * 17 / 10.9) ** 3
    assert curves.of_structure(made.design, made.site) == pytest.approx(expected, rel=0.001)


def test_a_pier_first_yields_where_its_spectrum_reaches_its_yield_load():
    made = subject("pier")
    first = curves.of_structure(made.design, made.site)[0]
    assert first == pytest.approx(0.264 * 756.37 / 1148, rel=0.001)


def test_medians_follow_an_analysis_and_a_retrofit():
    assert curves.agreeing_with((0.1, 0.2, inf), [(0.3, 2)]) == (0.1, 0.3, inf)
    assert curves.agreeing_with((0.1, 0.2, 0.25), [(0.3, 2)]) == pytest.approx((0.1, 0.3, 0.375))
    assert curves.agreeing_with((0.4, 0.5, inf), [(0.3, 4)]) == (0.3, 0.3, 0.3)
    pgas = {Level.I: 0.08, Level.II: 0.26}
    assert curves.strengthened((0.1, 0.11, 0.13), "B", pgas) == pytest.approx((0.2, 0.22, 0.26))
    assert curves.strengthened((0.1, 0.11, 0.3), "B", pgas) == (0.1, 0.11, 0.3)
    assert curves.strengthened((0.1, 0.11, 0.3), "A", pgas) is None


@given(st.sampled_from(["sheet_pile", "pier", "cellular"]), st.floats(0, 1), st.floats(0, 1))
def test_losing_steel_never_raises_the_critical_coefficient(name, one, other):
    thin, thick = (
        replace(structure(name), steel=Steel(*[share] * 6)) for share in sorted((one, other))
    )
    assert thin.critical.kt <= thick.critical.kt + 1e-6
