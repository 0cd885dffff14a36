"""A price for each cap, and from those prices a bound that no plan can pass.

The linear relaxation of 50,000 items over 10 years has half a million columns. Here items move in
groups instead. The small programme over the groups prices the caps; a group whose members would
choose different years at those prices is split; and so on until none would gain by leaving its
group. The bound is Lagrangian, so it holds whatever the prices are, however they were found.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from planning.budgets.methods._knapsack import NEVER, Floats, Ints, Knapsack

_MOST_ROUNDS = 40
_MOST_GROUPS = 8_000
_FEW = 400  # items, which need no grouping


@dataclass(frozen=True, eq=False)
class Relaxation:
    bound: float
    gains: Floats  # (n, years): each option's value, less what it takes at the caps' prices
    shares: Floats  # (n, years): how much of the item the relaxed plan starts then

    def regrets(self, problem: Knapsack) -> Floats:
        """How far under the bound any plan with this option stays, (n, years)."""
        return _best(problem, self.gains)[:, None] - self.gains


def relax(problem: Knapsack, feasible: Ints, tolerance: float) -> Relaxation:
    """`feasible` funds what is required. Grouping by it keeps the groups' programme feasible."""
    count, allowed = len(problem.values), np.isfinite(problem.values)
    groups = np.arange(count)
    if count > _FEW:
        patterns = allowed @ (1 << np.arange(problem.usage.years))
        groups = _split(patterns, np.where(problem.required, feasible, NEVER))
    matrix = problem.usage.matrix.astype(float)
    bound, gains = float(_best(problem, problem.values).sum()), problem.values
    shares = np.zeros(allowed.shape)
    for _round in range(_MOST_ROUNDS):
        if (solved := _solve_groups(problem, matrix, groups)) is None:
            break
        worth, prices, shares = solved
        priced = problem.values - (prices @ matrix).reshape(allowed.shape)
        if (proven := float(prices @ problem.caps + _best(problem, priced).sum())) <= bound:
            bound, gains = proven, priced
        wanted = problem.required | (priced.max(axis=1) > 0)
        finer = _split(groups, np.where(wanted, priced.argmax(axis=1), NEVER))
        if bound - worth <= tolerance * bound or not groups.max() < finer.max() < _MOST_GROUPS:
            break
        groups = finer
    return Relaxation(bound, gains, shares)


def _best(problem: Knapsack, gains: Floats) -> Floats:
    best = gains.max(axis=1)
    return np.where(problem.required, best, np.maximum(best, 0))


def _split(groups: Ints, choices: Ints) -> Ints:
    return np.unique(groups * 64 + choices, return_inverse=True)[1]


def _solve_groups(
    problem: Knapsack, matrix: sparse.csc_array, groups: Ints
) -> tuple[float, Floats, Floats] | None:
    """The relaxed plan's worth, the caps' prices and the items' shares; None if HiGHS gives up."""
    years, count = problem.usage.years, groups.max() + 1
    options = np.flatnonzero(np.isfinite(problem.values))
    columns, column_of = np.unique(
        groups[options // years] * years + options % years, return_inverse=True
    )
    merge = sparse.csc_array(
        (np.ones(len(options)), (options, column_of)), (matrix.shape[1], len(columns))
    )
    values = np.bincount(column_of, problem.values.ravel()[options])
    # Each cap counts as 1, and a group's column is scaled to the part of it that could be funded.
    cap_unit = np.maximum(problem.caps, 1)
    usage = sparse.diags_array(1 / cap_unit) @ (matrix @ merge)
    part = 1 / np.maximum(usage.max(axis=0).toarray(), 1)
    value_unit = (values * part).max() / 1000 or 1
    once = sparse.csr_array((part, (columns // years, np.arange(len(columns)))), (count, len(part)))
    required = np.bincount(groups, problem.required) > 0
    result = linprog(
        -values * part / value_unit,
        A_ub=sparse.vstack([usage @ sparse.diags_array(part), once[~required]]),
        b_ub=np.concatenate([problem.caps / cap_unit, np.ones((~required).sum())]),
        A_eq=once[required],
        b_eq=np.ones(required.sum()),
        method="highs-ipm" if len(columns) > 2000 else "highs-ds",
    )
    if not result.success:
        return None
    shares = np.zeros(count * years)
    shares[columns] = result.x * part
    prices = np.maximum(-result.ineqlin.marginals[: len(cap_unit)], 0) * value_unit / cap_unit
    return -result.fun * value_unit, prices, shares.reshape(count, years)[groups]
