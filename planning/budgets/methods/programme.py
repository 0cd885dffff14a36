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

VERSION = 2


class Outcome(IntEnum):
    FUNDED = 0
    NO_MONEY = 1  # an emergency, or work with a deadline
    PIN_OVER_CAP = 2
    OVER_CAP = 3  # even with nothing else funded
    TOO_LONG = 4
    OUTBID = 5
    BENEFIT_UNKNOWN = 6
    NO_BENEFIT = 7
    CROWDED_OUT = 8  # by money that is committed, and by steps 1 to 3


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
    committed: Ints | int = 0  # (pools, years): what is spent already

    @property
    def room(self) -> Ints:
        """Below zero where a cap is overdrawn."""
        return self.caps - self.committed


@dataclass(frozen=True, eq=False)
class Programme:
    start: Ints  # (n,): NEVER if it is not funded
    outcome: Ints  # (n,)
    #: (n,): the least to add to the caps for it to start on time, with all funded work kept as it
    #: is. A tie's is for all of it.
    shortfall: Ints
    shortfall_start: Ints  # (n,): the start that this money would allow; NEVER with no shortfall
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
    caps = np.maximum(budget.room, 0).ravel()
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
    plan.explain(starts, budget.caps.ravel())
    shortfall, shortfall_start = plan.shortfalls(starts, budget.room.ravel())
    need = bundles.emergency_need()
    return Programme(
        start=starts[bundles.of],
        outcome=plan.outcome[bundles.of],
        shortfall=shortfall[bundles.of],
        shortfall_start=shortfall_start[bundles.of],
        benefit=bundles.worth(starts),
        bound=bound,
        worst_first=worst_first,
        emergency_shortfall=np.where(need > 0, np.maximum(need - budget.room, 0), 0),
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
            self._place(item, bundles.years_of(item))
        for item in np.flatnonzero(pinned).tolist():
            if not self.packing.place(item, bundles.years_of(item)):
                self.outcome[item] = Outcome.PIN_OVER_CAP
        self._meet_deadlines(np.flatnonzero(due))

    def explain(self, starts: Ints, whole_caps: Ints) -> None:
        """Give a reason to what the later steps did not fund."""
        bundles = self.bundles
        beyond = np.arange(bundles.usage.years) > bundles.latest[:, None]

        def too_large(room: Ints) -> Flags:
            return np.asarray((beyond | (bundles.usage.excess(room) > 0)).all(axis=1))

        rest = ~self.decided & (starts == NEVER)
        if not rest.any():
            return
        wanted = bundles.values[:, 0] > 0
        by_rule = bundles.usage.of(np.where(self.decided, starts, NEVER))
        reasons = {
            Outcome.NO_BENEFIT: ~wanted & ~bundles.unknown,
            Outcome.OVER_CAP: too_large(whole_caps),
            Outcome.BENEFIT_UNKNOWN: ~wanted,
            Outcome.CROWDED_OUT: too_large(self.caps - by_rule),
        }
        self.outcome[rest] = np.select([*reasons.values()], [*reasons], Outcome.OUTBID)[rest]

    def shortfalls(self, starts: Ints, room: Ints) -> tuple[Ints, Ints]:
        """Of what is late, or unfunded for want of money; with the starts that they are for."""
        bundles = self.bundles
        due = np.where(bundles.due == NEVER, bundles.latest, bundles.due)
        last = np.where(bundles.emergency, 0, np.minimum(due, bundles.latest))
        first, last = np.maximum(bundles.pin, 0), np.where(bundles.pin == NEVER, last, bundles.pin)
        for_money = ~np.isin(self.outcome, (Outcome.TOO_LONG, Outcome.NO_BENEFIT))
        items = np.flatnonzero(for_money & ((starts == NEVER) | (starts > last)))
        amounts, best = np.zeros(bundles.count, np.int64), np.full(bundles.count, NEVER)
        if len(items):
            years = np.arange(bundles.usage.years)
            allowed = (first[items, None] <= years) & (years <= last[items, None])
            lacking = bundles.usage.lacking(items, starts, room)
            lacking[~allowed] = np.iinfo(np.int64).max
            amounts[items], best[items] = lacking.min(axis=1), lacking.argmin(axis=1)
        return amounts, np.where(amounts > 0, best, NEVER)

    def _meet_deadlines(self, items: Ints) -> None:
        bundles = self.bundles
        items = items[np.argsort(bundles.due[items], kind="stable")]
        in_time = {item: bundles.years_of(item)[: bundles.due[item] + 1] for item in items.tolist()}
        before = self.packing.starts
        missed = [item for item, years in in_time.items() if not self.packing.place(item, years)]
        if missed and self._meet_all(items, before):
            missed = []
        self.movable[items] = True
        self.movable[missed] = False
        if missed:  # what is on time gives way to what is late, as far as its deadline lets it
            for item in items[self.movable[items]][::-1].tolist():
                self.packing.place(item, in_time[item][::-1])
        for item in missed:
            self._place(item, bundles.years_of(item)[len(in_time[item]) :])

    def _meet_all(self, items: Ints, starts: Ints) -> bool:
        """Taken one by one they did not all fit. In another order they still may."""
        bundles = self.bundles
        latest = np.minimum(bundles.due, bundles.latest)
        values = np.where(np.arange(bundles.usage.years) <= latest[:, None], 1.0, -np.inf)
        whole = Knapsack(values, np.ones(bundles.count, bool), bundles.usage, self.caps)
        if (found := _search.any_plan(whole.part(items, starts))) is None:
            return False
        starts[items] = found
        self.packing = Packing(bundles.usage, self.caps, starts)
        return True

    def _place(self, item: int, years: range) -> None:
        if not self.packing.place(item, years):
            self.outcome[item] = Outcome.NO_MONEY
