from typing import Any

from django.core.management import CommandError, CommandParser

from core import services
from core.access import OPERATOR
from core.management.base import CaissonCommand
from core.models import User


class Command(CaissonCommand):
    help = "Create an API token for a user, and print it. It cannot be shown again."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("username")
        parser.add_argument("--name", default="command line", help="what the token is for")

    def handle(self, *args: Any, username: str, name: str, **options: Any) -> None:
        user = User.objects.filter(username=username).first()
        if user is None:
            raise CommandError(f"There is no user “{username}”.")
        self.stdout.write(services.issue_token(OPERATOR, user, name))
