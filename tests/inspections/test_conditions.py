"""What an inspection changes. The wharf is two open-pier units of 10 m and 30 m."""

from itertools import permutations

import pytest

from inspections.models import Defect
from tests.helpers import exported, load, refusal, survey

# An open pier's weights: piles, beams and slabs 3; crown wall, apron and revetment 2; fenders,
# bollard and kerbs 1.
WEIGHTS = 18


def condition():
    [row] = exported("conditions")
    return row["grade"], float(row["index"]) if row["index"] else None


def open_defects():
    return sorted((r["component_code"][7:], r["defect"], r["grade"]) for r in exported("repairs"))


def test_an_asset_never_inspected_has_no_grade_and_no_index(wharf):
    assert condition() == ("", None)
    assert exported("conditions")[0]["status"] == "not_inspected"


@pytest.mark.parametrize(("kind", "index"), [("routine", None), ("periodic", 100)])
def test_an_inspection_that_found_nothing(wharf, kind, index):
    survey("2020-01-01", kind)
    assert condition() == ("1", index)


def test_a_patrol_that_saw_nothing_gives_no_grade(wharf):
    survey("2020-01-01", "routine", "B01,fender,,,unseen,")
    assert condition() == ("", None)


def test_a_members_worst_defect_stands_and_units_weigh_by_length(wharf):
    survey("2020-01-01", "periodic", "B01,beam,B1,spall,4,", "B01,beam,B1,crack,2,")
    first_unit = 100 - 3 * (100 / 9) / WEIGHTS
    assert condition() == ("4", pytest.approx((10 * first_unit + 30 * 100) / 40))
    load("units", "site,asset,unit,length_m\nKEL,W1,B02,10")
    assert condition() == ("4", pytest.approx((first_unit + 100) / 2))


@pytest.mark.parametrize(("fallen", "score"), [(3, 25), (9, 0)])
def test_a_count_of_unnumbered_members_counts_for_that_many(wharf, fallen, score):
    load("units", "site,asset,unit,fender_count\nKEL,W1,B01,4")
    survey("2020-01-01", "periodic", f"B01,fender,,fallen,4,{fallen}個")
    expected = ((WEIGHTS - 1) * 100 + score) / WEIGHTS
    assert wharf.units.get(code="B01").conditions.get().index == pytest.approx(expected)


def test_a_periodic_inspection_closes_what_it_does_not_find(wharf):
    survey("2015-01-01", "periodic", "B01,beam,B1,spall,4,")
    survey("2020-01-01", "periodic")
    assert (condition(), open_defects()) == (("1", 100), [])
    assert str(Defect.objects.get().closed_on) == "2020-01-01"


def test_a_survey_without_divers_never_clears_a_pile(wharf):
    survey("2015-01-01", "periodic", "B01,pile,P2,corrosion,4,", "B01,beam,B1,spall,3,")
    survey("2020-01-01", "periodic", scope="above_water")
    assert open_defects() == [("B01-PL02", "corrosion", "4")]


def test_what_was_never_seen_is_not_taken_as_sound(wharf):
    survey("2020-01-01", "periodic", "B01,apron,,spall,4,", scope="above_water")
    rating = wharf.units.get(code="B01").conditions.get()
    assert rating.index == pytest.approx(100 * 11 / 13)  # without piles (3) and revetment (2)
    assert rating.share_seen == pytest.approx(35 / 48)  # without 12 piles and the revetment


@pytest.mark.parametrize("unseen", ["B01,beam,B1,,unseen,", "B01,beam,,,無法檢測,"])
def test_what_could_not_be_seen_keeps_its_defects(wharf, unseen):
    survey("2015-01-01", "periodic", "B01,beam,B1,spall,4,", "B02,beam,B1,spall,4,")
    survey("2020-01-01", "periodic", unseen)
    assert open_defects() == [("B01-BM01", "spall", "4")]


def test_a_patrol_changes_only_what_it_lists(wharf):
    survey("2015-01-01", "periodic", "B01,beam,B1,spall,4,", "B01,beam,B2,crack,3,")
    survey("2016-01-01", "routine", "B01,beam,B1,crack,2,", "B01,beam,B2,crack,2,")
    assert open_defects() == [
        ("B01-BM01", "crack", "2"),
        ("B01-BM01", "spall", "4"),
        ("B01-BM02", "crack", "2"),
    ]


