"""From a plan that holds to the best that can be found, with a bound on what any could gain."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from planning.budgets.methods import _alike_years, _highs
from planning.budgets.methods._knapsack import NEVER, Found, Ints, Knapsack, Packing, Usage
from planning.budgets.methods._relaxation import relax

SMALL = 150  # items. Up to this many, the search does not stop short of the optimum by choice.
EXACT = 1e-11  # a gap that is only the rounding of floats
_CLOSE, _PROMISED = 0.003, 0.01  # for a large problem: when to stop improving, and proving
_CRUMB = 0.002  # of a year's cap
_SWEEPS = 3
_MOVED, _TRIED = 30, 25  # funded and unfunded items in one neighbourhood
_NEIGHBOURHOOD_NODES = 30
_WORK = 2_000_000  # nodes × options, of one whole search
_STEPS = 600_000
_MOST_OPTIONS = 3_000  # in a whole search


def optimise(problem: Knapsack, feasible: Ints, effort: float) -> tuple[Ints, float]:
    """Each item's start, and the bound. With no effort, the relaxed plan is merely rounded."""
    if not np.isfinite(problem.fitting().values).any():
        return feasible, 0
    search = _Search(_tightened(problem.fitting()), feasible, 1e-4 if effort else 2e-3)
    small = search.small
    if effort and small and search.gap > EXACT and _alike_years.applies(problem):
        search.offer(_alike_years.solve(problem, search.worth, int(_STEPS * effort)))
    if not (small and search.is_tiny()):
        search.improve(EXACT if small else _CLOSE, round(_SWEEPS * effort))
    if effort and search.gap > (EXACT if small else _PROMISED):
        search.finish(effort, 0 if small else _PROMISED / 2)
    return _brought_forward(problem, search.starts), max(search.bound, search.worth)


def any_plan(problem: Knapsack) -> Ints | None:
    """One that funds all that is required, if the problem is small and a short search finds it."""
    if len(problem.values) > SMALL:
        return None
    problem = problem.fitting()
    if not np.isfinite(problem.values[problem.required]).any(axis=1).all():
        return None
    return _highs.solve(problem, 10 * _NEIGHBOURHOOD_NODES).starts


