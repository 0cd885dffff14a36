"""Raising and acknowledging alerts."""

import logging
from collections import defaultdict
from collections.abc import Iterable, Sequence
from uuid import UUID

from celery import current_app
from django.conf import settings
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from core import changes
from core.access import Action, Actor, require, user_of
from core.errors import Conflict
from core.text import tidy_lines
from inspections.alerts.models import Alert, ReportedFinding
from inspections.choices import Status
from inspections.models import QUANTITIES, Finding, Inspection
from inspections.queries import is_emergency

logger = logging.getLogger(__name__)
SEND_DUE = "alerts.send_due"

# What makes two findings the same emergency: series, reference, component and defect.
_Identity = tuple[UUID | None, str, int | None, str]


@transaction.atomic
def raise_alerts(actor: Actor, alerts: Sequence[Alert]) -> None:
    """Store alerts and have them emailed. The event's own service has checked the actor."""
    for alert in alerts:
        alert.raised_by = user_of(actor)
    changes.save_all(actor, [(alert, None) for alert in alerts], source="")
    if alerts and settings.SENDS_EMAIL:
        transaction.on_commit(_wake_worker)


@transaction.atomic
def report_emergencies(actor: Actor, inspections: Sequence[Inspection]) -> None:
    """One alert for each submitted inspection with an emergency that the managers do not know."""
    submitted = [each for each in inspections if each.status == Status.SUBMITTED]
    news: dict[Inspection, list[Finding]] = defaultdict(list)
    for start in range(0, len(submitted), changes.BATCH):
        for finding in _new_emergencies(submitted[start : start + changes.BATCH]):
            news[finding.inspection].append(finding)
    alerts = {inspection: _alert_about(inspection) for inspection in news}
    raise_alerts(actor, list(alerts.values()))
    copies = (_copy(each, alerts[inspection]) for inspection in news for each in news[inspection])
    ReportedFinding.objects.bulk_create(copies, batch_size=changes.BATCH)


@transaction.atomic
def acknowledge(actor: Actor, alert: Alert, note: str = "") -> Alert:
    """The first manager's acknowledgement stands. Sending it again changes nothing."""
    require(actor, Action.APPROVE, alert.site_id)
    alert = changes.lock(alert)
    if alert.acknowledged_at is None:
        return _acknowledged(actor, alert, note)
    if (alert.acknowledged_by, alert.note) != (user_of(actor), tidy_lines(note)):
        cause = _("%(user)s has already acknowledged this alert. Nothing was saved.")
        raise Conflict(cause % {"user": alert.acknowledged_by or _("a command")})
    return alert


@transaction.atomic
def acknowledge_all(actor: Actor, alerts: Iterable[Alert]) -> int:
    """Those that nobody has acknowledged yet. Return how many they were."""
    waiting = []
    for alert in sorted(alerts, key=lambda each: each.pk):
        require(actor, Action.APPROVE, alert.site_id)
        if (stored := changes.lock(alert)).acknowledged_at is None:
            waiting.append(_acknowledged(actor, stored, ""))
    return len(waiting)


def _acknowledged(actor: Actor, alert: Alert, note: str) -> Alert:
    alert.acknowledged_at, alert.acknowledged_by, alert.note = timezone.now(), user_of(actor), note
    return changes.save(actor, alert)


def _new_emergencies(inspections: Sequence[Inspection]) -> list[Finding]:
    """Also notes, on earlier alerts, which of their findings these submissions have withdrawn."""
    series = [each.series for each in inspections]
    found = {_identity(each): each for each in _emergencies().filter(inspection__in=inspections)}
    # An approved revision may be a past record, which raised no alert but is known all the same.
    revised = [each.series for each in inspections if each.revision > 1]
    approved = _emergencies().filter(
        inspection__series__in=revised, inspection__status=Status.APPROVED
    )
    known = {_identity(each): each.graded.severity for each in approved}
    for copy in ReportedFinding.objects.filter(alert__series__in=series).select_related("alert"):
        identity = (copy.alert.series, copy.reference, copy.component_id, copy.defect)
        if not copy.withdrawn:
            known[identity] = max(copy.graded.severity, known.get(identity, 0))
        if copy.withdrawn != (identity not in found):
            copy.withdrawn = not copy.withdrawn
            copy.save(update_fields=["withdrawn"])
    return [
        finding
        for identity, finding in found.items()
        if identity not in known or finding.graded.severity > known[identity]
    ]


def _emergencies() -> QuerySet[Finding]:
    return Finding.objects.filter(is_emergency()).select_related(
        "inspection__asset__site", "component__unit__asset__site"
    )


def _identity(finding: Finding) -> _Identity:
    return finding.inspection.series, finding.reference, finding.component_id, finding.defect


def _alert_about(inspection: Inspection) -> Alert:
    return Alert(
        site=inspection.asset.site,
        kind=Alert.Kind.EMERGENCY,
        subject=str(inspection.asset),
        details=inspection.notes,
        asset=inspection.asset,
        inspection=inspection,
        series=inspection.series,
        observed_on=inspection.date,
    )


def _copy(finding: Finding, alert: Alert) -> ReportedFinding:
    kept = ("reference", "component", "defect", "location", "grade", "notes", *QUANTITIES)
    return ReportedFinding(
        alert=alert,
        component_code=finding.component.full_code,
        component_type=finding.component.type,
        scheme=finding.inspection.scheme,
        **{name: getattr(finding, name) for name in kept},
    )


def _wake_worker() -> None:
    try:
        current_app.send_task(SEND_DUE, ignore_result=True)
    except Exception as error:  # whatever ails the broker, the alert is stored and beat finds it
        logger.warning("An alert's email waits for the broker: %s", error)
