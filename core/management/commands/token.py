from typing import Any

from django.core.management import CommandError, CommandParser
from django.utils import timezone

from core import services
from core.access import OPERATOR
from core.management.base import CaissonCommand
from core.models import User


class Command(CaissonCommand):
    help = "Create an API token for a user and print it, once. Or list or revoke their tokens."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("username")
        task = parser.add_mutually_exclusive_group()
        task.add_argument("--name", default="command line", help="what the new token is for")
        task.add_argument("--list", action="store_true", help="print each one's id, date and name")
        task.add_argument("--revoke", metavar="ID", help="an id from the list, or `all`")

    def handle(self, *args: Any, username: str, name: str, **options: Any) -> None:
        user = User.objects.filter(username=username).first()
        if user is None:
            raise CommandError(f"There is no user “{username}”.")
        if options["list"]:
            for token in user.tokens.all():
                day = timezone.localdate(token.created_at)
                self.stdout.write(f"{token.pk}\t{day}\t{token.name}")
        elif options["revoke"] is not None:
            self._revoke(user, options["revoke"])
        else:
            self.stdout.write(services.issue_token(OPERATOR, user, name))

    def _revoke(self, user: User, which: str) -> None:
        tokens = [token for token in user.tokens.all() if which in ("all", str(token.pk))]
        if not tokens and which != "all":
            raise CommandError(f"{user.username} has no token {which}. --list gives their ids.")
        for token in tokens:
            services.revoke_token(OPERATOR, token)
        self.say(f"Revoked {len(tokens)}.")
