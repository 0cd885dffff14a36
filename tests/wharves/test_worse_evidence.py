"""Evidence of a worse state is never dropped, and what cannot be used is named."""

from dataclasses import replace
from datetime import date

import pytest

from seismic.ground.methods.spectrum import Level
from seismic.wharves import sheet, summaries
from seismic.wharves.methods.assessment import Study
from seismic.wharves.methods.corrosion import Wear
from tests.helpers import load
from tests.wharves import sections
from tests.wharves.sections import SITE, store, work
from tests.wharves.test_standing import AT, analyse, curves, measure, register, subject, summary

ANCHORED = {"anchor_bottom_m": -6, "anchor_distance_m": 40}
EARLIER, LATER = date(2020, 1, 1), date(2021, 1, 1)


def assessed(name, kh=None, **changes):
    return summaries.of_section(sections.subject(name, **SITE | changes), kh)


def sound(*rows):
    for day, row in enumerate(rows, 1):
        load("soundings", f"point,unit,seabed_m,datum\n{row}", date=f"2020-01-{day:02}", **AT)


def verdicts():
    return [subject(unit).study.today.verdict for unit in ("B01", "B02")]


@pytest.fixture
def wall(wharf):
    """Grade I at levels I and II."""
    register(structure_type="gravity")
    store("gravity", width_m=30)
    assert verdicts() == ["meets", "meets"]
    return wharf


@pytest.fixture
def page(wharf, manager, browse):
    client, unit = browse(manager), wharf.units.get(code="B01")
    return lambda path=f"units/{unit.pk}/": client.get(f"/wharf-checks/{path}").text


def test_a_sounding_on_another_datum_does_not_erase_another_units_scour(wall):
    sound("a,B01,-16,", "a,B02,-16,TWVD2001", "c,B01,-10,CD")
    assert [subject(unit).study.today.gaps for unit in ("B01", "B02")] == [["scour"]] * 2


@pytest.mark.parametrize(
    ("rows", "verdict"),
    [
        (["a,B01,-16,TWVD2001", "b,B01,-10,CD"], "undetermined"),
        (["a,B01,-16,TWVD2001", "a,B01,-10,"], "undetermined"),
        (["a,B01,-16,TWVD2001", "a,B01,-10,cd"], "meets"),
        (["a,B01,-9,TWVD2001", "b,B01,-10,CD"], "meets"),
        (["b,B01,-10,CD", "a,B01,-9,TWVD2001"], "undetermined"),
    ],
)
def test_a_sounding_that_cannot_be_used_is_named_until_it_is_replaced(wall, page, rows, verdict):
    store("gravity", width_m=30, datum="CD")
    sound(*rows)
    assert verdicts() == [verdict, "meets"]
    assert (", TWVD2001)" in page()) == (verdict == "undetermined")


@pytest.mark.parametrize(
    ("name", "changes", "gap"),
    [
        ("gravity", {"width_m": 30, "seabed_m": -15}, "scour"),
        ("pier", {"seabed_m": -15}, "exposed_piles"),  # the front piles are fixed at −10.5 m
    ],
)
def test_a_seabed_below_the_foundation_as_built_is_not_passed(name, changes, gap):
    found = assessed(name, **changes)
    study = found["assessment"]
    assert (study["verdict"], study["verdict_as_built"]) == ("undetermined",) * 2
    assert study["gaps"] == [gap]
    assert "The seabed lies below" in found["warnings"][0]


@pytest.mark.parametrize(
    ("name", "changes", "said"),
    [
        ("sheet_pile", {"wall_friction_deg": 30}, "30°, is more than the soil's own 25°"),
        ("gravity", {"fa_iii": 0.5}, "Level III comes out weaker"),
        ("sheet_pile", {"passive_wall_friction_deg": -15}, "does not set kt"),
    ],
)
def test_what_would_surprise_is_warned_of(name, changes, said):
    assert said in " ".join(assessed(name, 0.18, **changes)["warnings"])
    assert said not in " ".join(assessed(name, 0.05)["warnings"])


@pytest.mark.parametrize(
    ("level", "pga", "grade", "verdict"),
    [
        ("II", 0.2, 4, "fails"),
        ("I", None, 4, "fails"),
        ("III", 0.2, 4, "fails"),
        ("II", 0.2, 2, "undetermined"),
        ("II", 0.2, 1, "meets"),
    ],
)
def test_damage_in_weaker_shaking_is_the_least_in_stronger(wall, page, level, pga, grade, verdict):
    analyse(wall, grade, level=level, pga=pga)
    design = subject().study.today.levels[1]
    assert (design.grade, design.verdict) == (grade, verdict)
    assert ("takes at least this grade" in page()) == (grade > 1)


