from pathlib import Path
from typing import Any

from django.core.management import CommandParser

from core.management.base import CaissonCommand, installation_held
from core.operations.backups import restoring


class Command(CaissonCommand):
    help = "Check an archive, and restore it into an installation that has no records."
    shares_installation = False

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, help="an archive that `caisson backup` wrote")
        choice = parser.add_mutually_exclusive_group()
        choice.add_argument("--check", action="store_true", help="only check the archive")
        choice.add_argument(
            "--replace",
            action="store_true",
            help="replace the records that are here, after backing them up",
        )

    def handle(self, *args: Any, file: Path, check: bool, replace: bool, **options: Any) -> None:
        if check:
            manifest = restoring.check(file)
            self.say(f"{file} is whole: {manifest}.")
            missing = manifest.missing
        else:
            with installation_held(alone=True):
                restoring.restore(file, replace=replace, say=self.say)
                missing = restoring.missing_files()
            self.say("Restored. Everyone must sign in again.")
            self.say(
                "Passwords, roles and API tokens are as they were then: "
                "revoke again any that were revoked since."
            )
        if missing:
            self.say(f"Warning: {len(missing)} photos or documents that records name are missing.")
