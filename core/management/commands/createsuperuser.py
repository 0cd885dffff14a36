from typing import Any

from django.contrib.auth.management.commands import createsuperuser

from core import changes
from core.access import OPERATOR
from core.management.base import CaissonCommand
from core.models import Change, User


class Command(CaissonCommand, createsuperuser.Command):
    """Django's command, on a database that is created first if need be, and in the change log."""

    def handle(self, *args: Any, **options: Any) -> None:
        earlier = list(User.objects.values_list("pk", flat=True))
        super().handle(*args, **options)
        for user in User.objects.filter(is_superuser=True).exclude(pk__in=earlier):
            if not Change.objects.filter(filed_under=changes.key(user)).exists():  # by a page
                changes.line(OPERATOR, user).save()
