"""Limits on wrong passwords and tokens, counted in the database so that all servers share them.

A refused attempt is not counted, so every lock ends by itself. A browser on which a user has signed
in before has a count of its own, so nobody else's attempts can keep that user out.
"""

import logging
from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime, timedelta

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from core import changes
from core.access import Actor, require_administrator
from core.errors import Locked
from core.security.models import Failure

logger = logging.getLogger(__name__)

WINDOW = timedelta(minutes=15)


@dataclass(frozen=True)
class Limit:
    way: Failure.Way
    alike: tuple[str, ...]  # the fields that failures share, to count together
    most: int


LIMITS = (
    Limit(Failure.Way.PASSWORD, ("digest", "address"), 5),
    Limit(Failure.Way.PASSWORD, ("digest",), 20),
    Limit(Failure.Way.PASSWORD, ("address",), 50),
    Limit(Failure.Way.KNOWN_BROWSER, ("digest", "browser"), 5),
    Limit(Failure.Way.TOKEN, ("address",), 20),
)


def count(attempt: Failure) -> None:
    """Count an attempt as failed until `forgive` says otherwise, or refuse it as `Locked`."""
    _check(attempt)  # so that a flood of refused attempts writes nothing
    Failure.objects.filter(at__lte=timezone.now() - WINDOW).delete()
    attempt.save()
    try:
        _check(attempt)  # attempts made at the same moment now see each other
    except Locked:
        attempt.delete()
        raise


def forgive(attempt: Failure) -> None:
    """The password was right: forget the same person's slips before it, and nobody else's."""
    _like(attempt, ("digest", "address", "browser")).delete()


def _check(attempt: Failure) -> None:
    ends = [
        at + WINDOW
        for limit in LIMITS
        if limit.way == attempt.way
        for others in [_like(attempt, limit.alike).exclude(pk=attempt.pk)]
        for at in others.values_list("at", flat=True)[limit.most - 1 : limit.most]
    ]
    if ends:
        logger.warning("Refused a sign-in after too many failures: %s", attempt)
        raise Locked((max(ends) - timezone.now()).total_seconds())


def _like(attempt: Failure, fields: tuple[str, ...]) -> QuerySet[Failure]:
    return _recent().filter(way=attempt.way, **{name: getattr(attempt, name) for name in fields})


def _recent() -> QuerySet[Failure]:
    return Failure.objects.filter(at__gt=timezone.now() - WINDOW)


@dataclass(frozen=True)
class Lock:
    way: Failure.Way
    username: str  # blank: every user
    address: str  # blank: every address
    until: datetime


def locks(actor: Actor) -> list[Lock]:
    """The locks in force, but for those on names that are no user's."""
    require_administrator(actor)
    groups: defaultdict[tuple, list[Failure]] = defaultdict(list)
    for failure in _recent():
        for limit in LIMITS:
            if limit.way == failure.way and (failure.username or "digest" not in limit.alike):
                groups[limit, *(getattr(failure, name) for name in limit.alike)].append(failure)
    return [
        Lock(
            limit.way,
            failures[0].username if "digest" in limit.alike else "",
            "" if limit.alike == ("digest",) else failures[0].address,
            failures[limit.most - 1].at + WINDOW,
        )
        for (limit, *_values), failures in groups.items()
        if len(failures) >= limit.most
    ]


@transaction.atomic
def unlock(actor: Actor, *, username: str = "", address: str = "") -> int:
    """Forget a user's failures, or else an address's. Return how many there were."""
    require_administrator(actor)
    if not (username or address):
        raise ValidationError(_("Name a user or a network address."))
    failures = _recent().filter(**{"username": username} if username else {"address": address})
    if (latest := failures.first()) is None:
        return 0
    changes.delete(actor, latest)  # one line in the log stands for them all
    return 1 + failures.delete()[0]
