"""The work of a plan's job: its needs to arrays, through the solver, to a stored solution."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any

import numpy as np
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from core.jobs import Attempt
from planning.budgets import commitments, parameters, snapshot
from planning.budgets.choices import Reason, Status, Work
from planning.budgets.methods import amounts, programme
from planning.budgets.methods.programme import NEVER, Outcome, Programme
from planning.budgets.models import Plan, Solution
from planning.budgets.needs import projects, repairs, retrofits
from planning.budgets.needs.base import UNKNOWN, Gathering, Line, Need, Place
from planning.retrofits.parameters import TERMS
from ratings.urgency import Urgency
from seismic import standing
from seismic.choices import ANNUAL
from seismic.columnar import Columns

_SOURCES: dict[str, Callable[[Gathering], Iterable[Need]]] = {
    Work.REPAIR: repairs.needs,
    Work.RETROFIT: retrofits.needs,
    Work.PROJECT: projects.needs,
}
_OF_NEED = {"asset_id": int, "benefit": float, "due_year": int} | dict.fromkeys(
    ("key", "work", "account", "doubt", "reason", "title", "urgency", "route"), str
)
_REASONS = np.array(["" if not each else Reason[each.name].value for each in Outcome], object)
# A point of the curve is only rounded from the relaxed plan, unless the problem is this tiny.
_TINY_OPTIONS, _TINY_EFFORT = 120, 0.01


def solve(attempt: Attempt) -> None:
    current = Plan.objects.filter(job=attempt.job, status=Status.DRAFT)
    plan = current.prefetch_related("sites").first()
    if plan is None:
        raise _overtaken()
    gathering = Gathering(plan)
    needs = [need for work in plan.work for need in _SOURCES[work](gathering)]
    # After the needs: work that is ordered meanwhile is then paid for twice, and not never.
    ordered = commitments.against(plan)
    committed = commitments.payments_of(ordered)
    attempt.report(20)

    problem = _Problem(gathering, needs, committed)
    effort = attempt.job.inputs.get("effort", parameters.GROUP.values()["effort"])
    best = programme.solve(problem.candidates, problem.budget, effort)
    points = {1.0: problem.point(best)}
    for done, share in enumerate(parameters.CURVE):
        attempt.report(60 + 35 * done // len(parameters.CURVE))
        points[share] = problem.point(problem.at(share, effort))

    rows, lines = problem.columns(best)
    solution = Solution(plan=plan, terms=plan.terms, method_version=programme.VERSION)
    solution.summary = {
        **{name: getattr(best, name) for name in ("benefit", "bound", "gap", "worst_first")},
        "curve": list(_curve(points)),
        "emergency_shortfall": problem.emergency_shortfall(best),
        "committed": _cells(committed),
        "last_placement": max((each.placement_id for each in ordered), default=0),
        **_totals(rows, lines),
        **_basis(gathering),
    }
    solution.candidates, solution.lines = snapshot.pack(rows), snapshot.pack(lines)
    with attempt.finishing({"plan": plan.pk, "method_version": programme.VERSION}):
        if not current.select_for_update():
            raise _overtaken()
        Solution.objects.filter(plan=plan).delete()
        solution.save()


def _overtaken() -> ValidationError:
    return ValidationError(_("The plan was solved again, saved or deleted in the meantime."))


class _Problem:
    """A plan's needs as the solver takes them. Those with a reason against them are left out."""

    def __init__(
        self, gathering: Gathering, needs: Sequence[Need], committed: Iterable[commitments.Payment]
    ) -> None:
        self.plan = plan = gathering.plan
        self.rows = rows = _candidate_columns(gathering, needs)
        self.lines = lines = _columns([line for need in needs for line in need.lines], Line)
        lines["owner"] = np.repeat(np.arange(len(needs)), [len(need.lines) for need in needs])
        priced = (lines["base"] != UNKNOWN) & (rows["reason"] != Reason.OTHER_CURRENCY)[
            lines["owner"]
        ]
        base, price_years, steps = (lines[name][priced] for name in ("base", "price_year", "step"))
        # An unfunded project's later years may lie beyond the plan's.
        horizon = range(plan.start_year, plan.years.stop + lines["delay"].max(initial=0))
        self.amounts = np.full((len(priced), len(horizon)), UNKNOWN)
        self.amounts[priced] = amounts.escalated(
            base, price_years, steps, horizon, gathering.inflation
        )

        self.open = rows["reason"] == ""
        paid = self.open[lines["owner"]]
        self.pools = [("", ""), *(("account", name) for name in plan.account_caps)]
        self.pools += [("site", site_id) for site_id in plan.site_caps]
        ties = np.unique(rows["tie"][self.open].astype(str), return_inverse=True)[1]
        years = {name: rows[name][self.open] for name in ("due_year", "pin")}
        pin = years["pin"] - plan.start_year
        self.candidates = programme.Candidates(
            benefit=rows["benefit"][self.open],
            emergency=rows["urgency"][self.open] == Urgency.EMERGENCY,
            due=np.where(years["due_year"], np.maximum(years["due_year"] - plan.start_year, 0), -1),
            pin=np.where(years["pin"], np.where(pin < 0, len(plan.years), pin), NEVER),
            tie=np.where(rows["tie"][self.open] == "", NEVER, ties),
            pools=np.column_stack(
                [self._pool("account", "account"), self._pool("site", "site_id")]
            ),
            payee=(np.cumsum(self.open) - 1)[lines["owner"][paid]],
            delay=lines["delay"][paid],
            amounts=self.amounts[paid, : len(plan.years)],
        )
        caps = [
            [
                amounts.cents(Decimal(own or whole))
                for own, whole in zip(row, plan.caps, strict=True)
            ]
            for row in (plan.caps, *plan.account_caps.values(), *plan.site_caps.values())
        ]
        rates = (plan.discount_pct / 100, plan.inflation_pct / 100)
        sums = commitments.by_cap(committed)
        taken = [[sums[name, year] for year in plan.years] for _kind, name in self.pools]
        self.budget = programme.Budget(np.array(caps, np.int64), *rates, np.array(taken, np.int64))

    def at(self, share: float, effort: float) -> Programme:
        """A quick plan for a share of every cap."""
        budget = replace(self.budget, caps=(self.budget.caps * share).astype(np.int64))
        tiny = self.open.sum() * len(self.plan.years) <= _TINY_OPTIONS
        return programme.solve(self.candidates, budget, min(effort, _TINY_EFFORT * tiny))

    def point(self, found: Programme) -> dict[str, Any]:
        given = self.candidates
        paid = np.flatnonzero(found.start[given.payee] != NEVER)
        years = found.start[given.payee[paid]] + given.delay[paid]
        return {
            "benefit": found.benefit,
            "spent": int(given.amounts[paid, years].sum()),
            "funded": int((found.start != NEVER).sum()),
            "benefit_unknown": int(np.isnan(given.benefit[found.start != NEVER]).sum()),
            "urgent_unfunded": int((found.outcome == Outcome.NO_MONEY).sum()),
        }

    def emergency_shortfall(self, found: Programme) -> list[list[Any]]:
        """Each cap that is too small: its kind, its name and what it lacks."""
        short = dict(zip(self.pools, found.emergency_shortfall[:, 0].tolist(), strict=True))
        own = [self.plan.caps, *self.plan.account_caps.values(), *self.plan.site_caps.values()]
        capped = (pool for pool, caps in zip(self.pools, own, strict=True) if caps[0] is not None)
        return [[*pool, short[pool]] for pool in capped if short[pool]]

    def columns(self, found: Programme) -> tuple[Columns, Columns]:
        """The candidates and their lines, with what became of each."""
        rows, lines, first = dict(self.rows), dict(self.lines), self.plan.start_year
        count, owner = len(self.open), lines["owner"]
        start, rows["shortfall"] = np.full(count, NEVER), np.zeros(count, np.int64)
        start[self.open], rows["shortfall"][self.open] = found.start, found.shortfall
        rows["shortfall_year"] = np.zeros(count, np.int64)
        rows["shortfall_year"][self.open] = (first + found.shortfall_start) * (found.shortfall > 0)
        rows["reason"] = rows["reason"].copy()
        rows["reason"][self.open] = _REASONS[found.outcome]
        funded, wait = start != NEVER, np.maximum(start, 0)  # the unfunded as if started at once
        rows["year"] = np.where(funded, first + start, 0)
        rows["benefit"] = rows["benefit"] * (1 + self.budget.discount) ** -wait.astype(float)
        rows["late"] = (rows["due_year"] > 0) & (rows["year"] > np.maximum(rows["due_year"], first))

        lines["amount"] = self.amounts[np.arange(len(owner)), wait[owner] + lines["delay"]]
        lines["year"] = np.where(funded[owner], rows["year"][owner] + lines["delay"], 0)
        rows["cost"] = np.zeros(count, np.int64)
        np.add.at(rows["cost"], owner, lines["amount"])
        rows["cost"] = np.maximum(rows["cost"], UNKNOWN)
        yearly = (1 + self.budget.discount) * (1 + self.budget.inflation)
        present = lines["amount"] / amounts.DOLLAR / yearly ** (wait[owner] + lines["delay"])
        # By more than the rounding of its lines.
        least_cost = np.bincount(owner, present - lines["step"] / amounts.DOLLAR, count)
        rows["below_cost"] = funded & (rows["benefit"] < least_cost)

        order = np.lexsort((rows["year"], ~funded))
        lines["owner"] = np.argsort(order)[owner]
        by_owner = np.argsort(lines["owner"], kind="stable")
        return (
            {name: values[order] for name, values in rows.items()},
            {name: values[by_owner] for name, values in lines.items()},
        )

    def _pool(self, kind: str, column: str) -> Any:
        rows = {name: row for row, (of, name) in enumerate(self.pools) if of == kind}
        names = self.rows[column][self.open].tolist()
        return np.array([rows.get(str(name), NEVER) for name in names], np.int64)