def test_only_a_later_analysis_that_is_as_strong_overturns_damage(wall):
    analyse(wall, 1, date(2019, 1, 1))
    analyse(wall, 4, EARLIER, pga=0.2)
    analyse(wall, 1, LATER, pga=0.1)
    analyse(wall, 4, LATER, level="III")
    assert (verdicts()[0], curves(wall).medians_g) == ("fails", (0.2, 0.2, 0.2))
    analyse(wall, 2, date(2022, 1, 1))
    assert verdicts()[0] == "meets"


def test_damage_in_stronger_shaking_says_nothing_of_weaker(wall):
    analyse(wall, 4, level="III")
    assert subject().study.at_least == {Level.I: 1, Level.II: 1, Level.III: 4}


@pytest.mark.parametrize(
    ("first", "then", "verdict"),
    [
        (",tidal", "other,tidal", "fails"),
        ("T1,tidal", ",tidal", "fails"),
        (",", ",splash", "fails"),
        ("T1,tidal", "T1,", "meets"),
    ],
)
def test_only_the_same_point_can_replace_a_thin_reading(wharf, first, then, verdict):
    store("pier")
    measure(f"B01,{first},8.9", day=EARLIER, header="unit,point,zone,measured_mm")
    measure(f"B01,{then},12", day=LATER, header="unit,point,zone,measured_mm")
    assert verdicts()[0] == verdict


@pytest.mark.parametrize(
    ("name", "changes", "check"),
    [
        ("sheet_pile", ANCHORED | {"section_modulus_cm3": 1000}, "bending"),
        ("sheet_pile", ANCHORED | {"tie_diameter_mm": 30}, "tie"),
        ("sheet_pile", ANCHORED | {"wale_modulus_cm3": 100}, "wale"),
        ("cellular", {"thickness_mm": 3}, "hoop_tension"),
        ("gravity", {"base_friction": 0.1}, "sliding"),
        ("pier", {"thickness_mm": 2, "yield_mpa": 100}, "axial"),
    ],
)
def test_every_failure_with_no_earthquake_is_told_alike(name, changes, check):
    found = assessed(name, 0.05, importance="C", **changes)
    study = found["assessment"]
    assert (found["kt"], found["fs"], found["unstable"], found["kt_check"]) == (0, 0, True, check)
    assert (study["verdict"], study["unstable"], study["governing"]) == ("fails", True, check)
    assert found["warnings"][0].endswith(f"a factor of {found['static'][check]:.3f}.")


def test_a_member_between_its_two_limits_is_short_and_stands():
    """The usual allowable stress is two thirds of the earthquake's."""
    found = assessed("sheet_pile", importance="C", section_modulus_cm3=3000, **ANCHORED)
    assert 2 / 3 < found["static"]["bending"] < 1
    assert (found["unstable"], found["assessment"]["verdict"]) == (False, "short")
    assert found["kt"] > 0


def test_the_forecast_ends_when_the_interlocks_give_way_unshaken():
    made = sections.subject("cellular", **SITE | {"importance": "C"})
    study = Study(made.design, made.site, 2020, [Wear("submerged", 12.7, 12.7, 2020, 0.1, True)])
    spare_mm = 12.7 * (1 - 1 / made.design.static.factor("hoop_tension"))
    assert study.falls_below_in == 2020 + int(spare_mm / 0.1)


def test_the_sheet_asks_only_for_what_the_sliding_block_lacks():
    made = sections.subject("gravity", **SITE, period_s=0.4)
    [said] = (block.text for block in sheet._alarms(made))
    assert said.endswith("sliding block. Load three earthquake records for the site: it has 0.")
    stocked = replace(sections.subject("gravity", **SITE), records=dict.fromkeys("abc"))
    assert list(sheet._lacks(stocked)) == ["Give the wall's natural period in its section."]


def test_the_list_tells_a_failure_from_no_forecast_and_names_the_estimated_steel(wharf, page):
    register(structure_type="sheet_pile", year_built=1990)
    store("sheet_pile", **ANCHORED)
    measure("B01,sheet_pile,5", "B02,sheet_pile,24.3")
    work()
    assert summary()["estimated_members"] == ["tie"]
    listed = page("")
    assert (listed.count("Fails already"), listed.count("Tie rods")) == (1, 2)


def test_the_list_does_not_read_as_if_a_sound_wall_slid(wall, page):
    work()
    assert page("").count("Governing check: Sliding") == 2


def test_a_century_that_is_not_settled_is_the_best_case(wharf, page):
    register(year_built=2010)
    store("pier", protected_years=200, no_liquefaction=False)  # and it has no borehole
    work()
    assert (page("").count("at best"), page("").count("or sooner")) == (2, 0)


def test_the_list_tells_steel_that_lasts_from_a_wall_that_has_none(wharf, page):
    register(year_built=2010)
    store("pier", protected_years=200)
    work()
    assert page("").count("Over 100 years") == 2
    register(structure_type="gravity")
    store("gravity")
    work()
    assert page("").count("No forecast") == 2
