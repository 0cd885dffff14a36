from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

from django.conf import settings
from django.db.models import Count, Q, QuerySet, TextChoices, Window
from django.utils.translation import gettext_lazy as _

from core.access import ROLES_THAT_MAY, Action, Actor, granted_sites, is_administrator
from core.models import Grant, User
from inspections.alerts.models import Alert, Delivery

ALERTS = Alert.objects.select_related(
    "site", "asset__site", "inspection", "raised_by", "acknowledged_by"
).prefetch_related("findings")
IN_BANNER = 3


class EmailState(TextChoices):
    SENT = "sent", _("Email sent")
    WAITING = "waiting", _("Email waiting to be sent")
    FAILED = "failed", _("Email failed")
    NO_ADDRESS = "no_address", _("Has no email address")
    NOT_SET_UP = "not_set_up", _("Email is not set up")
    NOT_SENT = "not_sent", _("No email was sent")


@dataclass(frozen=True)
class Recipient:
    user: User
    state: EmailState
    delivery: Delivery | None


def _managing() -> QuerySet[Grant]:
    return Grant.objects.filter(role__in=ROLES_THAT_MAY[Action.APPROVE], user__is_active=True)


def people_to_tell(site_ids: Collection[int]) -> dict[int, list[User]]:
    """Each site's managers as of now; for a site that has none, the administrators."""
    managers = defaultdict(list)
    for grant in _managing().filter(site__in=site_ids).select_related("user"):
        managers[grant.site_id].append(grant.user)
    administrators = User.objects.filter(is_active=True, is_superuser=True)
    return {site_id: managers[site_id] or list(administrators) for site_id in site_ids}


def newest_for(actor: Actor) -> Any:
    """The newest alerts that await this user, each with the `total` of all that do."""
    theirs = Q(site__in=granted_sites(actor, Action.APPROVE))
    if is_administrator(actor):
        theirs |= ~Q(site__in=_managing().values("site"))
    waiting = Alert.objects.unacknowledged().filter(theirs).select_related("site", "asset")
    return waiting.annotate(total=Window(Count("pk")))[:IN_BANNER]


def recipients(alert: Alert) -> list[Recipient]:
    """Those whom the alert awaits, and anyone else to whom an email about it was due."""
    deliveries = {each.user: each for each in alert.deliveries.select_related("user")}
    awaited = [] if alert.acknowledged_at else people_to_tell([alert.site_id])[alert.site_id]
    return [
        Recipient(user, _state(user, user in awaited, deliveries.get(user)), deliveries.get(user))
        for user in sorted({*awaited, *deliveries}, key=User.get_username)
    ]


def _state(user: User, awaited: bool, delivery: Delivery | None) -> EmailState:
    if awaited and not settings.SENDS_EMAIL:
        return EmailState.NOT_SET_UP
    if awaited and not user.email:
        return EmailState.NO_ADDRESS
    if delivery and delivery.failures:
        return EmailState.FAILED
    if delivery and delivery.sent_at:
        return EmailState.SENT
    return EmailState.WAITING if awaited else EmailState.NOT_SENT
