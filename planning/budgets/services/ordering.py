"""An approved plan's work to work orders, a year at a time. Nothing is ordered twice."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Q
from django.utils.translation import gettext as _

from assets.models import Asset
from core.access import Action, Actor
from core.models import this_year
from inspections.queries import open_defects
from inspections.services import conditions
from planning.budgets import commitments, snapshot, wording
from planning.budgets.choices import Status, Work
from planning.budgets.methods.amounts import dollars
from planning.budgets.models import Placement, Plan
from planning.budgets.services import plans
from planning.orders.choices import Measure, Outcome
from planning.orders.choices import Status as OrderStatus
from planning.orders.models import OrderLine, WorkOrder
from planning.orders.services import lines, orders

AT_ONCE = 200  # orders in one transaction, which holds up the other writers
_FARTHEST_DATE = 10  # years ahead, for a work order's dates


@dataclass
class Ordered:
    made: list[WorkOrder] = field(default_factory=list)
    earlier: int = 0  # candidates that some plan has ordered already
    lapsed: int = 0  # their defects are closed or in other orders, or the asset is retired
    superseded: int = 0  # a plan that was approved later has their site and year
    over_cap: int = 0  # other plans' orders have taken their money since the solve
    waiting: int = 0  # for the next call


@transaction.atomic
def order(actor: Actor, plan: Plan, year: int) -> Ordered:
    """One order for each candidate that starts in this year, `AT_ONCE` at most."""
    plan = plans.hold(actor, plan, Action.ORDER_WORK, Status.APPROVED)
    if year not in plan.years:
        cause = _("Choose a year from %(first)d to %(last)d.")
        raise ValidationError({"year": cause % {"first": plan.years[0], "last": plan.years[-1]}})
    sites, rows = list(plan.sites.all()), snapshot.candidates(plan)
    rows = rows.where(rows.columns["year"] == year)
    # Another plan may be ordering the same work.
    conditions.lock_assets(set(rows.columns["asset_id"].tolist()))

    live = Placement.objects.filter(order__site__in=sites)
    live = live.exclude(order__status=OrderStatus.CANCELLED)
    # A repair's key comes round again with the asset's next defects, so its defects decide.
    live = live.filter(Q(plan=plan) | ~Q(key__startswith=Work.REPAIR))
    placed = set(live.values_list("key", flat=True))
    taken_over = plan.taken_over()
    retired = Asset.objects.filter(site__in=sites).exclude(retired_on=None)
    gone, defects = set(retired.values_list("pk", flat=True)), _free_defects(plan, year)

    room = commitments.Room(plan, commitments.payments_of(commitments.against(plan)))
    lump_sums = commitments.schedules(plan, rows.columns["key"][~rows.among("work", [Work.REPAIR])])

    result = Ordered()
    for row in rows:
        repairs = commitments.for_repairs(row["site_id"], year, sum(defects[row["key"]].values()))
        if row["key"] in placed:
            result.earlier += 1
        elif (row["site_id"], year) in taken_over:
            result.superseded += 1
        elif row["asset_id"] in gone or (row["work"] == Work.REPAIR and not defects[row["key"]]):
            result.lapsed += 1
        elif len(result.made) == AT_ONCE:
            result.waiting += 1
        elif not room.take(lump_sums.get(row["key"], repairs)):
            result.over_cap += 1
        else:
            result.made.append(_place(actor, plan, row, defects[row["key"]]))
    return result


def _free_defects(plan: Plan, year: int) -> Mapping[str, dict[int, int]]:
    """The amounts of this year's defects that are still open and in no order, by candidate."""
    defects = open_defects().filter(asset__site__in=plan.sites.all())
    free = set(defects.exclude(order_lines__outcome=Outcome.TO_DO).values_list("pk", flat=True))
    stored = snapshot.lines(plan)
    found: dict[str, dict[int, int]] = defaultdict(dict)
    for line in stored.where((stored.columns["year"] == year) & stored.among("defect_id", free)):
        found[line["key"]][line["defect_id"]] = line["amount"]
    return found


def _place(actor: Actor, plan: Plan, row: Mapping[str, Any], defects: dict[int, int]) -> WorkOrder:
    if defects:
        [made] = orders.order_defects(actor, list(open_defects().filter(pk__in=[*defects]))).made
    else:
        asset = Asset.objects.select_related("site").get(pk=row["asset_id"])
        made = WorkOrder(asset=asset, currency=plan.currency, price_year=row["year"])
    made.title = wording.title(row)
    made.notes = _("From the budget plan for %(year)d.") % {"year": row["year"]}
    if (end := row["year"] + row["duration"] - 1) <= this_year() + _FARTHEST_DATE:
        made.planned_end = date(end, 12, 31)
    made = orders.save(actor, made)
    cost = dollars(sum(defects.values()) if defects else row["cost"])
    if not defects:
        lump_sum = {"measure": Measure.LUMP_SUM, "unit_price": cost}
        lines.save(actor, OrderLine(order=made, description=made.title, **lump_sum))
    Placement.objects.create(plan=plan, key=row["key"], order=made, year=row["year"], planned=cost)
    return made
