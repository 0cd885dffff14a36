from datetime import date

import pytest
from django.core.exceptions import ValidationError
from hypothesis import given
from hypothesis import strategies as st

from ratings.methods import harbour
from ratings.schemes import SCHEMES
from ratings.schemes.base import TypeGrades, UnitGrades
from ratings.urgency import due_date

SCHEME = SCHEMES["harbour"]


def unit(beams, fenders, length_m=None, surveyed=True):
    types = [
        TypeGrades("beam", 3, beams, len(beams)),
        TypeGrades("fender", 1, fenders, len(fenders)),
    ]
    return UnitGrades(length_m, surveyed, types, (beams + fenders).replace("1", ""))


def test_types_are_means_units_are_weighted_and_the_asset_goes_by_length():
    asset, [first, second] = SCHEME.rate([unit("123", "14", 10), unit("11", "1", 30)])
    expected = (3 * (100 + 67 + 33) / 3 + 1 * (100 + 0) / 2) / 4
    assert (first.grade, first.index) == ("4", pytest.approx(expected))
    assert (second.grade, second.index) == ("1", 100)
    assert (asset.grade, asset.index) == ("4", pytest.approx((10 * expected + 30 * 100) / 40))


def test_one_unknown_length_makes_the_units_count_equally():
    assert harbour.asset_index([40, 100], [10, None]) == 70


def test_with_no_periodic_inspection_there_is_a_grade_and_no_index():
    asset, _units = SCHEME.rate([unit("3", "", surveyed=False)])
    assert (asset.grade, asset.index) == ("3", None)


@given(st.text("1234", min_size=1), st.text("1234", min_size=1), st.data())
def test_a_worse_grade_never_raises_the_index(beams, fenders, data):
    at = data.draw(st.integers(0, len(beams) - 1))
    worse = beams[:at] + str(min(int(beams[at]) + 1, 4)) + beams[at + 1 :]
    before, after = (SCHEME.rate([unit(each, fenders)])[0] for each in (beams, worse))
    assert 0 <= after.index <= before.index <= 100
    assert after.grade >= before.grade


def test_urgencies():
    assert [SCHEME.grade(g).urgency for g in "1234"] == ["", "routine", "one_year", "emergency"]


@pytest.mark.parametrize("text", ["3.0", "３", "3級", "3E+00"])
def test_spellings_of_a_grade(text):
    assert SCHEME.grade(text).code == "3"


@pytest.mark.parametrize("text", ["5", "0", "2.5", "A", "-1", "nan", ""])
def test_other_grades_are_refused(text):
    with pytest.raises(ValidationError, match="not a harbour grade"):
        SCHEME.grade(text)


def test_due_dates():
    leap_day = date(2024, 2, 29)
    assert due_date("emergency", leap_day) == leap_day
    assert due_date("one_year", leap_day) == date(2025, 3, 1)
    assert due_date("three_years", date(2014, 10, 17)) == date(2017, 10, 17)
    assert due_date("routine", leap_day) is None
