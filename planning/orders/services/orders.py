"""Making work orders, and changing what they say."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Max
from django.utils.translation import gettext as _

from core import changes
from core.access import Action, Actor, require
from core.models import Site
from inspections.choices import DefectStatus
from inspections.models import Defect
from inspections.queries import DEFECTS
from inspections.services import conditions
from planning.books import book_of, books
from planning.orders import queries
from planning.orders.choices import Status
from planning.orders.models import WorkOrder
from planning.orders.services import guards, lines
from planning.treatments import usual_treatment

_ALWAYS = ("title", "contractor", "contract_reference", "notes")
_PLAN = ("planned_start", "planned_end", "currency", "price_year")
_ACTUAL = ("started_on", "actual_cost", "actual_price_year")
#: The facts that can be changed, by status. The rest are set by the steps of `workflow`.
EDITABLE: dict[str, tuple[str, ...]] = {
    Status.PLANNED: (*_ALWAYS, *_PLAN),
    Status.IN_PROGRESS: (*_ALWAYS, *_PLAN, *_ACTUAL),
    Status.COMPLETED: (*_ALWAYS, *_ACTUAL),
    Status.CANCELLED: (*_ALWAYS, *_ACTUAL),  # work that was stopped may have cost something
}


@dataclass
class Placed:
    """What became of the defects that were to be ordered."""

    made: list[WorkOrder] = field(default_factory=list)
    earlier: list[WorkOrder] = field(default_factory=list)  # these held some of them already
    skipped: list[str] = field(default_factory=list)  # why others were not ordered


@transaction.atomic
def order_defects(actor: Actor, defects: Collection[Defect]) -> Placed:
    """One new order for each asset. A defect that is in a live order stays there."""
    for defect in defects:
        require(actor, Action.ORDER_WORK, defect.asset.site_id)
    conditions.lock_assets({defect.asset_id for defect in defects})
    ids = [defect.pk for defect in defects]
    held = {line.defect_id: line.order for line in queries.lines_to_do().filter(defect__in=ids)}
    placed, by_asset = Placed(earlier=list(dict.fromkeys(held.values()))), defaultdict(list)
    # By site first, so that two writers take the sites' locks in the same order.
    by_place = ("asset__site", "asset", "latest__component__unit__code", "latest__component__code")
    for defect in DEFECTS.filter(pk__in=set(ids) - held.keys()).order_by(*by_place, "id"):
        if defect.asset.retired_on:
            placed.skipped.append(guards.retired(defect.asset))
        elif defect.status != DefectStatus.OPEN:
            placed.skipped.append(lines.not_open(defect))
        else:
            by_asset[defect.asset].append(defect)
    prices = books({asset.site_id for asset in by_asset})
    for asset, own in by_asset.items():
        book, treatments = prices[asset.site_id], (usual_treatment(each.latest) for each in own)
        years = (price.price_year for t in treatments if t and (price := book.price(t.key)))
        order = WorkOrder(asset=asset, site=asset.site, price_year=max(years, default=None))
        placed.made.append(_store_new(actor, order))
        lines.store_prefilled(actor, order, own, book)
    placed.skipped = list(dict.fromkeys(placed.skipped))
    return placed


@transaction.atomic
def save(actor: Actor, order: WorkOrder) -> WorkOrder:
    """Make an order with no lines yet, or change the facts that its status leaves editable."""
    if not order.pk:
        return _create(actor, order)
    stored = guards.hold(actor, order)
    if stored.version == order.version:  # or else the save reports the conflict
        _require_editable(order, stored)
    changes.save(actor, order)
    if guards.differing(stored, order, ("currency", "price_year")):
        book = book_of(order.site_id)
        with lines.changing(actor, order) as own:
            for line in own:
                line.take_price(book)
                line.work_out_cost()
    return order


def _create(actor: Actor, order: WorkOrder) -> WorkOrder:
    require(actor, Action.ORDER_WORK, order.asset.site_id)
    conditions.lock_assets([order.asset_id])
    guards.require_in_service(order.asset_id)
    order.site = order.asset.site
    blank = WorkOrder(asset=order.asset, site=order.site, reference=order.reference)
    _require_editable(order, blank)
    if earlier := order.asset.work_orders.filter(reference=order.reference).first():
        order.clean()
        guards.require_retry(earlier, order, EDITABLE[Status.PLANNED])
        return earlier
    return _store_new(actor, order)


def _store_new(actor: Actor, order: WorkOrder) -> WorkOrder:
    list(Site.objects.select_for_update(no_key=True).filter(pk=order.site_id).values_list("pk"))
    last = WorkOrder.objects.filter(site=order.site).aggregate(last=Max("number"))["last"]
    order.number = (last or 0) + 1
    return changes.save(actor, order)


def _require_editable(order: WorkOrder, stored: WorkOrder) -> None:
    fixed = changes.snapshot(stored).keys() - EDITABLE[stored.status]
    if touched := guards.differing(stored, order, sorted(fixed)):
        cause = _("This cannot be changed while the work order is “%(status)s”.")
        raise ValidationError(
            dict.fromkeys(touched, cause % {"status": Status(stored.status).label})
        )
