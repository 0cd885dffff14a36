"""Work orders that no plan made. They may be paid from other money, so no cap counts them."""

from dataclasses import dataclass
from decimal import Decimal

from django.db.models import Value
from django.db.models.functions import Coalesce, ExtractYear
from django.utils import timezone

from planning.budgets.models import Plan
from planning.orders.choices import LIVE, Status
from planning.orders.queries import estimated_orders


@dataclass
class Unplanned:
    year: int
    currency: str
    orders: int = 0
    amount: Decimal = Decimal(0)
    unpriced: int = 0  # orders whose cost is not all in `amount`


def beside(plan: Plan) -> list[Unplanned]:
    """At the plan's sites, by the year in which they start; with no date, that is this year.

    An order counts at its estimate until it is completed or cancelled with an actual cost.
    """
    starts = Coalesce(
        "started_on", "completed_on", "planned_start", "planned_end", Value(timezone.localdate())
    )
    orders = (
        estimated_orders()
        .annotate(year=ExtractYear(starts))
        .filter(site__in=plan.sites.all(), placement=None, year__in=plan.years)
        .exclude(status=Status.CANCELLED, actual_cost=None)
        .values_list("year", "currency", "status", "actual_cost", "estimated_cost", "unpriced")
    )
    found: dict[tuple[int, str], Unplanned] = {}
    for year, currency, status, actual, estimate, unpriced_lines in orders:
        total = found.setdefault((year, currency), Unplanned(year, currency))
        total.orders += 1
        if status not in LIVE and actual is not None:
            total.amount += actual
        else:
            total.amount += estimate or 0
            total.unpriced += bool(unpriced_lines or estimate is None)
    return [found[key] for key in sorted(found)]
