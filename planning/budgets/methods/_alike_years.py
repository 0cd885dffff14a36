"""The case in which an item costs and gains the same in every year: a multiple knapsack.

Branch and bound is at its worst here, as every swap of years is a new branch. So the caps are
pooled, the sets that fit the pool are taken best first, and the first that can be shared out among
the years is the optimum. All of it is in whole cents.
"""

import heapq
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate

import numpy as np
from scipy import sparse

from planning.budgets.methods import _highs
from planning.budgets.methods._knapsack import NEVER, Floats, Found, Ints, Knapsack, Usage

_MOST_SUMS = 2**16  # of each half of the items, when subsets are listed
_FILLING_STEPS = 100  # what listing a year's fillings counts for, beside a node of the search


def applies(problem: Knapsack) -> bool:
    years, matrix = problem.usage.years, problem.usage.matrix
    if problem.required.any() or matrix.shape[0] != years:
        return False
    alike = sparse.kron(_costs(problem)[None], sparse.eye_array(years, dtype=np.int64))
    return bool((problem.values == problem.values[:, :1]).all()) and not (matrix != alike).nnz


def solve(problem: Knapsack, to_beat: float, steps: int) -> Found:
    """No starts, with `to_beat` as the bound, if nothing beats it."""
    costs, values, caps = _costs(problem), problem.values[:, 0], problem.caps
    items = np.flatnonzero((costs <= caps.max()) & (values > 0))
    items = items[np.argsort(costs[items] / values[items], kind="stable")]
    costs, values = costs[items], values[items]
    caps = caps - caps % max(np.gcd.reduce(costs), 1)
    search = _Search(costs.tolist(), caps.tolist(), steps)
    shared, bound = search.best(values.tolist(), to_beat)
    if shared is None and bound > to_beat and len(caps) > 1:
        # Where benefit follows cost closely, HiGHS finds the pool's best set far sooner.
        pool = _highs.solve(_pooled(costs, values, caps), steps // 100)
        bound = min(bound, pool.bound)
        if pool.starts is not None:
            search = _Search(costs.tolist(), caps.tolist(), steps)
            shared = search.share_out(np.flatnonzero(pool.starts != NEVER).tolist())
    if shared is None:
        return Found(None, bound)
    starts = np.full(len(problem.values), NEVER)
    starts[items[list(shared)]] = list(shared.values())
    return Found(starts, bound)


def _costs(problem: Knapsack) -> Ints:
    return problem.usage.matrix[:, :: problem.usage.years].sum(axis=0)


def _pooled(costs: Ints, values: Floats, caps: Ints) -> Knapsack:
    usage = Usage(sparse.csc_array(costs[None]), np.ones(1))
    return Knapsack(values[:, None], np.zeros(len(costs), bool), usage, caps.sum(keepdims=True))


class _Search:
    """The items are in order of value for money."""

    def __init__(self, costs: list[int], caps: list[int], steps: int) -> None:
        self.costs, self.caps, self.steps = costs, caps, steps
        self.patience = 0  # the steps that are left for the set in hand
        self.exhaustive = True  # whether its failure proves that it cannot be shared out

    def best(self, values: list[float], to_beat: float) -> tuple[dict[int, int] | None, float]:
        """The year of each item of the best set that was shared out, and a proven bound."""
        costs, count = self.costs, len(self.costs)
        spent, gained = [0, *accumulate(costs)], [0, *accumulate(values)]
        heap: list[tuple[float, int, int, float, int]] = []

        def push(item: int, room: int, value: float, chosen: int) -> None:
            end = bisect_right(spent, spent[item] + room) - 1
            hope = value + (gained[end] - gained[item])
            if end < count:
                hope += (spent[item] + room - spent[end]) * values[end] / costs[end]
            if hope > to_beat:
                heapq.heappush(heap, (-hope, -item, room, value, chosen))

        push(0, sum(self.caps), 0, 0)
        undecided = to_beat
        while heap and self.steps > 0:
            self.steps -= 1
            _hope, item, room, value, chosen = heapq.heappop(heap)
            if (item := -item) < count:
                push(item + 1, room, value, chosen)
                if costs[item] <= room:
                    push(item + 1, room - costs[item], value + values[item], chosen | 1 << item)
                continue
            shared = self.share_out([each for each in range(count) if chosen >> each & 1])
            if shared is not None:
                return shared, max(undecided, value)
            if not self.exhaustive:
                undecided = max(undecided, value)
        return None, max(undecided, -heap[0][0]) if heap else undecided

    def share_out(self, items: list[int]) -> dict[int, int] | None:
        self.patience = given = self.steps // 4
        self.exhaustive = True
        years = sorted(range(len(self.caps)), key=self.caps.__getitem__)
        shared = self._fill(sorted(items, key=lambda item: -self.costs[item]), years)
        self.steps -= given - self.patience
        return shared

    def _fill(self, items: list[int], years: Sequence[int]) -> dict[int, int] | None:
        """`items` are the dearest first, and `years` the smallest first."""
        caps, total = [self.caps[year] for year in years], sum(self.costs[i] for i in items)
        if total <= caps[-1]:
            return dict.fromkeys(items, years[-1])
        # Of years with one cap, any may as well be the one that has the dearest item.
        sure = items[:1] if caps[0] == caps[-1] else []
        room = caps[0] - sum(self.costs[item] for item in sure)
        spare = sum(caps) - total
        for filling in self._fillings(items[len(sure) :], room - spare, room):
            if self.patience <= 0:
                self.exhaustive = False
                break
            self.patience -= 1
            taken = {*sure, *filling}
            rest = [item for item in items if item not in taken]
            left = room - sum(self.costs[item] for item in filling)
            if rest and self.costs[rest[-1]] <= left:
                continue  # one more would fit, and that filling is no worse
            if (shared := self._fill(rest, years[1:])) is not None:
                return shared | dict.fromkeys(taken, years[0])
        return None

    def _fillings(self, items: list[int], low: int, high: int) -> Iterator[list[int]]:
        """The subsets that cost from `low` to `high`, by meeting in the middle."""
        if high < 0:
            return
        items = [item for item in items if self.costs[item] <= high]
        halves = items[::2], items[1::2]
        (sums, masks), (other_sums, other_masks) = (self._sums(half, high) for half in halves)
        self.patience -= _FILLING_STEPS // 10 + (len(sums) + len(other_sums)) // _FILLING_STEPS
        firsts = np.searchsorted(other_sums, low - sums)
        ends = np.searchsorted(other_sums, high - sums, "right")
        matched = np.flatnonzero(ends > firsts)
        # The fullest first: what one year wastes, the others lack.
        for at in matched[
            np.argsort(-sums[matched] - other_sums[ends[matched] - 1], kind="stable")
        ]:
            for other in range(ends[at] - 1, firsts[at] - 1, -1):
                pairs = zip(halves, (int(masks[at]), int(other_masks[other])), strict=True)
                yield [item for half, mask in pairs for n, item in enumerate(half) if mask >> n & 1]

    def _sums(self, items: list[int], high: int) -> tuple[Ints, Ints]:
        """Each subset's cost, in rising order, and its members as bits."""
        sums, masks = np.zeros(1, np.int64), np.zeros(1, np.int64)
        for place, item in enumerate(items):
            if len(sums) > _MOST_SUMS or place > 62:
                self.exhaustive = False
                break
            fits = sums <= high - self.costs[item]
            sums = np.append(sums, sums[fits] + self.costs[item])
            masks = np.append(masks, masks[fits] | 1 << place)
        order = np.argsort(sums, kind="stable")
        return sums[order], masks[order]
