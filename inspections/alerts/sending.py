"""Emailing alerts. Any number of workers may call `send_due` at any time."""

import logging
import uuid
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass
from datetime import timedelta

from django.conf import settings
from django.core import mail
from django.db import transaction
from django.db.models import F, Max, Q, QuerySet
from django.utils import timezone

from core import changes
from core.models import User
from inspections.alerts import queries
from inspections.alerts.letters import letter
from inspections.alerts.models import Alert, Delivery
from inspections.alerts.parameters import reminder_interval

logger = logging.getLogger(__name__)

CLAIM_LASTS = timedelta(minutes=5)  # then its worker counts as lost
FIRST_RETRY = timedelta(seconds=30)  # doubled with each failure
LONGEST_RETRY = timedelta(minutes=10)


def send_due() -> None:
    """Send each person with anything due one email, about all the alerts that await them."""
    if not settings.SENDS_EMAIL:
        return
    server = _MailServer()
    for user, site_ids in _addressees().items():
        alerts = Alert.objects.unacknowledged().filter(site__in=site_ids)
        if (claimed := _claim(user, alerts)) is None:
            continue
        try:
            about = queries.ALERTS.filter(pk__in=claimed.values("alert"))
            sent_before = set(claimed.exclude(sent_at=None).values_list("alert", flat=True))
            server.send(letter(user.email, list(about), sent_before))
        except Exception as error:  # one person's bad address must not keep it from the next
            logger.warning("The alert email to %s failed: %r", user.username, error)
            _failed(claimed, error)
        else:
            _sent(claimed)


@dataclass
class _MailServer:
    """Once it cannot be reached, the rest of a round fails without each waiting for a timeout."""

    outage: OSError | None = None

    def send(self, message: mail.EmailMessage) -> None:
        if self.outage:
            raise self.outage
        connection = mail.get_connection()
        try:
            try:
                connection.open()
            except OSError as error:
                self.outage = error
                raise
            connection.send_messages([message])
        finally:
            with suppress(OSError):  # an email that was taken is sent, however the goodbye goes
                connection.close()


def _addressees() -> dict[User, list[int]]:
    """Who has an address and is awaited by an alert, and at which sites."""
    site_ids = set(Alert.objects.unacknowledged().order_by().values_list("site", flat=True))
    sites = defaultdict(list)
    for site_id, people in queries.people_to_tell(site_ids).items():
        for user in people:
            if user.email:
                sites[user].append(site_id)
    return sites


@transaction.atomic
def _claim(user: User, alerts: QuerySet[Alert]) -> QuerySet[Delivery] | None:
    """The deliveries that are now this caller's alone to send, if any is due."""
    User.objects.select_for_update(no_key=True).get(pk=user.pk)  # one claimant at a time
    now, claim = timezone.now(), uuid.uuid4()
    new = alerts.exclude(deliveries__user=user).values_list("pk", flat=True)
    Delivery.objects.bulk_create(
        (Delivery(alert_id=pk, user=user, due_at=now) for pk in new), batch_size=changes.BATCH
    )
    theirs = Delivery.objects.filter(user=user, alert__in=alerts)
    if not theirs.filter(due_at__lte=now).exists():
        return None
    # Those not yet due go along, so that reminders fall into step and do not come one by one.
    free = theirs.filter(Q(due_at__lte=now) | Q(claim=None))
    taken = free.update(claim=claim, due_at=now + CLAIM_LASTS)
    return Delivery.objects.filter(user=user, claim=claim) if taken else None


def _sent(claimed: QuerySet[Delivery]) -> None:
    now = timezone.now()
    claimed.update(
        claim=None,
        due_at=now + reminder_interval(),
        sent_at=now,
        times_sent=F("times_sent") + 1,
        failures=0,
        error="",
    )


def _failed(claimed: QuerySet[Delivery], error: Exception) -> None:
    failures = claimed.aggregate(most=Max("failures", default=0))["most"]
    pause = min(FIRST_RETRY * 2 ** min(failures, 10), LONGEST_RETRY)
    claimed.update(
        claim=None,
        due_at=timezone.now() + pause,
        failures=F("failures") + 1,
        error=f"{type(error).__name__}: {error}",
    )
