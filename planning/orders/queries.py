from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django.db.models import Count, F, OuterRef, Q, QuerySet, Subquery, Sum
from django.db.models.functions import Coalesce

from assets.models import Asset
from inspections.models import Photo
from inspections.queries import open_defects
from planning.orders.choices import Outcome, Status
from planning.orders.models import OrderLine, WorkOrder

ORDERS = WorkOrder.objects.select_related("site", "asset__site")
_DEFECTS = ("defect__asset", "defect__latest__component__unit__asset__site")
_FINDINGS = ("defect__latest", "finding", "seen_again")
LINES = OrderLine.objects.select_related(
    *("order__site", "order__asset__site", "finding__component__unit__asset__site"),
    *_DEFECTS,
    *(f"{finding}__inspection" for finding in _FINDINGS),
).prefetch_related("finding__tracked_as", "seen_again__tracked_as")

# What was left out is in no estimate, so that the estimate and the actual cost are of one work.
_COUNTED = ~Q(outcome=Outcome.LEFT_OUT)
_COUNTS = {
    "line_count": Count("pk"),
    "unpriced": Count("pk", filter=Q(cost=None)),
    "placeholders": Count("pk", filter=Q(unit_price=None, book_price=None, cost__isnull=False)),
}


def lines_of(order: WorkOrder) -> Any:
    return LINES.filter(order=order)


def lines_to_do() -> Any:
    """The lines of live orders. Each defect has one at most."""
    return OrderLine.objects.filter(outcome=Outcome.TO_DO).select_related("order__site")


def unordered_defects(asset: Asset) -> Any:
    defects = open_defects().filter(asset=asset).exclude(order_lines__outcome=Outcome.TO_DO)
    return defects.order_by("latest__component__unit__code", "latest__component__code", "id")


def estimated_orders() -> Any:
    """Adds `line_count`, `unpriced`, `placeholders` and `estimated_cost` (None: none priced)."""
    lines = OrderLine.objects.filter(_COUNTED, order=OuterRef("pk")).order_by().values("order")

    def of_lines(aggregate: Any) -> Subquery:
        return Subquery(lines.annotate(value=aggregate).values("value"))

    counts = {name: Coalesce(of_lines(count), 0) for name, count in _COUNTS.items()}
    return ORDERS.annotate(estimated_cost=of_lines(Sum("cost")), **counts)


@dataclass(frozen=True)
class Estimated:
    currency: str
    price_year: int
    estimated_cost: Decimal | None
    line_count: int
    unpriced: int
    placeholders: int
    synthetic: int  # orders


@dataclass(frozen=True)
class Spent:
    currency: str
    price_year: int
    actual_cost: Decimal
    orders: int
    synthetic: int


@dataclass(frozen=True)
class Totals:
    """One sum for each currency and price year: amounts in different money are never added."""

    estimated: list[Estimated]  # of all but the cancelled orders
    spent: list[Spent]
    without_actual_cost: int  # completed orders


def totals(orders: QuerySet[WorkOrder]) -> Totals:
    chosen = WorkOrder.objects.filter(pk__in=orders.order_by().values("pk"))
    made_up = Q(asset__synthetic=True) | Q(site__synthetic=True)
    lines = OrderLine.objects.filter(_COUNTED, order__in=chosen.exclude(status=Status.CANCELLED))
    money = lines.values(currency=F("order__currency"), price_year=F("order__price_year"))
    estimated: Any = money.order_by("currency", "price_year").annotate(
        estimated_cost=Sum("cost"),
        synthetic=Count("order", distinct=True, filter=Q(order__in=chosen.filter(made_up))),
        **_COUNTS,
    )
    paid = chosen.exclude(actual_cost=None).values_list("currency", "actual_price_year")
    spent: Any = paid.order_by("currency", "actual_price_year").annotate(
        Sum("actual_cost"), orders=Count("pk"), synthetic=Count("pk", filter=made_up)
    )
    return Totals(
        [Estimated(**row) for row in estimated],
        [Spent(*row) for row in spent],
        chosen.filter(status=Status.COMPLETED, actual_cost=None).count(),
    )


def finding_photos(order: WorkOrder) -> list[Photo]:
    """The inspectors' photos of the order's defects, up to the day of its completion."""
    lines = order.lines.all()
    of_defects = Q(finding__in=lines.values("defect__findings"))
    photos = Photo.objects.filter(of_defects | Q(finding__in=lines.values("finding")))
    if order.completed_on:
        photos = photos.filter(inspection__date__lte=order.completed_on)
    return _once_each(photos.order_by("inspection__date", "id"))


def _once_each(photos: Iterable[Photo]) -> list[Photo]:
    """A revision has copies of its inspection's photos. The newest stands for them."""
    return list({photo.digest: photo for photo in photos}.values())