def _candidate_columns(gathering: Gathering, needs: Sequence[Need]) -> Columns:
    rows = {
        name: _array([getattr(need, name) for need in needs], kind)
        for name, kind in _OF_NEED.items()
    }
    rows |= _columns([gathering.places[need.asset_id] for need in needs], Place)
    decided = [gathering.plan.decisions.get(need.key, {}) for need in needs]
    rows["pin"] = _array([each.get("pin", 0) for each in decided], int)
    rows["tie"] = _array([each.get("tie", "") for each in decided], str)
    excluded = _array([each.get("excluded", False) for each in decided], bool)
    rows["reason"][excluded & (rows["reason"] == "")] = Reason.EXCLUDED.value
    rows["duration"] = _array([need.lines[-1].delay + 1 for need in needs], int)
    rows["defects"] = _array([len(n.lines) * (n.work == Work.REPAIR) for n in needs], int)
    marked = [any(line.pricing == "placeholder" for line in need.lines) for need in needs]
    rows["placeholder"] = _array(marked, bool)
    return rows


def _columns(records: Sequence[Any], of: Any) -> Columns:
    """Named tuples as arrays."""
    cells = list(zip(*records, strict=True)) or [()] * len(of._fields)
    typed = zip(of.__annotations__.items(), cells, strict=True)
    return {name: _array(values, kind) for (name, kind), values in typed}


