"""The email about a person's alerts: plain text, in every language of the pages."""

from collections.abc import Collection, Iterator, Sequence

from django.conf import settings
from django.core.mail import EmailMessage
from django.urls import reverse
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from core.figures import figure
from core.text import tidy
from inspections.alerts.models import Alert, ReportedFinding

MOST_ALERTS = 20
MOST_FINDINGS = 10


def letter(address: str, alerts: Sequence[Alert], sent_before: Collection[int]) -> EmailMessage:
    """`sent_before` has the ids of the alerts of which this is a reminder."""
    # Where not all fit, what is new and what is real must be among those that do.
    alerts = sorted(alerts, key=lambda each: (each.pk in sent_before, each.is_synthetic, -each.pk))
    headlines, bodies = [], []
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            headlines.append(_headline(alerts[0], sent_before))
            bodies.append("\n".join(_lines(alerts, sent_before)))
    others = f" (+{len(alerts) - 1})" if len(alerts) > 1 else ""
    return EmailMessage(
        tidy(f"[Caisson] {' / '.join(headlines)}: {alerts[0].subject}{others}"),
        f"\n\n{'-' * 40}\n\n".join(bodies),
        to=[address],
        headers={"Auto-Submitted": "auto-generated"},  # no out-of-office answers
    )


def _headline(alert: Alert, sent_before: Collection[int]) -> str:
    marks = {_("Reminder"): alert.pk in sent_before, _("Synthetic"): alert.is_synthetic}
    return " ".join([alert.get_kind_display(), *(f"[{mark}]" for mark in marks if marks[mark])])


def _lines(alerts: Sequence[Alert], sent_before: Collection[int]) -> Iterator[str]:
    for alert in alerts[:MOST_ALERTS]:
        yield f"{_headline(alert, sent_before)}: {tidy(alert.title)}"
        when = f"{timezone.localtime(alert.raised_at):%Y-%m-%d %H:%M}"
        yield _("Reported at %(time)s by %(user)s") % {"time": when, "user": tidy(alert.reporter)}
        if alert.observed_on:
            yield f"{_('Date')}: {alert.observed_on}"
        if alert.details:
            yield f"{_('Notes')}: {tidy(alert.notes)}"
        findings = alert.findings.all()
        yield from (f"- {_finding(each)}" for each in findings[:MOST_FINDINGS])
        if len(findings) > MOST_FINDINGS:
            yield _("Further findings: %(count)s") % {"count": len(findings) - MOST_FINDINGS}
        if alert.page:
            yield from _link(alert.page)
        yield from _link(alert.get_absolute_url())
        yield ""
    if len(alerts) > MOST_ALERTS:
        yield _("Further alerts: %(count)s") % {"count": len(alerts) - MOST_ALERTS}
    yield _("Sign in to Caisson and acknowledge each alert. You are reminded until a manager does.")
    yield from _link(reverse("alerts:alerts"))


def _finding(finding: ReportedFinding) -> str:
    sizes = ((finding.area_m2, "m²"), (finding.length_m, "m"), (finding.count, _("pcs")))
    parts = (
        finding.component_code,
        finding.description,
        finding.location,
        f"{_('Grade')} {finding.graded.mark}",
        *(f"{figure(size)} {unit}" for size, unit in sizes if size),
        finding.notes,
        _("No longer reported as an emergency") if finding.withdrawn else "",
    )
    return tidy(" · ".join(filter(None, parts)))


def _link(path: str) -> list[str]:
    return [settings.PUBLIC_URL + path] if settings.PUBLIC_URL else []