@pytest.mark.parametrize(("defect", "left"), [("", []), ("spall", [("B01-BM01", "crack", "2")])])
def test_grade_1_on_a_patrol_clears_the_component_or_the_named_defect(wharf, defect, left):
    survey("2015-01-01", "routine", "B01,beam,B1,spall,4,", "B01,beam,B1,crack,2,")
    survey("2016-01-01", "routine", f"B01,beam,B1,{defect},1,")
    assert open_defects() == left


def test_a_vaguer_finding_never_lowers_a_grade(wharf):
    survey("2015-01-01", "periodic", 'B01,apron,"X=1,Y=2",spall,4,', "B02,beam,B3,spall,4,")
    survey("2016-01-01", "routine", "B01,apron,,spall,2,", "B02,beam,,spall,2,")
    assert [grade for *_what, grade in open_defects()].count("4") == 2


def test_a_defect_seen_again_is_one_defect_with_its_first_deadline(wharf):
    survey("2015-01-01", "periodic", 'B01,apron,"X=1.0,Y=2",spall,2,1m2')
    defect = Defect.objects.get()
    survey("2016-01-01", "routine", 'B01,apron,"x=1, y=2.0",spall,3,2m2')
    survey("2016-06-01", "routine", "B01,apron,,spall,3,3m2")
    [repair] = exported("repairs")
    assert (repair["quantity"], repair["first_seen"], repair["due"]) == (
        "3",
        "2015-01-01",
        "2017-01-01",
    )
    assert Defect.objects.get().pk == defect.pk
    assert defect.findings.count() == 3


SURVEYS = (
    ("2015-01-01", "periodic", "B01,beam,B1,spall,4,", "B01,beam,B2,crack,2,"),
    ("2020-01-01", "periodic", "B01,beam,B2,crack,3,"),
    ("2020-01-01", "routine", "B02,fender,,fallen,2,1個"),
)


@pytest.mark.parametrize("order", list(permutations(range(3))), ids=str)
def test_the_date_decides_and_not_the_order_of_loading(wharf, order):
    for index in order:
        survey(*SURVEYS[index])
    assert open_defects() == [("B01-BM02", "crack", "3"), ("B02-FD", "fallen", "2")]
    assert exported("repairs")[0]["first_seen"] == "2015-01-01"


def test_an_extension_is_not_covered_by_an_earlier_inspection(wharf):
    survey("2015-01-01", "periodic")
    load("units", "site,asset,unit,year_built\nKEL,W1,B03,2019")
    assert not wharf.units.get(code="B03").conditions.exists()
    assert float(exported("conditions")[0]["share_seen"]) == pytest.approx(2 / 3)


def test_a_vaguer_match_never_lowers_a_quantity(wharf):
    survey("2015-01-01", "routine", "B01,fender,,fallen,4,3個", "B01,apron,,spall,3,5m2")
    survey(
        "2016-01-01", "routine", "B01,fender,F1,fallen,4,1個", 'B01,apron,"X=1,Y=1",spall,3,0.1m2'
    )
    assert sorted(row["quantity"] for row in exported("repairs")) == ["0.1", "1", "3", "5"]


@pytest.mark.parametrize(
    ("later", "quantities"),
    [("4,1個", ["1", "1"]), ("4,2個", ["2"]), ("4,3個", ["3"]), ("2,2個", ["1", "1", "2"])],
)
def test_a_count_of_fenders_takes_in_as_many_numbered_ones_and_no_worse(wharf, later, quantities):
    survey("2015-01-01", "routine", "B01,fender,F1,fallen,4,1個", "B01,fender,F2,fallen,4,1個")
    survey("2016-01-01", "routine", f"B01,fender,,fallen,{later}")
    assert sorted(row["quantity"] for row in exported("repairs")) == quantities


def test_a_retired_member_takes_its_defects_and_its_place_in_the_index_with_it(wharf, manager, api):
    survey("2015-01-01", "periodic", "B01,fender,F1,fallen,4,", "B01,fender,F2,fallen,4,")
    address = f"/api/v1/components/{Defect.objects.first().latest.component_id}/"
    assert api(manager).patch(address, {"retired_on": "2016-01-01"}).status_code == 200
    assert sorted(Defect.objects.values_list("status", flat=True)) == ["open", "removed"]
    expected = ((WEIGHTS - 1) * 100 + 75) / WEIGHTS  # one of the four fenders that are left
    assert wharf.units.get(code="B01").conditions.get().index == pytest.approx(expected)
    content = "site,asset,unit,component,grade\nKEL,W1,B01,FD01,2"
    assert "was retired" in refusal("findings", content, date="2017-01-01", inspection="routine")[0]

    api(manager).patch(address, {"retired_on": None})
    assert len(open_defects()) == 2
