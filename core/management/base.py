"""What every Caisson command shares: a ready database, and failures with no traceback."""

import fcntl
import os
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.exceptions import PermissionDenied, ValidationError
from django.core.management import BaseCommand, CommandError, call_command
from django.db import DatabaseError, InterfaceError, connection
from django.db.migrations.executor import MigrationExecutor
from django.utils import translation

from core.files import whole_file
from core.tables import writer


class CaissonCommand(BaseCommand):
    requires_system_checks: list[str] = []  # they import every page, which a command has no use for
    shares_installation = True  # if not, the command itself decides when it needs the database
    suppressed_base_arguments = {
        "--version",
        "--verbosity",
        "--settings",
        "--pythonpath",
        "--no-color",
        "--force-color",
    }

    def create_parser(self, prog_name: str, subcommand: str, **kwargs: Any) -> Any:
        with translation.override(settings.COMMAND_LANGUAGE):
            return super().create_parser(prog_name, subcommand, **kwargs)

    def execute(self, *args: Any, **options: Any) -> Any:
        try:
            with translation.override(settings.COMMAND_LANGUAGE), ExitStack() as held:
                if self.shares_installation:
                    held.enter_context(installation_held(alone=False))
                    self.prepare_database()
                return super().execute(*args, **options)
        except ValidationError as error:
            raise CommandError(_explained(error)) from error
        except BrokenPipeError:  # as under `| head`; Python must not flush to the pipe at exit
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            sys.exit(1)
        except (DatabaseError, InterfaceError) as error:
            raise CommandError(f"The database failed: {error}".strip()) from error
        except (OSError, PermissionDenied) as error:
            raise CommandError(error) from error

    def prepare_database(self) -> None:
        prepare_database()

    def say(self, message: object) -> None:
        """Messages go to standard error, so that standard output is only ever data."""
        self.stderr.write(str(message), style_func=str)

    def check_output(self, target: str, formats: Iterable[str] = writer.CONTENT_TYPES) -> None:
        if target != "-" and _format_of(target) not in formats:
            named = " or ".join(f".{each}" for each in formats)
            raise CommandError(f"{target}: name a {named} file, or - for standard output.")
        if not Path(target).parent.is_dir():
            raise CommandError(f"{target}: there is no folder {Path(target).parent}.")

    def write_output(self, target: str, sheets: Sequence[writer.Sheet]) -> None:
        if target == "-":
            if reconfigure := getattr(self.stdout, "reconfigure", None):
                reconfigure(encoding="utf-8")
            self.stdout.write(writer.csv_text(sheets[0]), ending="")
            self.stdout.flush()
            return
        with whole_file(Path(target)) as file:
            if _format_of(target) == "csv":
                file.writelines(writer.csv_pieces(sheets[0]))
            else:
                file.write(writer.write(sheets, _format_of(target)))
        self.say(f"Wrote {target}.")


@contextmanager
def installation_held(*, alone: bool) -> Iterator[None]:
    """Commands share the installation, and wait for one that has it alone: a restore."""
    with (settings.CAISSON_HOME / "in-use.lock").open("a") as file:
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB if alone else fcntl.LOCK_SH)
        except BlockingIOError as error:
            cause = "Caisson is running here. Stop its server, workers and commands first."
            raise CommandError(cause) from error
        yield


def prepare_database() -> None:
    """Create or migrate the embedded database. A PostgreSQL in use is the operator's to migrate."""
    with (settings.CAISSON_HOME / "migrate.lock").open("a") as file:
        fcntl.flock(file, fcntl.LOCK_EX)  # two first starts must not migrate at once
        executor = MigrationExecutor(connection)
        if not executor.migration_plan(executor.loader.graph.leaf_nodes()):
            return
        if connection.vendor != "sqlite" and executor.loader.applied_migrations:
            raise CommandError(
                "The database is out of date. Run `caisson backup FILE`, then `caisson migrate`."
            )
        call_command("migrate", interactive=False, verbosity=0, skip_checks=True)


def _format_of(target: str) -> str:
    return Path(target).suffix.lower().removeprefix(".")


def _explained(error: ValidationError) -> str:
    if not hasattr(error, "error_dict"):
        return " ".join(error.messages)
    return "\n".join(
        cause if name == "__all__" else f"--{name.replace('_', '-')}: {cause}"
        for name, causes in error.message_dict.items()
        for cause in causes
    )
