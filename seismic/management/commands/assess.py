from typing import Any

from django.core.management import CommandParser
from django.utils.module_loading import autodiscover_modules

from core.management.base import CaissonCommand
from seismic.assessing import subcommands


class Command(CaissonCommand):
    help = "Run an assessment in this process. It is stored as a job, and shows on the pages."

    def add_arguments(self, parser: CommandParser) -> None:
        autodiscover_modules("subcommands")
        kinds = parser.add_subparsers(dest="assessment", required=True)
        for name, subcommand in sorted(subcommands.items()):
            subcommand(self).add_arguments(kinds.add_parser(name, help=subcommand.help))

    def handle(self, *args: Any, assessment: str, **options: Any) -> None:
        if options.get("out"):
            self.check_output(options["out"])
        subcommands[assessment](self).handle(**options)