class _Search:
    def __init__(self, problem: Knapsack, feasible: Ints, tolerance: float) -> None:
        self.problem, self.starts, self.worth = problem, feasible, problem.worth(feasible)
        self.relaxed = relax(problem, feasible, tolerance)
        self.bound, self.regrets = self.relaxed.bound, self.relaxed.regrets(problem)
        self.open = np.isfinite(problem.values)
        sizes = problem.usage.matrix[: problem.usage.years].sum(axis=0).reshape(self.open.shape)
        self.by_yield = np.argsort(-(problem.values / (sizes + 1)).max(axis=1), kind="stable")
        self.small = self.open.any(axis=1).sum() <= SMALL
        #: Items so small that they only fill the gaps between the others.
        self.crumbs = sizes.max(axis=1) < problem.caps[: problem.usage.years].mean() * _CRUMB
        self.crumbs &= ~problem.required & (not self.small)
        preferred = np.lexsort((-self.relaxed.gains, -self.relaxed.shares.round(6)))
        self._round(preferred, feasible)
        if self.gap > tolerance:
            self._round(np.argsort(-problem.values, kind="stable"), feasible)

    @property
    def gap(self) -> float:
        return 1 - self.worth / self.bound if self.bound > 0 else 0

    def is_tiny(self) -> bool:
        return self.problem.usage.years <= 2 or self.open.sum() <= 4 * _MOVED

    def offer(self, found: Found) -> None:
        self.bound = min(self.bound, found.bound)
        if found.starts is not None and (worth := self.problem.worth(found.starts)) > self.worth:
            self.starts, self.worth = found.starts, worth

    def improve(self, target: float, sweeps: int) -> None:
        """Solve two years at a time afresh, for as long as that helps."""
        for _sweep in range(sweeps):
            before = self.worth
            for first in range(max(self.problem.usage.years - 1, 1)):
                if self.gap <= target:
                    return
                self._solve_years(first, first + 1)
            if self.worth - before < (self.bound - before) / 10:
                return

    def finish(self, effort: float, gap: float) -> None:
        """Search among all the options that could be part of a better plan."""
        room = (self.relaxed.bound - self.worth) + self.relaxed.bound * 1e-9
        if self.open.sum() > _MOST_OPTIONS:
            room = min(room, np.sort(self.regrets[self.open])[_MOST_OPTIONS])
        kept = self.regrets < room
        funded = np.flatnonzero(self.starts != NEVER)
        kept[funded, self.starts[funded]] = True
        if kept.sum() > 2 * _MOST_OPTIONS:
            return
        core = replace(self.problem, values=np.where(kept, self.problem.values, -np.inf))
        nodes = _WORK * effort / kept.sum() / (1 if self.small else 4)
        found = _highs.solve(core, int(nodes) + 1, gap, divisible=self.crumbs)
        starts = None if found.starts is None else self._filled(found.starts)
        self.offer(Found(starts, max(found.bound, self.relaxed.bound - room)))

    def _round(self, preferred: Ints, feasible: Ints) -> None:
        """By value for money, each item in the first year of its row of `preferred` with room."""
        problem = self.problem
        counts, years = self.open.sum(axis=1).tolist(), preferred.tolist()
        required = self.by_yield[problem.required[self.by_yield]].tolist()
        packing = Packing(problem.usage, problem.caps)
        if not all(packing.place(item, years[item][: counts[item]]) for item in required):
            packing = Packing(problem.usage, problem.caps, np.where(problem.required, feasible, -1))
        for item in self.by_yield[~problem.required[self.by_yield]].tolist():
            packing.place(item, years[item][: counts[item]])
        self.offer(Found(packing.starts))

    def _solve_years(self, *years: int) -> None:
        """Among the funded that yield least and the unfunded that yield most. Crumbs make way."""
        starts, within = self.starts.copy(), np.isin(np.arange(self.problem.usage.years), years)
        starts[self.crumbs & np.isin(starts, years) & (self.relaxed.gains.max(axis=1) < 0)] = NEVER
        ranked = self.by_yield[~self.crumbs[self.by_yield]]
        waiting = (starts == NEVER) & self.open[:, within].any(axis=1)
        chosen = [ranked[starts[ranked] == year][-_MOVED:] for year in years]
        items = np.sort(np.concatenate([*chosen, ranked[waiting[ranked]][:_TRIED]]))
        if len(items):
            part = self.problem.part(items, starts).fitting()
            part = replace(part, values=np.where(within, part.values, -np.inf))
            if (found := _highs.solve(part, _NEIGHBOURHOOD_NODES, 1e-5).starts) is not None:
                starts[items] = found
                self.offer(Found(self._filled(starts)))

    def _filled(self, starts: Ints) -> Ints:
        """With whatever else still fits, by value for money."""
        packing = Packing(self.problem.usage, self.problem.caps, starts)
        fits = self.open & (self.problem.usage.excess(packing.left) == 0)
        fits[starts != NEVER] = False
        for item in self.by_yield[fits.any(axis=1)[self.by_yield]].tolist():
            packing.place(item, np.flatnonzero(fits[item]).tolist())
        return packing.starts


def _tightened(problem: Knapsack) -> Knapsack:
    """The same problem, with what the relaxation cannot see: how many items fit under each cap."""
    rows = problem.usage.matrix.multiply(np.isfinite(problem.values).ravel()).tocsr()
    rows.eliminate_zeros()
    caps, counted, counts = problem.caps.copy(), [], []
    for row, cap in enumerate(problem.caps):
        amounts = rows.data[rows.indptr[row] : rows.indptr[row + 1]]
        if len(amounts):
            caps[row] -= cap % np.gcd.reduce(amounts)
            most = int((np.sort(amounts)[:SMALL].cumsum() <= cap).sum())
            if most < min(len(amounts), SMALL):
                counted.append(row)
                counts.append(most)
    matrix = sparse.vstack([rows, rows[counted].sign()], format="csc")
    usage = Usage(matrix, problem.usage.price_levels)
    return replace(problem, usage=usage, caps=np.append(caps, np.array(counts, np.int64)))


def _brought_forward(problem: Knapsack, starts: Ints) -> Ints:
    """Where it makes no difference to the benefit, work is done sooner rather than later."""
    packing = Packing(problem.usage, problem.caps, starts)
    for item in np.flatnonzero(starts > 0).tolist():
        values = problem.values[item, : starts[item] + 1].tolist()
        packing.place(item, (year for year, value in enumerate(values) if value >= values[-1]))
    return packing.starts
