"""Turns a survey that has been read into a submitted inspection, or into a revision of one."""

import hashlib
from collections.abc import Iterable, Sequence

from django.utils.translation import gettext as _

from assets.models import Component, Unit
from core import changes
from core.access import Actor
from inspections.choices import Status
from inspections.field.models import Arrival, FieldSurvey
from inspections.field.reading import Problem, Reading
from inspections.field.services import photos
from inspections.models import Finding, Inspection
from inspections.services import conditions, records

CONFLICT = "conflict"  # the `field` of the problem


def hold(arrival: Arrival) -> Arrival:
    """The arrival as it is stored, with its survey and then its asset locked."""
    survey = FieldSurvey.objects.select_for_update().filter(pk=arrival.survey_id).first()  # type: ignore[misc]
    stored = changes.lock(arrival)
    stored.survey = survey
    conditions.lock_assets([stored.asset_id] if stored.asset_id else [])
    return stored


def obstacles(arrival: Arrival, reading: Reading) -> list[Problem]:
    """What the inspections already on record have against this one."""
    new = reading.inspection
    if new is None:
        return []
    own, other = _own(arrival), _same_day(arrival, new)
    if own and (own.asset_id, own.scheme) != (new.asset_id, new.scheme):
        return [Problem("scheme", _("An inspection keeps its asset and its scheme."))]
    if own and other:
        cause = _("This asset already has such an inspection on this date. Open or revise it.")
        return [Problem("date", cause)]
    if other:
        cause = _("This asset already has such an inspection on this date, by %(who)s.")
        return [Problem(CONFLICT, cause % {"who": other.recorded_by or _("a command")})]
    if rival(arrival, new):
        return [Problem(CONFLICT, _("Its inspection has been changed elsewhere in the meantime."))]
    return []


def rival(arrival: Arrival, new: Inspection) -> Inspection | None:
    """The version that this survey must not simply replace."""
    own, survey = _own(arrival), arrival.survey
    if own is None or survey is None or survey.applied is None:
        return _same_day(arrival, new)
    untouched = fingerprint(own, own.findings.all()) == survey.fingerprint
    follows = survey.applied.edition < arrival.edition and own.recorded_by == new.recorded_by
    return None if untouched and follows else own


def apply(
    actor: Actor, arrival: Arrival, reading: Reading, joining: Inspection | None = None
) -> Inspection:
    """`joining` is the rival whose place it takes, with whatever was kept of that."""
    survey, new, findings = arrival.survey, reading.inspection, reading.findings + reading.unseen
    assert survey is not None
    assert new is not None
    _store_places(findings)
    if joining:
        survey.series = joining.series
    was, made = _own(arrival), fingerprint(new, findings)
    if was and was.status == Status.SUBMITTED and made == survey.fingerprint and not joining:
        new = was  # only its photos have changed
    else:
        revisions = list(survey.revisions())
        new.series, new.revision = survey.series, revisions[-1].revision + 1 if revisions else 1
        live = [each for each in revisions if each.status != Status.SUPERSEDED]
        records.store(actor, [records.Record(new, findings, live)], approve=False, source="")
    # After a merge, a later edition would drop the other party's findings: it must be held too.
    survey.applied, survey.fingerprint = arrival, "" if joining else made
    survey.site_id = new.asset.site_id
    survey.save()
    photos.drop_unlisted(actor, survey, new)
    photos.attach(actor, survey)
    return new


def retire_earlier(arrival: Arrival) -> None:
    """Each edition is the whole survey. An unfinished one is dropped, and a held one is kept."""
    earlier = Arrival.objects.filter(survey=arrival.survey, asset=arrival.asset).exclude(
        survey=None
    )
    drafts = earlier.filter(status=Arrival.Status.KEPT, sent_by=arrival.sent_by)
    drafts.filter(edition__lt=arrival.edition).delete()
    waiting = earlier.filter(status__in=[Arrival.Status.HELD, Arrival.Status.KEPT])
    if arrival.finished:
        waiting.filter(edition__lt=arrival.edition).update(status=Arrival.Status.OUTDATED)
    if arrival.status == Arrival.Status.APPLIED:  # the same, from another sender
        waiting.filter(digest=arrival.digest).update(status=arrival.status, problems=[])


def fingerprint(inspection: Inspection, findings: Iterable[Finding]) -> str:
    said: Sequence[object] = [
        *(str(getattr(inspection, name)) for name in ("date", "kind", "scope", "notes")),
        *sorted(
            repr(
                (f.reference, f.component_id, f.defect, f.location, f.grade, f.measured(), f.notes)
            )
            for f in findings
        ),
    ]
    return hashlib.sha256(repr(said).encode()).hexdigest()


def _own(arrival: Arrival) -> Inspection | None:
    return arrival.survey.revisions().last() if arrival.survey else None


def _same_day(arrival: Arrival, new: Inspection) -> Inspection | None:
    same = new.asset.inspections.filter(date=new.date, kind=new.kind, scheme=new.scheme)
    own_series = arrival.survey.series if arrival.survey else None
    found = same.exclude(status=Status.SUPERSEDED).exclude(series=own_series).first()  # type: ignore[misc]
    return found and Inspection.objects.filter(series=found.series).order_by("revision").last()


def _store_places(findings: list[Finding]) -> None:
    """Store the units and components that these findings are the first to need."""
    components = {id(f.component): f.component for f in findings if f.component.pk is None}
    units = {id(c.unit): c.unit for c in components.values() if c.unit.pk is None}
    Unit.objects.bulk_create(units.values(), batch_size=changes.BATCH)
    Component.objects.bulk_create(components.values(), batch_size=changes.BATCH)
    for finding in findings:
        finding.component_id = finding.component.pk
