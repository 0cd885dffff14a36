"""Which candidates to fund in which year, each once and within every cap.

Money is taken in this order, and a later step never undoes an earlier one:

1. Emergencies, each in the first year that has room for it.
2. Pinned work.
3. Work with a deadline, the earliest first; then work that cannot be on time, as soon as it can.
4. All else, for the greatest present benefit. Work that is on time may move within its deadline.
5. Work whose benefit is unknown, from what is left.

Years count from 0, money is whole cents, and candidates come worst first.
"""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from scipy import sparse

from planning.budgets.methods import _search
from planning.budgets.methods._knapsack import NEVER, Flags, Floats, Ints, Knapsack, Packing, Usage

__all__ = ["NEVER", "VERSION", "Budget", "Candidates", "Outcome", "Programme", "solve"]

VERSION = 1


class Outcome(IntEnum):
    FUNDED = 0
    NO_MONEY = 1  # an emergency, or work with a deadline
    PIN_OVER_CAP = 2
    OVER_CAP = 3  # even with nothing else funded
    TOO_LONG = 4
    OUTBID = 5
    BENEFIT_UNKNOWN = 6
    NO_BENEFIT = 7


@dataclass(frozen=True, eq=False)
class Candidates:
    """n candidates, which are paid for in p payments. Years and ties are NEVER for none."""

    benefit: Floats  # (n,): its present value if it starts in year 0; NaN is unknown
    emergency: Flags  # (n,)
    due: Ints  # (n,): the last year in which it may start and be on time
    pin: Ints  # (n,)
    tie: Ints  # (n,): those with one number start together or not at all; never an emergency
    pools: Ints  # (n, k): the rows of `Budget.caps`, after the first, that also limit it; or NEVER
    payee: Ints  # (p,): the candidate that a payment is for
    delay: Ints  # (p,): in years after that candidate's start
    amounts: Ints  # (p, years): what the payment is if it falls in each year


@dataclass(frozen=True, eq=False)
class Budget:
    caps: Ints  # (pools, years). The first row limits everything.
    discount: float = 0  # the real rate, by which a benefit is worth less for each year's wait
    inflation: float = 0  # which the amounts already include; it only guides the search


@dataclass(frozen=True, eq=False)
class Programme:
    start: Ints  # (n,): NEVER if it is not funded
    outcome: Ints  # (n,)
    shortfall: Ints  # (n,): what one cap lacks to fund it, or to fund it on time; a tie's together
    benefit: float  # of what is funded and known
    bound: float  # no plan has more that keeps steps 1 to 3
    worst_first: float  # the benefit if step 4 took the candidates in their order
    #: (pools, years): by how much the caps are too small for every emergency to start in year 0.
    emergency_shortfall: Ints

    @property
    def gap(self) -> float:
        gap = 1 - self.benefit / self.bound if self.bound > 0 else 0
        return gap if gap > 1e-9 else 0


def solve(candidates: Candidates, budget: Budget, effort: float = 1) -> Programme:
    """The same inputs give the same plan. `effort` multiplies the limits of the search."""
    bundles = _Bundles(candidates, budget)
    caps = budget.caps.ravel()
    plan = _Commitments(bundles, caps)
    committed = plan.packing.starts

    free = ~plan.decided & (bundles.values[:, 0] > 0)
    for item in np.flatnonzero(free).tolist():
        plan.packing.place(item, bundles.years_of(item))
    starts = plan.packing.starts
    worst_first = bundles.worth(starts)

    items = np.flatnonzero(free | plan.movable)
    latest = np.where(plan.movable, np.minimum(bundles.due, bundles.latest), bundles.latest)
    values = np.where(np.arange(bundles.usage.years) <= latest[:, None], bundles.values, -np.inf)
    whole = Knapsack(values, plan.movable, bundles.usage, caps)
    committed[items] = NEVER
    bound = bundles.worth(committed)
    if len(items):
        starts[items], most = _search.optimise(whole.part(items, starts), starts[items], effort)
        bound += most

    rest = Packing(bundles.usage, caps, starts)
    waiting = np.flatnonzero(~plan.decided & (starts == NEVER))
    for item in waiting[free[waiting] | bundles.unknown[waiting]].tolist():
        rest.place(item, bundles.years_of(item))
    starts = rest.starts
    plan.explain(starts, rest.left)
    return Programme(
        start=starts[bundles.of],
        outcome=plan.outcome[bundles.of],
        shortfall=plan.shortfall[bundles.of],
        benefit=bundles.worth(starts),
        bound=bound,
        worst_first=worst_first,
        emergency_shortfall=np.maximum(bundles.emergency_need() - budget.caps, 0),
    )


