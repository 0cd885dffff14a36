from datetime import date, timedelta
from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.charts import svg
from inspections.instruments.methods import places
from inspections.instruments.methods.corrosion import TYPICAL_MM_PER_YEAR, corrosion
from inspections.instruments.methods.protection import limit_for
from inspections.instruments.methods.settlement import settlement

# Four years apart, which is exactly 4 × 365.25 days.
Y0, Y4, Y12 = date(2008, 7, 1), date(2012, 7, 1), date(2020, 7, 1)


def test_settlement_is_the_least_squares_line_and_sinking_is_positive():
    # t = 0, 4, 12 and s = 0, 30, 50 mm: Σ(t−t̄)s = 880/3 and Σ(t−t̄)² = 224/3.
    found = settlement({Y12: 4.950, Y0: 5.000, Y4: 4.970})
    assert found.rate_mm_per_year == pytest.approx(880 / 224)
    assert found.total_mm == 50
    assert settlement({Y0: 5.000, Y4: 5.008}).rate_mm_per_year == -2


def test_one_level_gives_no_settlement():
    assert settlement({Y0: 5.0}) is None


@pytest.mark.parametrize(
    ("electrode", "limit", "assumed"),
    [("ag_agcl", -780, False), ("cu_cuso4", -850, False), ("", -850, True)],
)
def test_protected_is_at_or_below_the_limit(electrode, limit, assumed):
    found = limit_for(electrode)
    assert (found.potential_mv, found.assumed) == (limit, assumed)
    assert [found.protects(limit + step) for step in (-1, 0, 1)] == [True, True, False]


def test_remaining_life_rests_on_the_higher_rate():
    known = {"original_mm": 16, "required_mm": 10, "year_built": 1992}
    # Measured: 0.8 mm in 4 years. Since built: 3 mm in 20 years. (13 − 10) / 0.2 = 15.
    found = corrosion({Y0: 13.8, Y4: 13.0}, **known)
    assert (found.measured_rate, found.lifetime_rate) == (0.2, 0.15)
    assert (found.remaining_years, found.end_year, found.below_required) == (15, 2027, False)
    assert corrosion({Y0: 13.1, Y4: 13.0}, **known).remaining_years == 3 / 0.15


@pytest.mark.parametrize(
    ("measured", "known"),
    [
        ({Y0: 13.8, Y4: 13.0}, {}),
        ({Y4: 13.0}, {"required_mm": 10, "original_mm": 16}),
        ({Y4: 13.0}, {"required_mm": 10, "year_built": 1992}),
        ({Y4: 13.0}, {"required_mm": 10, "original_mm": 16, "year_built": 2012}),
        ({Y4: 13.0}, {"required_mm": 10, "original_mm": 16, "year_built": 2015}),
        ({Y0: 13.1, Y4: 13.1, Y12: 13.1}, {"required_mm": 10}),
        ({Y0: 13.0, Y4: 13.2}, {"required_mm": 10}),
    ],
)
def test_a_life_that_cannot_be_worked_out_is_unknown(measured, known):
    found = corrosion(measured, **known)
    assert (found.remaining_years, found.end_year) == (None, None)


def test_steel_below_its_required_thickness_needs_no_rate_to_be_flagged():
    found = corrosion({Y4: 9.9}, required_mm=10)
    assert (found.below_required, found.remaining_years, found.rate) == (True, 0, None)
    assert corrosion({Y4: 9.9}).below_required is None


def test_the_typical_rates_are_the_workshops():
    assert list(TYPICAL_MM_PER_YEAR.values()) == [
        *([0.3, 0.3], [0.1, 0.3], [0.1, 0.2], [0.03, 0.03]),
        *([0.1, 0.1], [0.03, 0.03], [0.02, 0.02]),
    ]


@given(st.dictionaries(st.integers(0, 20_000), st.floats(0, 200), min_size=1), st.floats(1, 200))
def test_a_life_is_zero_only_where_the_steel_is_used_up(by_day, required):
    measured = {Y0 + timedelta(days): round(mm, 2) for days, mm in by_day.items()}
    life = corrosion(measured, required_mm=round(required, 2)).remaining_years
    assert (life == 0) == (measured[max(measured)] <= round(required, 2))
    assert life is None or 0 <= life < float("inf")


def test_a_shorter_description_joins_the_one_point_that_it_fits():
    surveys = [[("a", 10), ("b", 20)], [("a", None), (None, 20)]]
    assert set(places.match(surveys).values()) == {("a", 10), ("b", 20)}


@pytest.mark.parametrize(
    "surveys",
    [
        [[("a", 10)], [("a", 20)]],
        [[("a", 10), ("a", 20)], [("a", None)]],
        [[("a", 10), ("a", None)]],
    ],
)
def test_places_that_may_differ_are_kept_apart(surveys):
    assert all(place == point for place, point in places.match(surveys).items())


@given(st.lists(st.tuples(st.floats(0, 2e5), st.floats(-200, 4000)), min_size=1))
def test_an_axis_takes_in_every_value(points):
    for values in zip(*points, strict=True):
        values = [round(value, 6) for value in values]
        ticks = svg.Axis("").ticks(values)
        assert ticks[0][0] - 1e-6 <= min(values) <= max(values) <= ticks[-1][0] + 1e-6
        assert 2 <= len(ticks) == len({text for _value, text in ticks}) <= 11


def test_a_label_stays_text():
    label = '"><b>L1</b> & co'
    chart = svg.line_chart(label, [svg.Series(label, [(0, 1)])], svg.Axis(""), svg.Axis(""))
    tree = ElementTree.fromstring(chart)
    assert tree.get("aria-label") == tree.findall("text")[-1].text == label
