from collections.abc import Iterable, Iterator
from dataclasses import asdict
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from assets.tables import columns as register
from core.access import Action
from core.tables import loading
from core.tables.cells import DOLLARS, Choice, Column, Money
from core.tables.exporting import Selection
from core.tables.writer import Sheet
from planning.budgets import following, tables, wording
from planning.budgets.choices import Standing, Status
from planning.budgets.filters import PlanFilters
from planning.budgets.models import Plan
from planning.budgets.queries import PLANS, summary_of
from planning.orders.choices import Status as OrderStatus


def _money(name: str, label: Any) -> Column:
    return Column(name, label, Money(DOLLARS), number_format="#,##0")


_PLAN = (Column("plan", _("Budget plan")), Column("name", _("Name")))
_STANDING = Column("status", _("Status"), Choice(Standing.choices))
_STARTS, _CANDIDATES = Column("year", _("Starts in")), Column("candidates", _("Candidates"))
_PLANNED, _ACTUAL = _money("planned", _("Planned spending")), _money("actual", _("Actual cost"))
_REMARKS = Column("remarks", _("Remarks"))
_PLANS = (
    *(*_PLAN, _STANDING, Column("sites", _("Sites")), Column("start_year", _("First year"))),
    *(Column("years", _("Number of years")), tables.CURRENCY),
    *(_money("caps", _("All caps together")), _money("committed", _("Already committed"))),
    *(_PLANNED, _money("benefit", _("Benefit (present value)")), Column("funded", _("Funded"))),
    *(_CANDIDATES, Column("solved_on", _("Records as of")), _REMARKS),
)
_YEARS = (
    *(*_PLAN, _STANDING, _STARTS, tables.CURRENCY, _PLANNED),
    *(_money("ordered", _("Of which ordered")), _CANDIDATES, Column("orders", _("Work orders"))),
    *(Column("completed", pgettext_lazy("work order", "Completed")), _ACTUAL),
    *(_money("difference", _("Difference")), Column("uncosted", _("With no actual cost"))),
    _REMARKS,
)
_ORDERS = (
    *(*_PLAN, _STARTS, Column("order", _("Work order")), loading.SITE, register.ASSET),
    *(tables.TITLE, Column("status", _("Status"), Choice(OrderStatus.choices))),
    *(_PLANNED, tables.CURRENCY, _ACTUAL),
    Column("actual_currency", _("Currency of the actual cost")),
    *(Column("actual_price_year", _("Price year")), register.SYNTHETIC),
)


def plans(selection: Selection) -> list[Sheet]:
    return [Sheet(_("Budget plans"), _PLANS, map(_plan, _chosen(selection)))]


def costs(selection: Selection) -> list[Sheet]:
    """Of every saved plan, or of the one that the filter `plan` names: by year, then by order."""
    chosen = _chosen(selection).exclude(status=Status.DRAFT)
    if (pk := forms.IntegerField(required=False).clean(selection.filters.get("plan"))) is not None:
        chosen = chosen.filter(pk=pk)
        if not chosen:
            raise ValidationError({"plan": _("There is no such saved plan that you can export.")})
    return [
        Sheet(_("Planned and actual cost"), _YEARS, _years(chosen)),
        Sheet(_("Work orders"), _ORDERS, _orders(chosen)),
    ]


def _chosen(selection: Selection) -> Any:
    at_sites = Plan.objects.filter(sites__in=selection.sites())
    allowed = PLANS.visible_to(selection.actor, Action.EXPORT).filter(pk__in=at_sites)
    return selection.narrow(allowed, PlanFilters)


def _named(plan: Plan) -> dict[str, Any]:
    return {"plan": plan.pk, "name": plan.name, "status": plan.standing, "currency": plan.currency}


def _plan(plan: Plan) -> dict[str, Any]:
    row = dict.fromkeys(column.name for column in _PLANS) | _named(plan)
    row |= {"start_year": plan.start_year, "years": len(plan.caps)}
    row["sites"] = " ".join(site.code for site in plan.sites.all())
    if summary := summary_of(plan):
        whole = summary.whole
        row |= {"caps": whole.cap, "committed": whole.committed, "planned": whole.amount}
        row |= {name: summary.counts[name] for name in ("funded", "candidates")}
        row["benefit"] = summary.benefit
        row["solved_on"] = timezone.localdate(summary.solution.solved_at)
        row["remarks"] = " · ".join(wording.marks(plan, summary))
    return row


def _years(chosen: Iterable[Plan]) -> Iterator[dict[str, Any]]:
    for plan in chosen:
        shared = _named(plan) | {"remarks": _plan(plan)["remarks"]}
        yield from (shared | asdict(year) for year in following.progress(plan))


def _orders(chosen: Iterable[Plan]) -> Iterator[dict[str, Any]]:
    for plan in chosen:
        for placed in following.placements(plan):
            order = placed.order
            yield _named(plan) | {
                "year": placed.year,
                "order": order.code,
                "site": order.site.code,
                "asset": order.asset.code,
                "title": order.title,
                "status": order.status,
                "planned": placed.planned,
                "actual": order.actual_cost,
                "actual_currency": None if order.actual_cost is None else order.currency,
                "actual_price_year": order.actual_price_year,
                "synthetic": order.asset.is_synthetic,
            }
