from pathlib import Path
from typing import Any

from django.core.management import CommandError, CommandParser
from django.utils.translation import gettext as _

from core.access import OPERATOR
from core.management.base import CaissonCommand
from inspections.field.services import parcels


class Command(CaissonCommand):
    help = "Load the file to which the field app saved its unsent surveys and photos."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        with file.open("rb") as content:
            found = parcels.unpack(OPERATOR, content)
        for arrival in found.arrivals:
            causes = " ".join(problem["message"] for problem in arrival.problems)
            self.say(f"{arrival}: {arrival.get_status_display()}. {causes}".strip())
        self.say(f"{_('Photos')}: {found.photos}")
        if found.problems:
            raise CommandError("\n".join(found.problems))
