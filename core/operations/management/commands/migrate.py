from typing import Any

from django.core.management import CommandError, CommandParser
from django.db import connection

from core.management.commands import migrate


class Command(migrate.Command):
    """`migrate`, which first backs up an embedded database that it is to upgrade."""

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        parser.add_argument(
            "--no-backup",
            action="store_false",
            dest="backup",
            help="Upgrades the embedded database without backing it up first.",
        )

    def handle(self, *args: Any, backup: bool, **options: Any) -> None:
        only_looking = options["plan"] or options["check_unapplied"]
        if backup and connection.vendor == "sqlite" and not only_looking:
            self._back_up()
        super().handle(*args, **options)

    def _back_up(self) -> None:
        from core.operations.backups import writing
        from core.operations.backups.schema import Schema

        schema = Schema.of_database()
        if schema.is_current or not schema.has_records():
            return
        self.stderr.write("Backing up the database before it is upgraded…", style_func=str)
        try:
            path = writing.safeguard("upgrade")
        except OSError as error:
            raise CommandError(
                f"The database was not upgraded, as its backup could not be written: {error}. "
                "Make room, or run `caisson migrate --no-backup`."
            ) from error
        self.stderr.write(f"Upgrading the database. Its backup is {path}.", style_func=str)
