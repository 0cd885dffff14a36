import subprocess
import sys
from decimal import Decimal

import numpy as np
import pytest

from planning.budgets.methods import amounts
from planning.budgets.methods.programme import NEVER, Outcome, solve
from planning.budgets.methods.restoring import Flaw, points_gained
from tests.budgets.problems import by_brute_force, by_dynamic_programming, problem, spending


def holds(given, found):
    return (spending(*given, found.start) <= given[1].caps).all()


@pytest.mark.parametrize("seed", range(24))
def test_the_optimum_of_amounts_from_tens_to_billions(seed):
    """Each cap is a dollar short of some set's cost, where a tolerance would let that set in."""
    random = np.random.default_rng(seed)
    count, years = (8, 2) if seed % 2 else (7, 3)
    costs = np.round(10 ** random.uniform(1, 9.7, count))
    benefits = np.round(costs * random.uniform(0.5, 3, count)) + 1
    caps = [max(costs[random.random(count) < 0.4].sum() - 1, 10) for _year in range(years)]
    terms = ({}, {"discount": 0.05}, {"discount": 0.05, "inflation": 0.03})[seed % 3]
    durations = random.integers(1, 3, count) if seed % 4 == 3 else None
    given = problem(costs, benefits, caps, durations=durations, **terms)
    found = solve(*given)
    assert holds(given, found)
    assert found.benefit == pytest.approx(by_brute_force(*given), abs=0.01)
    assert found.gap == 0


@pytest.mark.parametrize("caps", [[2000], [300, 420], [70, 70, 70]])
@pytest.mark.parametrize("follows_cost", [False, True])
def test_the_optimum_of_a_hundred_candidates(caps, follows_cost):
    random = np.random.default_rng(len(caps))
    costs = random.integers(8, 90, 100)
    benefits = costs + 10 if follows_cost else random.integers(10, 200, 100)
    million = 1_000_003
    found = solve(*problem(costs * million, benefits * million, np.array(caps) * million))
    assert found.benefit == by_dynamic_programming(costs, benefits, caps) * million
    assert found.gap == 0


