from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django.db.models import Exists, OuterRef

from core.access import OPERATOR, Actor
from core.models import Site
from planning.budgets import commitments
from planning.budgets.choices import Status, Work
from planning.budgets.methods.amounts import dollars
from planning.budgets.models import Allocation, Plan, Project, Solution
from planning.budgets.summary import Summary
from seismic import columnar

#: With what a page shows of each, but not the columns of its solution.
PLANS = (
    Plan.objects.with_standing()
    .select_related("solution", "job", "created_by", "approved_by")
    .defer("solution__candidates", "solution__lines")
    .prefetch_related("sites")
)
_OF_A_HOLDER = ("name", "currency", "start_year", "caps")
PROJECTS = Project.objects.select_related("asset__site")


def summary_of(plan: Plan) -> Summary | None:
    """None until a solve has finished."""
    return Summary(plan.solution) if hasattr(plan, "solution") else None


def funded_defects(plan: Plan) -> Mapping[int, int]:
    """The calendar year in which the plan repairs each defect, by the defect's id."""
    stored = Solution.objects.filter(plan=plan).values_list("lines", flat=True).first()
    if stored is None:
        return {}
    lines = columnar.unpack(stored, ("defect_id", "year"))
    funded = (lines["defect_id"] > 0) & (lines["year"] > 0)
    return dict(
        zip(lines["defect_id"][funded].tolist(), lines["year"][funded].tolist(), strict=True)
    )


@dataclass
class Funding:
    """What approved plans give to some sites in one year, in the money of that year."""

    year: int
    currency: str
    amount: Decimal
    repairs: Decimal  # the part of `amount` that is for repairs
    plans: list[tuple[str, str]]  # the name and the URL of each
    committed: Decimal = Decimal(0)  # the part of `amount` that earlier plans have ordered


def in_force(sites: Iterable[Site], actor: Actor = OPERATOR) -> list[Funding]:
    """By year, then currency. Of the plans that cover a site in a year, the last approved holds.

    What the others have ordered there is added. A plan that `actor` may not open counts, but
    is not named.
    """
    visible = Plan.objects.visible_to(actor).filter(pk=OuterRef("plan"))
    allocations: Any = (
        Allocation.objects.filter(site__in=sites, plan__status=Status.APPROVED)
        .select_related("plan")
        .only("site", "year", "amount", "repairs", *(f"plan__{name}" for name in _OF_A_HOLDER))
        .annotate(visible=Exists(visible))
        .order_by("plan__approved_at", "plan")
    )
    totals: dict[tuple[int, str], Funding] = {}
    holders = {(each.site_id, each.year): each for each in allocations}
    for each in holders.values():
        key = (each.year, each.plan.currency)
        total = totals.setdefault(key, Funding(*key, Decimal(0), Decimal(0), []))
        total.amount += each.amount
        total.repairs += each.repairs
        link = (each.plan.name, each.plan.get_absolute_url())
        if each.visible and link not in total.plans:
            total.plans.append(link)
    for plan in {each.plan for each in holders.values()}:
        for paid in commitments.beside(plan):
            if (paid.site_id, paid.year) in holders:
                total, amount = totals[paid.year, plan.currency], dollars(paid.amount)
                total.amount += amount
                total.committed += amount
                total.repairs += amount * (paid.work == Work.REPAIR)
    return [totals[key] for key in sorted(totals)]
