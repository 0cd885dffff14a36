from typing import Any

from django.core.management import CommandError, CommandParser
from django.utils import timezone

from core.access import OPERATOR
from core.management.base import CaissonCommand
from core.models import User
from core.security import throttle


class Command(CaissonCommand):
    help = "Let a user or an address sign in again after too many failures, or list the locks."

    def add_arguments(self, parser: CommandParser) -> None:
        whom = parser.add_mutually_exclusive_group()
        whom.add_argument("username", nargs="?", default="")
        whom.add_argument("--address", default="", help="as the list of locks gives it")

    def handle(self, *args: Any, username: str, address: str, **options: Any) -> None:
        if username and not User.objects.filter(username=username).exists():
            raise CommandError(f"There is no user “{username}”.")
        if username or address:
            forgotten = throttle.unlock(OPERATOR, username=username, address=address)
            self.say(f"Forgot {forgotten} failed attempts of {username or address}.")
            return
        locks = throttle.locks(OPERATOR)
        for lock in locks:
            until = timezone.localtime(lock.until).strftime("%H:%M:%S")
            self.stdout.write(f"{lock.username or '*'}\t{lock.address or '*'}\t{lock.way}\t{until}")
        if not locks:
            self.say("Nobody is locked out.")