def test_years_that_can_be_filled_to_the_dollar_are():
    """Five sets of six fill a cap each, and give more for the money than anything else."""
    random, cap = np.random.default_rng(3), 10**9
    cuts = np.sort(random.integers(1, cap, (5, 5)))
    planted = np.diff(cuts, prepend=0, append=cap).ravel()
    others = random.integers(10**6, cap // 2, 70)
    found = solve(*problem([*others, *planted], [*others * 1.9, *planted * 2], [cap] * 5))
    assert found.benefit == 2 * 5 * cap


def tangle(seed, count, years=4):
    random = np.random.default_rng(seed)
    costs = np.round(10 ** random.uniform(1, 9, count), 2)

    def some(share, values):
        return np.where(random.random(count) < share, values, NEVER)

    caps = costs.sum() * random.uniform(0, 0.2, (5, years)) * [[1], [0.7], [0.7], [0.5], [0.5]]
    return problem(
        costs,
        np.where(random.random(count) < 0.1, np.nan, costs * random.uniform(0, 3, count)),
        caps,
        discount=0.05,
        inflation=0.03,
        durations=np.maximum(some(0.2, random.integers(2, years + 2, count)), 1),
        emergency=random.random(count) < 0.1,
        due=some(0.2, random.integers(0, years + 1, count)),
        pin=some(0.1, random.integers(0, years, count)),
        tie=some(0.1, random.integers(0, count // 20 + 1, count)),
        pools=np.column_stack(
            [random.integers(1, 3, count), some(0.7, random.integers(3, 5, count))]
        ),
    )


@pytest.mark.parametrize(("seed", "count"), [*((n, 5 + 2 * n) for n in range(16)), (1, 1500)])
def test_a_plan_never_passes_a_cap_and_accounts_for_everything(seed, count):
    given = candidates, _budget = tangle(seed, count)
    found = solve(*given)
    funded, tied = found.start != NEVER, (candidates.tie != NEVER) & ~candidates.emergency
    assert holds(given, found)
    assert (funded == (found.outcome == Outcome.FUNDED)).all()
    assert found.worst_first <= found.benefit + 1e-6
    assert found.benefit <= found.bound * (1 + 1e-9)
    assert found.gap < 0.01
    pinned = funded & (candidates.pin != NEVER) & ~tied
    assert (found.start[pinned] == candidates.pin[pinned]).all()
    for tie in set(candidates.tie[tied]):
        assert len(set(found.start[tied & (candidates.tie == tie)])) == 1
    for_money = ~funded & ~np.isin(found.outcome, (Outcome.TOO_LONG, Outcome.NO_BENEFIT))
    assert (found.shortfall[for_money] > 0).all()


def test_the_same_inputs_give_the_same_plan():
    first, second = (solve(*tangle(5, 30)).start for _time in range(2))
    assert first.tolist() == second.tolist()


@pytest.mark.parametrize("terms", [{}, {"discount": 0.05, "inflation": 0.03}])
def test_a_large_problem_is_within_a_per_cent_of_a_true_bound(terms):
    random = np.random.default_rng(1)
    costs = np.round(random.lognormal(14, 1, 5000))
    benefits, cap = costs * random.uniform(0.3, 4, 5000), round(costs.sum() / 30)
    given = problem(costs, benefits, [cap] * 10, **terms)
    found = solve(*given)
    # With parts of projects allowed, each year takes the best value for money that is left.
    order = np.argsort(costs / benefits)
    real_caps = np.cumsum(cap / (1 + terms.get("inflation", 0)) ** np.arange(10))
    gained = np.diff(
        np.interp(real_caps, costs[order].cumsum(), benefits[order].cumsum()), prepend=0
    )
    relaxed = gained @ (1.0 + terms.get("discount", 0)) ** -np.arange(10)
    assert holds(given, found)
    assert relaxed * (1 - 1e-7) <= found.bound <= relaxed * 1.001
    assert found.benefit > relaxed * 0.99


def test_large_pieces_of_work_are_still_within_a_per_cent():
    """Only one fits in a year, so the best plan is simply the three best."""
    random = np.random.default_rng(1)
    benefits = random.uniform(1000, 3000, 2000)
    found = solve(*problem(random.integers(600, 1000, 2000), benefits, [1050] * 3))
    assert found.benefit > np.sort(benefits)[-3:].sum() * 0.99
    assert found.gap < 0.01


def test_emergencies_go_first_and_their_shortfall_is_named():
    emergency = [True, True, True, False]
    found = solve(*problem([70, 60, 300, 30], [np.nan, 0, 1, 900], [100, 60], emergency=emergency))
    assert found.start.tolist() == [0, 1, NEVER, 0]
    assert found.outcome[2] == Outcome.NO_MONEY
    assert found.shortfall[:3].tolist() == [0, 60_00, 300_00]  # year 0 is full
    assert found.emergency_shortfall.tolist() == [[330_00, 0]]


def test_a_deadline_is_met_as_late_as_that_pays():
    found = solve(*problem([100] * 3, [1, 900, 800], [100, 100], discount=0.1, due=[1, -1, -1]))
    assert found.start.tolist() == [1, 0, NEVER]
    assert found.worst_first == pytest.approx(1 + 900 / 1.1)


def test_all_deadlines_are_met_if_any_order_meets_them():
    found = solve(*problem([40, 40, 60, 60], [1] * 4, [100, 100], due=[1] * 4))
    assert sorted(found.start) == [0, 0, 1, 1]


def test_what_is_late_comes_before_what_can_wait():
    found = solve(*problem([100] * 4, [1, 1, 1, 900], [100] * 3, due=[0, 0, 2, -1]))
    assert found.start.tolist() == [0, 1, 2, NEVER]


def test_pins_that_do_not_fit_are_named_and_fail_nothing():
    found = solve(*problem([80, 80, 20, 5], [1, 1, 1, 1], [100, 0], pin=[0, 0, -1, 7]))
    assert found.start.tolist() == [0, NEVER, 0, NEVER]
    assert found.outcome[[1, 3]].tolist() == [Outcome.PIN_OVER_CAP, Outcome.TOO_LONG]
    assert found.shortfall[1] == 80_00


def test_an_unbenefit_takes_what_is_left_and_no_benefit_takes_nothing():
    found = solve(*problem([30, 30, 60, 5], [np.nan, np.nan, 1, 0], [100]))
    reasons = [Outcome.FUNDED, Outcome.BENEFIT_UNKNOWN, Outcome.FUNDED, Outcome.NO_BENEFIT]
    assert found.outcome.tolist() == reasons


def test_free_work_and_caps_of_nothing():
    found = solve(*problem([0, 10], [5, 5], [0, 0]))
    assert found.start.tolist() == [0, NEVER]
    assert (found.outcome[1], found.gap) == (Outcome.OVER_CAP, 0)


def test_what_highs_prints_does_not_reach_standard_output():
    script = (
        "import ctypes; from planning.budgets.methods._highs import _silenced; print('year')\n"
        "with _silenced(): ctypes.CDLL(None).puts(b'noise')\n"
        "print('2030')"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, check=True)
    assert done.stdout.split() == [b"year", b"2030"]


def test_escalation_rounds_as_a_spreadsheet_does():
    base, steps = np.array([1050_00, 1_994_380_000_00, 10_50]), np.array([100, 100, 1])
    found = amounts.escalated(base, np.full(3, 2003), steps, range(2003, 2007), Decimal("0.03"))
    assert found[0, 1] == 1082_00  # 1,081.5
    assert found[1, 3] == 2_179_312_874_00  # × 1.092727
    assert found[2].tolist() == [10_50, 10_82, 11_14, 11_47]
    assert amounts.instalments(1_000_000_00, 3, 100) == [333_334_00, 333_333_00, 333_333_00]


def test_a_component_gains_only_up_to_its_next_worst_defect():
    flaws = [Flaw(0.2, None, 9), Flaw(0.5, "later", 2), Flaw(1, "now", 0), Flaw(0.3, "now", 0)]
    assert points_gained(flaws) == pytest.approx({"now": 50, "later": 30})


def test_a_shortfall_counts_the_money_that_is_taken_and_is_enough():
    """The second is over every cap, and the first has taken most of the largest."""
    costs, facts = [850, 980], {"pin": [2, NEVER]}
    found = solve(*problem(costs, [1, 9], [20, 30, 900], **facts))
    assert (found.shortfall[1], found.shortfall_start[1]) == (930_00, 2)
    assert solve(*problem(costs, [1, 9], [20, 30, 1830], **facts)).start[1] == 2
    short = solve(*problem(costs, [1, 9], [20, 30, 1829], **facts))
    assert (short.shortfall[1], short.outcome[1]) == (1_00, Outcome.CROWDED_OUT)


@pytest.mark.parametrize("seed", range(4))
def test_a_shortfall_is_what_the_tightest_cap_lacks_in_each_year_of_the_work(seed):
    given = candidates, budget = tangle(seed, 30)
    found = solve(*given)
    tied = (candidates.tie != NEVER) & ~candidates.emergency
    assert found.shortfall.any()
    for item in np.flatnonzero(found.shortfall):
        together = tied & tied[item] & (candidates.tie == candidates.tie[item])
        together[item] = True
        starts = np.where(together, found.shortfall_start[item], found.start)
        over = np.maximum(spending(*given, starts) - budget.caps, 0)
        assert over.max(axis=0).sum() == found.shortfall[item]
