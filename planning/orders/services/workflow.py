"""An order's way from planned to completed. Each step takes the order as its user saw it.

A step that has just been taken, with the same facts, is a double click and changes nothing.
"""

from collections.abc import Collection, Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from core import changes
from core.access import Actor
from core.errors import Conflict
from core.text import tidy_lines
from inspections.choices import DefectStatus
from inspections.models import Repair
from inspections.services import repairs
from planning.orders import drift, queries
from planning.orders.choices import LIVE, Outcome, Status
from planning.orders.models import OrderLine, WorkOrder
from planning.orders.services import guards, lines


@transaction.atomic
def start(actor: Actor, order: WorkOrder, started_on: date) -> WorkOrder:
    stored = guards.hold(actor, order)
    facts = {"status": Status.IN_PROGRESS, "started_on": started_on}
    if not _has(stored, facts):
        _step(actor, stored, order.version, [Status.PLANNED], facts)
    return stored


@transaction.atomic
def complete(
    actor: Actor,
    order: WorkOrder,
    completed_on: date,
    *,
    left_out: Collection[int] = (),
    covered_findings: Collection[int] = (),
    started_on: date | None = None,
    actual_cost: Decimal | None = None,
    actual_price_year: int | None = None,
) -> WorkOrder:
    """Close the defects of the lines that were done, as of `completed_on`.

    `left_out` are the ids of the lines that were not. A defect that has grown since it was ordered
    is closed only if the id of its latest finding is in `covered_findings`.
    """
    stored = guards.hold(actor, order)
    year = None if actual_cost is None else actual_price_year
    given = {"started_on": started_on, "actual_cost": actual_cost, "actual_price_year": year}
    facts: dict[str, Any] = {"status": Status.COMPLETED, "completed_on": completed_on}
    facts |= {name: value for name, value in given.items() if value is not None}
    not_done = stored.lines.filter(outcome=Outcome.LEFT_OUT).values_list("pk", flat=True)
    if _has(stored, facts) and set(not_done) == set(left_out):
        return stored
    _step(actor, stored, order.version, LIVE, facts)

    with lines.changing(actor, stored) as own:
        if not set(left_out) <= {line.pk for line in own}:
            raise ValidationError({"left_out": _("This line is not in this work order.")})
        for line in own:
            if line.outcome == Outcome.TO_DO:
                line.outcome = Outcome.LEFT_OUT if line.pk in left_out else Outcome.DONE
        done = [line for line in own if line.outcome == Outcome.DONE]
        if not done:
            raise ValidationError(_("No line was done. Add what was done, or cancel the order."))
        _require_covered(done, completed_on, covered_findings)
        _record_repairs(actor, done, completed_on, stored.code)
    return stored


@transaction.atomic
def reopen(actor: Actor, order: WorkOrder, reason: str) -> WorkOrder:
    """Take back a mistaken completion. Its defects open again; its costs and photos stay."""
    stored = guards.hold(actor, order)
    facts = {"status": Status.IN_PROGRESS, "completed_on": None, "reason": _given(reason)}
    if _has(stored, facts):
        return stored
    _step(actor, stored, order.version, [Status.COMPLETED], facts)

    recorded = Repair.objects.filter(order_line__order=stored)
    mistaken = list(recorded.select_related("asset", "finding__component__unit__asset__site"))
    elsewhere = queries.lines_to_do().filter(defect__in=stored.lines.values("defect"))
    taken = {line.defect_id for line in elsewhere}
    with lines.changing(actor, stored) as own:
        for line in own:
            # What was left out may be in another order by now, and a defect is in one at most.
            line.outcome = Outcome.LEFT_OUT if line.defect_id in taken else Outcome.TO_DO
            line.repair = line.seen_again = None
            taken |= {line.defect_id} - {None}
    repairs.withdraw(actor, mistaken)
    return stored


@transaction.atomic
def cancel(actor: Actor, order: WorkOrder, reason: str) -> WorkOrder:
    """Its defects stay open, and can be ordered again."""
    stored = guards.hold(actor, order)
    facts = {"status": Status.CANCELLED, "reason": _given(reason)}
    if not _has(stored, facts):
        _step(actor, stored, order.version, LIVE, facts)
        with lines.changing(actor, stored) as own:
            for line in own:
                if line.outcome == Outcome.TO_DO:
                    line.outcome = Outcome.CANCELLED
    return stored


def _has(order: WorkOrder, facts: dict[str, Any]) -> bool:
    return all(getattr(order, name) == value for name, value in facts.items())


def _step(
    actor: Actor, stored: WorkOrder, seen: int, statuses: Sequence[Status], facts: dict[str, Any]
) -> None:
    guards.require_status(stored, statuses)
    if stored.version != seen:
        raise Conflict
    for name, value in facts.items():
        setattr(stored, name, value)
    changes.save(actor, stored)


def _given(reason: str) -> str:
    if not tidy_lines(reason):
        raise ValidationError({"reason": _("Give the reason.")})
    return tidy_lines(reason)


def _require_covered(done: Sequence[OrderLine], day: date, covered: Collection[int]) -> None:
    cause = _(
        "%(defect)s has grown since it was ordered. Confirm that all of it was repaired, "
        "or leave the line out."
    )
    unconfirmed = [
        cause % {"defect": line.defect}
        for line in done
        if (now := drift.grown_to(line)) and now.inspection.date <= day and now.pk not in covered
    ]
    if unconfirmed:
        raise ValidationError({"covered_findings": unconfirmed})


def _record_repairs(actor: Actor, done: Sequence[OrderLine], day: date, code: str) -> None:
    # One that an inspection has closed is recorded too: the work may be why it was not found.
    mended = [
        (line, line.defect)
        for line in done
        if line.defect and line.defect.status != DefectStatus.WITHDRAWN
    ]
    for line, defect in mended:  # first, as the repair splits these findings off the defect
        line.seen_again = defect.latest if defect.latest.inspection.date > day else None
    try:
        recorded = repairs.record(actor, [defect for _line, defect in mended], day, code)
    except ValidationError as error:
        raise ValidationError({"completed_on": error.messages}) from error
    for (line, _defect), repair in zip(mended, recorded, strict=True):
        line.repair = repair
