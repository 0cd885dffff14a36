"""Writes to surveys and instrument reports."""

from collections.abc import Iterable, Sequence
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.dispatch import Signal
from django.utils.translation import gettext as _

from assets.models import Asset
from assets.services import unit_of
from core import changes
from core.access import Action, Actor, require
from core.errors import Conflict
from core.uploads import Received
from inspections.instruments import checking
from inspections.instruments.models import READINGS, InstrumentReport, PointReading, Reading, Survey
from inspections.instruments.queries import readings_of

#: Sent, in the transaction, with `survey`, once it has been added, corrected or deleted.
survey_changed = Signal()


def save_survey(
    actor: Actor, survey: Survey, rows: Sequence[checking.Values] | None = None
) -> Survey:
    """Add or correct a survey. `rows` are all of its readings; None leaves them as they are."""
    require(actor, Action.RECORD, survey.asset.site_id)
    if rows is None and survey.pk:
        return store_survey(actor, survey, readings_of(survey))
    readings, problems = checking.check(survey, rows or ())
    if problems:
        cause = _("Reading %(number)d, %(name)s: %(cause)s")
        causes = [cause % {"number": p.index + 1, **vars(p)} for p in problems]
        raise ValidationError({"readings": causes})
    return store_survey(actor, survey, list(readings.values()))


@transaction.atomic
def store_survey(
    actor: Actor, survey: Survey, readings: Sequence[Reading], *, source: str = ""
) -> Survey:
    """Save a survey with checked readings. Sending what is already stored changes nothing."""
    require(actor, Action.RECORD, survey.asset.site_id)
    if not readings:
        raise ValidationError({"readings": _("A survey needs at least one reading.")})
    changes.lock(survey.asset)  # two first saves have no survey to lock
    survey.clean_fields()
    survey.clean()
    same_day = survey.asset.surveys.filter(kind=survey.kind, date=survey.date).first()
    if same_day and survey.pk in (None, same_day.pk) and is_same(same_day, survey, readings):
        return same_day
    if same_day and same_day.pk != survey.pk:
        cause = _("This asset already has such a survey of %(date)s. Open that one to correct it.")
        raise Conflict(cause % {"date": survey.date})
    _store_implied_units(survey, readings)
    if survey.pk:
        _correct(actor, survey, readings, source)
    else:
        changes.save(actor, survey, source=source)
        READINGS[survey.kind].objects.bulk_create(readings, batch_size=changes.BATCH)
    survey_changed.send(Survey, survey=survey)
    return survey


def is_same(stored: Survey, survey: Survey, readings: Iterable[Reading]) -> bool:
    return stored.facts == survey.facts and _content(readings_of(stored)) == _content(readings)


@transaction.atomic
def delete_survey(actor: Actor, survey: Survey) -> None:
    """For one that was entered by mistake. The change log keeps every reading."""
    require(actor, Action.RECORD, survey.asset.site_id)
    if changes.lock(survey).version != survey.version:
        raise Conflict
    for record in (*readings_of(survey), survey):
        changes.delete(actor, record)
    survey_changed.send(Survey, survey=survey)


@transaction.atomic
def add_reports(
    actor: Actor, asset: Asset, files: Sequence[Received], **facts: Any
) -> list[InstrumentReport]:
    """A report for each file, all with these facts. One that was sent before is not added again."""
    require(actor, Action.RECORD, asset.site_id)
    changes.lock(asset)
    reports = []
    for file in files:
        report = InstrumentReport(asset=asset, **facts, **file.fields(actor))
        report.full_clean()
        same = {name: getattr(report, name) for name in ("digest", "date", "instrument")}
        sent_before = asset.instrument_reports.filter(**same).first()
        if sent_before and sent_before.summary != report.summary:
            raise Conflict(_("This report is here already. Open it to change its summary."))
        reports.append(sent_before or changes.save(actor, report))
    return reports


@transaction.atomic
def correct_report(actor: Actor, report: InstrumentReport) -> InstrumentReport:
    require(actor, Action.RECORD, report.asset.site_id)
    return changes.save(actor, report)


@transaction.atomic
def delete_report(actor: Actor, report: InstrumentReport) -> None:
    require(actor, Action.RECORD, report.asset.site_id)
    changes.delete(actor, changes.lock(report))


def _correct(actor: Actor, survey: Survey, readings: Sequence[Reading], source: str) -> None:
    """Each reading that is changed, added or dropped gets its own line in the log."""
    stored = {reading.place: reading for reading in readings_of(survey)}
    if _content(stored.values()) != _content(readings):
        survey.corrections += 1
    changes.save(actor, survey, source=source)
    differing: list[tuple[Reading, changes.Snapshot | None]] = []
    for reading in readings:
        was = stored.pop(reading.place, None)
        if was is None:
            differing.append((reading, None))
        elif was.row() != reading.row():
            reading.pk, reading.version = was.pk, was.version
            differing.append((reading, changes.snapshot(was)))
    for dropped in stored.values():
        changes.delete(actor, dropped)
    changes.save_all(actor, differing, source=source)


def _store_implied_units(survey: Survey, readings: Iterable[Reading]) -> None:
    for reading in readings:
        if isinstance(reading, PointReading) and (unit := reading.unit):
            reading.unit = unit if unit.pk else unit_of(survey.asset, unit.code)


def _content(readings: Iterable[Reading]) -> set[tuple]:
    return {tuple(reading.row().values()) for reading in readings}
