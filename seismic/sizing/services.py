"""Recording the movement that a special inspection measured."""

from collections.abc import Sequence

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import F
from django.utils.translation import gettext as _

from assets.choices import Kind
from core import changes
from core.access import Actor
from core.errors import Conflict
from inspections.choices import EDITABLE, InspectionKind, Status
from inspections.models import Inspection
from inspections.services import workflow
from seismic.sizing import queries
from seismic.sizing.models import Movement, MovementSurvey

#: A tablet submits as soon as it has a connection, so one that awaits approval must still be open.
_OPEN = (*EDITABLE, Status.SUBMITTED)


def applies_to(inspection: Inspection) -> bool:
    return inspection.kind == InspectionKind.SPECIAL and inspection.asset.kind == Kind.WHARF


def may_record(actor: Actor, inspection: Inspection) -> bool:
    is_open = inspection.status in _OPEN
    return applies_to(inspection) and is_open and workflow.may_edit(actor, inspection)


@transaction.atomic
def record_movements(
    actor: Actor,
    inspection: Inspection,
    movements: Sequence[Movement],
    water_depth_m: float | None,
    version: int | None = None,
) -> None:
    """Replace all that was measured with these unsaved movements, of which there may be none.

    `version` is the one that the editor saw. Sending what is already stored changes nothing.
    """
    workflow.require_author(actor, inspection)
    stored = workflow.hold(inspection, _OPEN)
    if not applies_to(stored):
        raise ValidationError(_("Movement is recorded in a special inspection of a wharf."))
    _check(inspection, movements)
    in_force = queries.surveys_of([inspection]).get(inspection.pk)
    before = list(in_force.movements.all()) if in_force else []
    same_depth = water_depth_m == (in_force.water_depth_m if in_force else None)
    if same_depth and _content(before) == _content(movements):
        return
    if version is not None and version != queries.version_of(inspection, in_force):
        raise Conflict
    if in_force and in_force.inspection_id == inspection.pk:
        survey = in_force
        survey.corrections += _content(before) != _content(movements)
    else:
        survey, before = MovementSurvey(inspection=inspection), []
    survey.water_depth_m = water_depth_m
    changes.save(actor, survey)
    _replace(actor, survey, before, movements)
    if stored.status == Status.SUBMITTED:  # or a manager could approve figures that they never saw
        Inspection.objects.filter(pk=inspection.pk).update(version=F("version") + 1)


def _check(inspection: Inspection, movements: Sequence[Movement]) -> None:
    units = [each.unit for each in movements]
    if any(unit and unit.asset_id != inspection.asset_id for unit in units):
        raise ValidationError({"movements": _("A unit is of another asset.")})
    if len(set(units)) < len(units):
        raise ValidationError({"movements": _("A unit is listed more than once.")})
    for movement in movements:
        movement.full_clean(exclude=["survey", "unit"])


def _replace(
    actor: Actor, survey: MovementSurvey, before: Sequence[Movement], now: Sequence[Movement]
) -> None:
    """Each movement that is changed, added or dropped gets its own line in the log."""
    stored = {each.unit_id: each for each in before}
    differing: list[tuple[Movement, changes.Snapshot | None]] = []
    for movement in now:
        movement.survey, was = survey, stored.pop(movement.unit_id, None)
        if was is None:
            differing.append((movement, None))
        elif was.measures != movement.measures:
            movement.pk, movement.version = was.pk, was.version
            differing.append((movement, changes.snapshot(was)))
    for dropped in stored.values():
        changes.delete(actor, dropped)
    changes.save_all(actor, differing, source="")


def _content(movements: Sequence[Movement]) -> dict[int | None, dict[str, float | None]]:
    return {each.unit_id: each.measures for each in movements}


def discard(actor: Actor, inspection: Inspection) -> None:
    """With a draft that is being deleted. The change log keeps what was measured."""
    if survey := MovementSurvey.objects.filter(inspection=inspection).first():
        for record in (*survey.movements.all(), survey):
            changes.delete(actor, record)
