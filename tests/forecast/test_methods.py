from collections import Counter
from math import exp

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks import forecast as back_test
from planning.forecast.methods import projection
from planning.forecast.methods.members import Seen, followed
from planning.forecast.methods.projection import Cohorts, Defects
from ratings.methods.deterioration import Enough, Estimate, Passage, fit, pooled, shares


def test_ten_years_from_sound():
    assert shares(0.1, 10) == pytest.approx([0.3487, 0.3874, 0.1937, 0.0702], abs=5e-5)


@given(st.floats(0, 1), st.integers(0, 80), st.integers(1, 4))
def test_the_shares_are_those_of_the_chains_matrix(p, years, grade):
    step = np.diag([1 - p] * 3 + [1]) + np.diag([p] * 3, 1)
    expected = np.linalg.matrix_power(step, years)[grade - 1]
    assert shares(p, years, grade) == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize("arguments", [(1.1, 1), (np.nan, 1), (0.1, -1), (0.1, 1.5), (0.1, 1, 5)])
def test_what_the_chain_cannot_take_is_refused(arguments):
    with pytest.raises(ValueError, match="from"):
        shares(*arguments)


def test_short_of_the_worst_grade_the_rate_is_steps_over_years():
    found = fit({Passage(1, 1, 2): 80, Passage(1, 2, 2): 15, Passage(1, 3, 2.5): 4})
    assert found.p == pytest.approx((15 + 8) / (190 + 10))
    assert (found.observations, found.worsened) == (99, 19)

    def likelihood(p):
        return 23 * np.log(p) + 177 * np.log(1 - p)

    for end in (found.low, found.high):
        assert likelihood(found.p) - likelihood(end) == pytest.approx(3.841459 / 2)


def test_reaching_the_worst_grade_hides_any_later_steps():
    # Half stay in grade 3 for ten years: (1 − p)¹⁰ = 0.5.
    assert fit({Passage(3, 3, 10): 50, Passage(3, 4, 10): 50}).p == pytest.approx(1 - 0.5**0.1)


def test_ages_and_one_inspection_give_back_the_rate():
    counts = dict(zip(range(1, 5), (3487, 3874, 1937, 702), strict=True))
    assert fit({Passage(1, grade, 10): n for grade, n in counts.items()}).p == pytest.approx(
        0.1, abs=1e-4
    )


def test_the_interval_holds_the_true_rate_about_95_times_in_100():
    random, held = np.random.default_rng(1), 0
    for _trial in range(200):
        before, years = random.integers(1, 4, 150), random.integers(1, 12, 150)
        after = np.minimum(before + random.binomial(years, 0.08), 4)
        found = fit(Counter(map(Passage, before, after, years)))
        held += found.low <= 0.08 <= found.high
    assert 182 <= held <= 198


def test_with_no_change_there_is_only_an_upper_limit():
    found = fit({Passage(1, 1, 2): 100})
    assert (found.p, found.low, found.high) == (0, 0, pytest.approx(1 - exp(-1.920729 / 200)))


def test_repairs_and_the_worst_grade_say_nothing_and_a_sudden_fall_is_the_fastest():
    assert fit({Passage(3, 1, 2): 9, Passage(4, 4, 2): 9, Passage(1, 1, 0): 9}) is None
    assert fit({Passage(1, 4, 1): 1, Passage(1, 1, 1): 7}).p == pytest.approx(3 / 10)


@pytest.mark.parametrize(
    ("own", "p"),
    [
        (None, 0.05),
        (Estimate(0.9, 0.5, 1, observations=29, worsened=29), 0.05),
        (Estimate(0.2, 0.1, 0.3, observations=30, worsened=5), 0.2),
        (Estimate(0.03, 0.01, 0.08, observations=30, worsened=4), 0.05),
        (Estimate(0, 0, 0.001, observations=900, worsened=0), 0.001),
    ],
)
def test_few_data_are_pooled(own, p):
    assert pooled(own, Estimate(0.05), Enough()).p == p


def test_numbered_members_are_followed_one_by_one():
    before, after = Seen(10, {1: 2, 2: 3, 3: 3}), Seen(10, {1: 3, 4: 2})
    assert followed(before, after, {3}) == {(2, 3): 1, (3, 1): 1, (1, 2): 1, (1, 1): 6}


def test_unnumbered_members_are_paired_worst_with_worst():
    before, after = Seen(5, {}, [2]), Seen(5, {4: 3}, [2])
    assert followed(before, after, set()) == {(2, 3): 1, (1, 2): 1, (1, 1): 3}
    assert followed(before, after, {0}) == {}


def test_a_member_is_as_bad_as_its_worst_defect_until_the_last_is_repaired():
    p, years = np.array([0.1]), range(2020, 2025)
    # Member 7 has a grade 4 and a grade 2. Member 9 stands for three, and is never repaired.
    rows = [(1, 7, 0, 2, 2019, 1), (2, 7, 0, 4, 2020, 1), (3, 9, 0, 3, 2020, 3)]
    stock = Cohorts(*np.array([(0, 4, 2020, 1), (0, 3, 2020, 3)]).T)
    change = projection.repaired(Defects(*np.array(rows).T), np.array([2023, 2021, 0]), p, years)
    member = projection.project(stock, p, years) + change - 3 * shares(0.1, np.arange(5), 3)
    expected = [[0, 0, 0, 1], shares(0.1, 2, 2), shares(0.1, 3, 2), [1, 0, 0, 0], [0.9, 0.1, 0, 0]]
    assert member == pytest.approx(np.array(expected))


def test_the_back_test_fits_on_the_early_years_alone(tmp_path):
    path = tmp_path / "bridges.csv"
    path.write_text(
        ",TITLE\nID,YEAR BUILT,LAST MAJOR REHAB ,LAST MINOR REHAB,CURRENTBCI,2011,2009,2007\n"
        "a,1970,,,50,50,79.9,80\nb,1970,,,70,70,70,75\nc,1970,2010,,99,99,65,65\n"
        "d,1970,,2008,,,60,90\n"
    )
    estimate, tests = back_test.back_test(list(back_test.read(path)))
    assert estimate.p == pytest.approx(1 / 6)  # one step in three pairs of two years
    untouched, every = tests.values()
    assert (untouched.readings, every.readings) == (2, 3)
    assert (untouched.no_change.brier, untouched.no_change.grade) == (1, 1)
    # From grade 2, the chances are 25/36, 10/36 and 1/36; one stayed, and one reached grade 4.
    assert untouched.chain.brier == pytest.approx(
        (11**2 + 100 + 1 + 25**2 + 100 + 35**2) / 36**2 / 2
    )


def test_on_ontarios_bridges_nothing_changes_wins_as_the_manual_says(outside):
    bridges = list(back_test.read(outside / "ontario-bridges.csv"))
    assert len(bridges) == 2781
    _estimate, tests = back_test.back_test(bridges)
    assert all(test.no_change.brier < test.chain.brier for test in tests.values())
