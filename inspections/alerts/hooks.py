"""Alerts follow the submissions, and show on every page of those whom they await."""

from collections.abc import Sequence
from typing import Any

from django.dispatch import receiver
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from core import log_words, navigation, panels
from core.access import Action, Actor, may_somewhere
from core.log_words import HIDDEN, Words
from inspections.alerts import queries, services
from inspections.alerts.models import Alert
from inspections.models import Inspection
from inspections.services import workflow


@receiver(workflow.status_changed)
def _report_emergencies(actor: Actor, inspections: Sequence[Inspection], **kwargs: Any) -> None:
    services.report_emergencies(actor, inspections)


def _banner(request: HttpRequest, record: None) -> dict[str, Any] | None:
    if not may_somewhere(request.user, Action.APPROVE):
        return None
    return {"alerts": queries.newest_for(request.user)}


def _of_inspection(request: HttpRequest, inspection: Inspection) -> dict[str, Any] | None:
    alerts = Alert.objects.filter(series=inspection.series).select_related("acknowledged_by")
    return {"alerts": alerts} if alerts else None


navigation.add(
    navigation.MenuEntry(34, _("Alerts"), "alerts:alerts", under="inspections:inspections")
)
panels.add("banner", panels.Panel(10, "alerts/banner.html", _banner))
panels.add("inspection", panels.Panel(10, "alerts/inspection_panel.html", _of_inspection))
log_words.describe(
    Alert,
    page=HIDDEN,
    subject=Words(
        text=lambda text, line: Alert(kind=line.after.get("kind", ""), subject=text).title
    ),
    details=Words(
        text=lambda text, line: Alert(kind=line.after.get("kind", ""), details=text).notes
    ),
    raised_by=_("Reported by"),
    acknowledged_by=_("acknowledged by"),
)
