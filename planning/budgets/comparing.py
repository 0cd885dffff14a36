"""Two plans side by side."""

from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

import numpy as np

from planning.budgets import snapshot
from planning.budgets.models import Plan
from planning.budgets.summary import Summary


@dataclass(frozen=True)
class Year:
    year: int
    amounts: list[Decimal | None]  # of each plan; None: it is not one of its years
    difference: Decimal | None


class Comparison:
    def __init__(self, plan: Plan, other: Plan) -> None:
        self.plans = (plan, other)
        self.summaries = (Summary(plan.solution), Summary(other.solution))

    @property
    def benefits_compare(self) -> bool:
        """Whether both benefits are present values of one kind."""
        one, other = (summary.terms for summary in self.summaries)
        names = ("currency", "start_year", "discount_pct", "inflation_pct", "with_indirect")
        return all(one[name] == other[name] for name in names)

    @property
    def more_benefit(self) -> float | None:
        one, other = (summary.benefit for summary in self.summaries)
        return None if one is None or other is None or not self.benefits_compare else other - one

    def more_spent(self, year: int | None = None) -> Decimal | None:
        """By the other plan. None between two currencies."""
        one, other = self.summaries
        alike = one.currency == other.currency
        return other.total(year=year) - one.total(year=year) if alike else None

    @property
    def years(self) -> list[Year]:
        def amounts(year: int) -> list[Decimal | None]:
            return [
                each.total(year=year) if year in each.years else None for each in self.summaries
            ]

        years = sorted({year for each in self.summaries for year in each.years})
        return [Year(year, amounts(year), self.more_spent(year)) for year in years]

    @cached_property
    def moves(self) -> snapshot.Rows:
        """The candidates that start in another year, or in one plan only: adds `other_year`."""
        one, other = (snapshot.candidates(plan) for plan in self.plans)
        theirs = dict(zip(other.columns["key"], other.columns["year"].tolist(), strict=True))
        only = other.where(~other.among("key", one.columns["key"])).columns
        shared = one.columns.keys() & only.keys()
        both = {name: np.append(one.columns[name], only[name]) for name in sorted(shared)}
        both["other_year"] = np.array([theirs.get(key, 0) for key in both["key"]], np.int64)
        both["year"][len(one) :] = 0
        return snapshot.Rows.of(both).where(both["year"] != both["other_year"])