def _array(values: Sequence[Any], kind: type) -> Any:
    return np.array([*map(str, values)], object) if kind is str else np.array(values, kind)


def _curve(points: dict[float, dict[str, Any]]) -> Iterator[dict[str, Any]]:
    """More money can always buy the same plan again, if that left nothing urgent out."""
    last: dict[str, Any] = {}
    for share, point in sorted(points.items()):
        worse = share > 1 and point["benefit"] < last["benefit"] and not last["urgent_unfunded"]
        last = last if worse else point
        yield {"share": share, **last}


def _cells(payments: Iterable[Sequence[Any]]) -> list[list[Any]]:
    """Summed by site, type of work, account and year."""
    cells: Counter[tuple[Any, ...]] = Counter()
    for *key, amount in payments:
        cells[*key] += amount
    return [[*key, amount] for key, amount in sorted(cells.items())]


def _totals(rows: Columns, lines: Columns) -> dict[str, Any]:
    funded, paid = rows["year"] > 0, lines["year"] > 0
    owners = lines["owner"][paid]
    keys = (*(rows[name][owners] for name in ("site_id", "work", "account")), lines["year"][paid])
    payments = zip(*(each.tolist() for each in (*keys, lines["amount"][paid])), strict=True)
    emergency = rows["urgency"] == Urgency.EMERGENCY
    counted = {
        "candidates": np.ones(len(funded), bool),
        "funded": funded,
        "late": rows["late"],
        "emergencies_late": emergency & rows["late"],
        "emergencies_unfunded": emergency & ~funded & (rows["reason"] != Reason.UNPRICED),
        "emergencies_unpriced": emergency & (rows["reason"] == Reason.UNPRICED),
        "benefit_unknown": funded & np.isnan(rows["benefit"]),
        "below_cost": rows["below_cost"],
        "synthetic": funded & rows["synthetic"],
        "any_synthetic": rows["synthetic"],
        "placeholder_lines": paid & (lines["pricing"] == "placeholder"),
    }
    reasons = {reason: rows["cost"][rows["reason"] == reason] for reason in Reason.values}
    return {
        "cells": _cells(payments),
        "counts": {name: int(flags.sum()) for name, flags in counted.items()},
        "unfunded": [
            [reason, len(costs), UNKNOWN if UNKNOWN in costs else sum(costs.tolist())]
            for reason, costs in reasons.items()
            if len(costs)
        ],
    }


def _basis(gathering: Gathering) -> dict[str, Any]:
    """What the result rests on, as it was."""
    sites, seismic = gathering.sites, Work.RETROFIT in gathering.plan.work
    return {
        "sites": [[s.pk, s.code, s.name, s.synthetic, s.credit] for s in sites],
        "left_out": gathering.left_out,
        "stale_losses": seismic and bool(standing.current(ANNUAL, sites).stale),
        "retrofit_per_year": parameters.GROUP.values()["retrofit_per_year"],
        **{name: TERMS.values()[name] for name in ("indirect", "benefit_years")},
    }
