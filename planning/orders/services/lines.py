"""The lines of an order, which can change until it is completed or cancelled."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import F
from django.utils.translation import gettext as _

from core import changes
from core.access import Actor
from inspections.choices import DefectStatus
from inspections.models import QUANTITIES, Defect
from inspections.queries import DEFECTS
from planning.books import book_of
from planning.methods.pricing import Book
from planning.orders import queries
from planning.orders.choices import LIVE
from planning.orders.models import OrderLine, WorkOrder
from planning.orders.models.line import QUANTITY_PLACES
from planning.orders.services import guards
from planning.treatments import usual_treatment

FACTS = ("treatment", "description", "quantity", "measure", "unit_price")
_WORK = ("treatment", "measure")


@transaction.atomic
def save(actor: Actor, line: OrderLine) -> OrderLine:
    """Add a line or change one. What a new line leaves blank is taken from its defect."""
    order = guards.hold(actor, line.order)
    guards.require_status(order, LIVE)
    line.order, version = order, line.version
    if line.pk:
        stored = changes.lock(line)
        if guards.differing(stored, line, ("order", "defect", "reference")):
            raise ValidationError(_("A line keeps its order, its defect and its reference."))
        _store(actor, line, stored)
        if line.version == version:
            return line
    else:
        guards.require_in_service(order.asset_id)
        defect = DEFECTS.get(pk=line.defect_id) if line.defect_id else None
        if defect:
            _prefill(line, defect)
        if earlier := order.lines.filter(reference=line.reference).first():
            line.clean()
            guards.require_retry(earlier, line, ("defect", *FACTS))
            return earlier
        if defect:
            _require_free(defect, order)
        _store(actor, line)
    _move_on(order)
    return line


@transaction.atomic
def remove(actor: Actor, line: OrderLine) -> None:
    guards.require_status(guards.hold(actor, line.order), LIVE)
    changes.delete(actor, changes.lock(line))
    _move_on(line.order)


def _prefill(line: OrderLine, defect: Defect) -> OrderLine:
    line.defect, line.finding = defect, defect.latest
    if not (line.treatment or line.description) and (usual := usual_treatment(defect.latest)):
        line.treatment = usual.key
    measured = {name: amount for name in QUANTITIES if (amount := getattr(defect.latest, name))}
    line.measure = line.measure or line.usual_measure or next(iter(measured), "")
    if line.quantity is None and line.measure in measured:
        line.quantity = round(Decimal(str(measured[line.measure])), QUANTITY_PLACES) or None
    return line


def _store(actor: Actor, line: OrderLine, stored: OrderLine | None = None) -> None:
    """A line keeps the price that it took for as long as it is for the same work."""
    line.full_clean(validate_constraints=False)
    if not stored or stored.listed_price is None or guards.differing(stored, line, _WORK):
        line.take_price(book_of(line.order.site_id))
    line.work_out_cost()
    changes.save(actor, line)


def store_prefilled(actor: Actor, order: WorkOrder, defects: Iterable[Defect], book: Book) -> None:
    """A new order's lines. Their defects must be open, free and of its asset."""
    new = [_prefill(OrderLine(order=order), defect) for defect in defects]
    for line in new:
        line.take_price(book)
        line.work_out_cost()
    changes.save_all(actor, [(line, None) for line in new], source="")


@contextmanager
def changing(actor: Actor, order: WorkOrder) -> Iterator[list[OrderLine]]:
    """All of an order's lines. Those that the block changes are saved together at its end."""
    before = [(line, changes.snapshot(line)) for line in queries.lines_of(order)]
    yield [line for line, _was in before]
    changed = [(line, was) for line, was in before if changes.snapshot(line) != was]
    changes.save_all(actor, changed, source="")


def not_open(defect: Defect) -> str:
    cause = _("%(defect)s is no longer open: %(status)s.")
    return cause % {"defect": defect, "status": defect.get_status_display()}


def _require_free(defect: Defect, order: WorkOrder) -> None:
    if defect.asset_id != order.asset_id:
        raise ValidationError({"defect": _("This defect is of another asset.")})
    if defect.status != DefectStatus.OPEN:
        raise ValidationError({"defect": not_open(defect)})
    if held := queries.lines_to_do().filter(defect=defect).first():
        cause = _("This defect is already in work order %(code)s.") % {"code": held.order.code}
        raise ValidationError({"defect": cause})


def _move_on(order: WorkOrder) -> None:
    """Whoever completes an order must have seen its lines, so they count towards its version."""
    WorkOrder.objects.filter(pk=order.pk).update(version=F("version") + 1)
