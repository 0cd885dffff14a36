from typing import Any

from django.core.management import CommandParser

from core.management.commands import serve


class Command(serve.Command):
    """`serve`, with the --demo option."""

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("--demo", action="store_true", help="add sample data and users")

    def prepare(self, options: dict[str, Any]) -> list[str]:
        if not options["demo"]:
            return super().prepare(options)
        from demo import services

        password = services.install(self.say)
        return [f"Sign in as: {', '.join(services.USERNAMES)}", f"Password: {password}"]
