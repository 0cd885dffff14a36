"""An approved plan beside the work orders that were made of it."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from planning.budgets import snapshot
from planning.budgets.methods.amounts import dollars
from planning.budgets.models import Plan
from planning.orders.choices import Status


@dataclass
class Progress:
    """Of the work that starts in one year, with all that it costs in later years too."""

    year: int
    candidates: int
    planned: Decimal
    orders: int = 0  # not those that were cancelled
    ordered: Decimal = Decimal(0)  # what was planned for them
    completed: int = 0
    actual: Decimal | None = None  # as recorded, with whatever cancelled work had cost
    #: Actual less planned, of the completed orders that have an actual cost.
    difference: Decimal | None = None
    uncosted: int = 0  # completed, with no actual cost in the plan's currency
    superseded: bool = False  # at every site, by a plan that was approved later
    orderable: bool = False  # some of its work is at a site where the plan still holds


def placements(plan: Plan) -> Any:
    return plan.placements.select_related("order__site", "order__asset__site")


def progress(plan: Plan) -> list[Progress]:
    columns, years = snapshot.candidates(plan).columns, {}
    taken_over, sites = plan.taken_over(), plan.sites.all()
    for year in plan.years:
        costs = columns["cost"][columns["year"] == year]
        years[year] = Progress(year, len(costs), dollars(costs.sum()))
        years[year].superseded = all((site.pk, year) in taken_over for site in sites)
        starting = columns["site_id"][columns["year"] == year].tolist()
        years[year].orderable = any((site, year) not in taken_over for site in starting)
    facts = ("year", "planned", "order__status", "order__currency", "order__actual_cost")
    for year, planned, status, currency, actual in plan.placements.values_list(*facts):
        each, completed = years[year], status == Status.COMPLETED
        each.completed += completed
        if status != Status.CANCELLED:
            each.orders += 1
            each.ordered += planned
        if actual is None or currency != plan.currency:
            each.uncosted += completed
            continue
        each.actual = (each.actual or 0) + actual
        if completed:
            each.difference = (each.difference or 0) + actual - planned
    return list(years.values())
