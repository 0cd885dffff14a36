"""Problems for the solver, stated in dollars, and answers that owe nothing to it."""

from itertools import product

import numpy as np

from planning.budgets.methods.programme import NEVER, Budget, Candidates


def problem(costs, benefits, caps, *, discount=0, inflation=0, durations=None, **facts):
    """`caps` is a list of years, or a list of such lists. A cost is paid in each year it lasts."""
    caps = np.round(np.atleast_2d(caps) * 100).astype(np.int64)
    count, years = len(costs), caps.shape[1]
    durations = np.ones(count, int) if durations is None else np.array(durations)
    payee = np.repeat(np.arange(count), durations)
    levels = (1.0 + inflation) ** np.arange(years)
    given = {
        "emergency": np.zeros(count, bool),
        "pools": np.full((count, 0), NEVER),
        **{name: np.full(count, NEVER) for name in ("due", "pin", "tie")},
        **{name: np.array(values) for name, values in facts.items()},
    }
    candidates = Candidates(
        benefit=np.array(benefits, float),
        payee=payee,
        delay=np.array([year for each in durations for year in range(each)], np.int64),
        amounts=np.round(np.array(costs)[payee, None] * 100 * levels).astype(np.int64),
        **given,
    )
    return candidates, Budget(caps, discount, inflation)


def spending(candidates, budget, starts):
    """By pool and year, in cents. None if some work would run past the last year."""
    spent = np.zeros_like(budget.caps)
    for payee, delay, amounts in zip(
        candidates.payee, candidates.delay, candidates.amounts, strict=True
    ):
        if starts[payee] != NEVER:
            if (year := starts[payee] + delay) >= len(amounts):
                return None
            for pool in {0, *candidates.pools[payee]} - {NEVER}:
                spent[pool, year] += amounts[year]
    return spent


def by_brute_force(candidates, budget):
    count, years = len(candidates.benefit), budget.caps.shape[1]
    plans = np.array(list(product(range(NEVER, years), repeat=count)))
    spent, possible = np.zeros((len(plans), budget.caps.size), np.int64), np.ones(len(plans), bool)
    for item, start in product(range(count), range(years)):
        alone = spending(candidates, budget, np.where(np.arange(count) == item, start, NEVER))
        if alone is None:
            possible &= plans[:, item] != start
        else:
            spent[plans[:, item] == start] += alone.ravel()
    possible &= (spent <= budget.caps.ravel()).all(axis=1)
    worth = np.where(plans == NEVER, 0, candidates.benefit * (1.0 + budget.discount) ** -plans)
    return worth[possible].sum(axis=1).max()


def by_dynamic_programming(costs, benefits, caps):
    """The best benefit for each room that is left in each year. Costs are small whole numbers."""
    best = np.zeros([cap + 1 for cap in caps])
    for cost, benefit in zip(costs, benefits, strict=True):
        before = best.copy()
        for year, cap in enumerate(caps):
            if cost <= cap:
                now, was = np.moveaxis(best, year, 0), np.moveaxis(before, year, 0)
                np.maximum(now[cost:], was[: cap + 1 - cost] + benefit, out=now[cost:])
    return best.max()
