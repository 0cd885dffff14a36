"""What follows a new password, on whichever page or by whichever command it is set."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.db import transaction
from django.db.models import QuerySet

from core import changes
from core.access import Actor
from core.models import Change, User
from core.security.models import Failure


@contextmanager
def watched(actor: Actor, users: QuerySet[User]) -> Iterator[None]:
    """Around one of Django's own ways to set a password, which tell nobody that they have."""
    before = dict(users.values_list("pk", "password"))
    yield
    for user in users.filter(pk__in=before):
        if user.password != before[user.pk]:
            _note(actor, user)


@transaction.atomic
def _note(actor: Actor, user: User) -> None:
    line = changes.line(actor, user, changes.snapshot(user), event=Change.Event.CHANGED)
    line.after = {"password": "***"}
    line.save()
    # They were guesses at the old one, and whoever has forgotten theirs has usually made five.
    Failure.objects.filter(username=user.username).delete()