class _Bundles:
    """The candidates with each tie as one, in the order of their worst members."""

    def __init__(self, candidates: Candidates, budget: Budget) -> None:
        count, years = len(candidates.benefit), budget.caps.shape[1]
        tied = (candidates.tie != NEVER) & ~candidates.emergency
        names = np.where(tied, count + candidates.tie, np.arange(count))
        _names, firsts, inverse = np.unique(names, return_index=True, return_inverse=True)
        self.of = np.unique(firsts[inverse], return_inverse=True)[1]
        self.count = len(firsts)

        self.emergency = np.bincount(self.of, candidates.emergency, self.count) > 0
        self.unknown = np.bincount(self.of, np.isnan(candidates.benefit), self.count) > 0
        benefit = np.bincount(self.of, np.nan_to_num(candidates.benefit), self.count)
        self.values = benefit[:, None] * (1.0 + budget.discount) ** -np.arange(years)
        self.due, self.pin = self._earliest(candidates.due), self._earliest(candidates.pin)
        self.latest = np.full(self.count, years - 1)
        np.minimum.at(self.latest, self.of[candidates.payee], years - 1 - candidates.delay)
        levels: Floats = np.power(1.0 + budget.inflation, np.arange(years))
        self.usage = Usage(self._matrix(candidates, budget.caps), levels)

    def years_of(self, item: int) -> range:
        """In which it may start."""
        pin, end = self.pin[item], self.latest[item] + 1
        return range(end) if pin == NEVER else range(pin, min(pin + 1, end))

    def worth(self, starts: Ints) -> float:
        items = np.flatnonzero(starts != NEVER)
        return float(self.values[items, starts[items]].sum())

    def emergency_need(self) -> Ints:
        at_once = np.where(self.emergency & (self.pin <= 0), 0, NEVER)
        return self.usage.of(at_once).reshape(-1, self.usage.years)

    def _earliest(self, years: Ints) -> Ints:
        none = np.iinfo(np.int64).max
        earliest = np.full(self.count, none)
        np.minimum.at(earliest, self.of, np.where(years == NEVER, none, years))
        return np.where(earliest == none, NEVER, earliest)

    def _matrix(self, candidates: Candidates, caps: Ints) -> sparse.csc_array:
        years = caps.shape[1]
        matrix = sparse.csc_array((caps.size, self.count * years), dtype=np.int64)
        payment, start = np.nonzero(np.arange(years) + candidates.delay[:, None] < years)
        payee, year = candidates.payee[payment], start + candidates.delay[payment]
        amounts, columns = candidates.amounts[payment, year], self.of[payee] * years + start
        for pool in (np.zeros(len(payee), np.int64), *candidates.pools[payee].T):
            kept = pool != NEVER
            places = ((pool * years + year)[kept], columns[kept])
            matrix += sparse.csc_array((amounts[kept], places), matrix.shape)
        return matrix


