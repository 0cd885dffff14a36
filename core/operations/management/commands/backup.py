import os
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management import CommandError, CommandParser

from core.management.base import CaissonCommand
from core.operations.backups import writing
from core.operations.backups.schema import Schema


class Command(CaissonCommand):
    help = "Write all records, photos and documents to a zip archive. Caisson may be running."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, help="the archive to write, such as caisson.zip")
        parser.add_argument(
            "--without-files",
            action="store_true",
            help="leave out photos and documents, if you copy them another way",
        )
        parser.add_argument(
            "--strict", action="store_true", help="after a warning, exit with 1: for a timer"
        )

    def prepare_database(self) -> None:
        # One that is out of date is backed up as it is: that is what comes before an upgrade.
        if not Schema.of_database().migrations:
            super().prepare_database()

    def handle(self, *args: Any, file: Path, without_files: bool, **options: Any) -> None:
        self._check(file)
        manifest = writing.write(file, with_files=not without_files, say=self.say)
        self.say(f"Wrote and checked {file}: {manifest}.")
        if not manifest.has_records:
            self.say("Warning: this installation has no records. Check CAISSON_HOME.")
        if manifest.missing:
            self.say(
                f"Warning: {len(manifest.missing)} photos or documents are missing or damaged in "
                f"{settings.MEDIA_ROOT}. The archive's manifest.json lists their hashes."
            )
        if options["strict"] and (manifest.missing or not manifest.has_records):
            raise CommandError(f"{file} is written, but see the warning.")

    def _check(self, file: Path) -> None:
        if str(file) == "-" or file.is_dir():
            raise CommandError(f"{file}: name a file, such as caisson.zip.")
        if not file.parent.is_dir():
            raise CommandError(f"{file}: there is no folder {file.parent}.")
        if not os.access(file.parent, os.W_OK):
            raise CommandError(f"{file}: this user cannot write in {file.parent.resolve()}.")
        if file.resolve().is_relative_to(settings.MEDIA_ROOT.resolve()):
            raise CommandError(f"{file}: it would be among the files that it holds.")
        if file.exists() and file.suffix.lower() != ".zip":  # the database itself, say
            raise CommandError(f"{file} exists, and only a .zip file is replaced.")
