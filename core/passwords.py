"""What follows a new password, on whichever page or by whichever command it is set."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.db import transaction
from django.db.models import QuerySet
from django.dispatch import Signal

from core import changes
from core.access import Actor
from core.models import Change, User

#: Sent with `user`, in the transaction that logs it.
password_set = Signal()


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
    password_set.send(User, user=user)