class _Commitments:
    """Steps 1 to 3, which go by rule and not by benefit."""

    def __init__(self, bundles: _Bundles, caps: Ints) -> None:
        self.bundles, self.caps, self.packing = bundles, caps, Packing(bundles.usage, caps)
        self.outcome = np.full(bundles.count, Outcome.FUNDED, np.int64)
        self.shortfall = np.zeros(bundles.count, np.int64)
        too_long = np.maximum(bundles.pin, 0) > bundles.latest
        self.outcome[too_long] = Outcome.TOO_LONG
        emergency = bundles.emergency & ~too_long
        pinned = (bundles.pin != NEVER) & ~bundles.emergency & ~too_long
        # A deadline after the plan's last year is for a later plan to meet.
        due = (bundles.due != NEVER) & (bundles.due < bundles.usage.years)
        due &= ~(too_long | emergency | pinned)
        self.decided = too_long | emergency | pinned | due
        self.movable = np.zeros(bundles.count, bool)

        for item in np.flatnonzero(emergency).tolist():
            years = bundles.years_of(item)
            if not self._try(item, years[:1]):
                self._place_late(item, years[1:])
        for item in np.flatnonzero(pinned).tolist():
            if not self._try(item, bundles.years_of(item)):
                self.outcome[item] = Outcome.PIN_OVER_CAP
        self._meet_deadlines(np.flatnonzero(due))

    def explain(self, starts: Ints, left: Ints) -> None:
        """Give a reason and a shortfall to what the later steps did not fund."""
        bundles = self.bundles
        beyond = np.arange(bundles.usage.years) > bundles.latest[:, None]

        def lacking(room: Ints) -> Ints:
            return np.where(beyond, np.iinfo(np.int64).max, bundles.usage.excess(room)).min(axis=1)

        rest = ~self.decided & (starts == NEVER)
        if not rest.any():
            return
        wanted, over_cap = bundles.values[:, 0] > 0, lacking(self.caps)
        self.outcome[rest] = np.select(
            [~wanted & ~bundles.unknown, over_cap > 0, wanted],
            [Outcome.NO_BENEFIT, Outcome.OVER_CAP, Outcome.OUTBID],
            Outcome.BENEFIT_UNKNOWN,
        )[rest]
        self.shortfall[rest] = np.where(over_cap > 0, over_cap, lacking(left))[rest]
        self.shortfall[self.outcome == Outcome.NO_BENEFIT] = 0

    def _meet_deadlines(self, items: Ints) -> None:
        bundles = self.bundles
        items = items[np.argsort(bundles.due[items], kind="stable")]
        in_time = {item: bundles.years_of(item)[: bundles.due[item] + 1] for item in items.tolist()}
        before = self.packing.starts
        missed = [item for item, years in in_time.items() if not self._try(item, years)]
        if missed and self._meet_all(items, before):
            missed = []
        self.movable[items] = True
        self.movable[missed] = False
        if missed:  # what is on time gives way to what is late, as far as its deadline lets it
            for item in items[self.movable[items]][::-1].tolist():
                self.packing.place(item, in_time[item][::-1])
        for item in missed:
            self._place_late(item, bundles.years_of(item)[len(in_time[item]) :])

    def _meet_all(self, items: Ints, starts: Ints) -> bool:
        """Taken one by one they did not all fit. In another order they still may."""
        bundles = self.bundles
        latest = np.minimum(bundles.due, bundles.latest)
        values = np.where(np.arange(bundles.usage.years) <= latest[:, None], 1.0, -np.inf)
        whole = Knapsack(values, np.ones(bundles.count, bool), bundles.usage, self.caps)
        if (found := _search.any_plan(whole.part(items, starts))) is None:
            return False
        starts[items], self.shortfall[items] = found, 0
        self.packing = Packing(bundles.usage, self.caps, starts)
        return True

    def _try(self, item: int, years: range) -> bool:
        if self.packing.place(item, years):
            return True
        self.shortfall[item] = self.packing.shortfall(item, years)
        return False

    def _place_late(self, item: int, years: range) -> None:
        if not self.packing.place(item, years):
            self.outcome[item] = Outcome.NO_MONEY
