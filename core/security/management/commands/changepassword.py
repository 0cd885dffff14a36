from typing import Any

from django.contrib.auth.management.commands import changepassword
from django.core.management import CommandError

from core import passwords
from core.access import OPERATOR
from core.management.base import CaissonCommand
from core.models import User


class Command(CaissonCommand, changepassword.Command):
    help = "Set a user's password, such as an administrator's that is forgotten, and unlock them."

    def handle(self, *args: Any, **options: Any) -> Any:
        user = User.objects.filter(username=options["username"])
        if not user.exists():
            administrators = User.objects.filter(is_superuser=True, is_active=True)
            names = ", ".join(sorted(administrators.values_list("username", flat=True)))
            raise CommandError(
                f"Name a user. The administrators are: {names}."
                if names
                else "Name a user. There is no administrator: `caisson createsuperuser` makes one."
            )
        with passwords.watched(OPERATOR, user):
            return super().handle(*args, **options)
