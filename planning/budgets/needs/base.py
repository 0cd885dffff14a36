from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from math import nan
from typing import Any, NamedTuple

from assets.models import Asset
from planning.budgets.methods import amounts
from planning.budgets.models import Placement, Plan
from planning.methods import escalation
from planning.orders.choices import Measure, Status

UNKNOWN = -1  # an amount in cents


class Line(NamedTuple):
    """One defect's repair, or one year's part of a lump sum."""

    base: int  # cents, in the prices of `price_year`
    price_year: int
    quantity: float
    measure: str
    unit_price: float
    step: int = amounts.DOLLAR  # to which it is rounded
    delay: int = 0  # years after the start
    defect_id: int = 0
    code: str = ""  # the component's; blank for the whole asset
    defect: str = ""
    treatment: str = ""
    pricing: str = "own"


@dataclass(slots=True)
class Need:
    key: str  # the same from one solve to the next, so that a planner's decision can hold
    work: str
    account: str
    asset_id: int
    lines: list[Line]
    benefit: float = nan  # its present value if it starts in the first year, in that year's money
    doubt: str = ""
    reason: str = ""  # set if it cannot be a candidate at all
    title: str = ""
    urgency: str = ""
    due_year: int = 0
    route: str = ""


class Place(NamedTuple):
    site_id: int
    site: str
    asset: str
    asset_name: str
    synthetic: bool


@dataclass
class Gathering:
    """What the three sources share."""

    plan: Plan
    left_out: Counter[str] = field(default_factory=Counter)  # how many, by why

    @cached_property
    def sites(self) -> list[Any]:
        return list(self.plan.sites.all())

    @cached_property
    def places(self) -> Mapping[int, Place]:
        """Of the assets in service. One that is added while the plan is read is left out."""
        sites = {site.pk: site for site in self.sites}
        assets = Asset.objects.in_service().filter(site__in=self.sites).order_by()
        return {
            pk: Place(at, sites[at].code, code, name, own or sites[at].synthetic)
            for pk, at, code, name, own in assets.values_list(
                "pk", "site", "code", "name", "synthetic"
            )
        }

    @cached_property
    def ordered(self) -> set[str]:
        """The keys of the work that any plan has turned into a work order."""
        live = Placement.objects.filter(order__site__in=self.sites)
        return set(live.exclude(order__status=Status.CANCELLED).values_list("key", flat=True))

    @property
    def inflation(self) -> Decimal:
        return Decimal(str(self.plan.inflation_pct)) / 100

    def to_first_year(self, price_year: int) -> float:
        return float(escalation.factor(price_year, self.plan.start_year, self.inflation))

    def duration(self, key: str, usual: int) -> int:
        return self.plan.decisions.get(key, {}).get("duration", usual)


def lump_sum(cost: int, price_year: int, years: int, step: int, pricing: str) -> list[Line]:
    return [
        Line(part, price_year, 1, Measure.LUMP_SUM, part / 100, step, delay, pricing=pricing)
        for delay, part in enumerate(amounts.instalments(cost, years, step))
    ]
