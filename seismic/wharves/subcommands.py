import json
from collections import Counter
from pathlib import Path
from typing import Any

from django.core.exceptions import ValidationError
from django.core.management import CommandError, CommandParser
from django.utils.translation import gettext as _

from seismic import assessing
from seismic.wharves import files, keys, queries, tables
from seismic.wharves.choices import WHARF_CHECKS, Verdict


@assessing.register
class OneSection(assessing.Subcommand):
    name = "section"
    help = "one cross-section from a TOML file, as JSON; nothing is stored"

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", metavar="FILE.toml")
        parser.add_argument("--kh", metavar="K", help="the seismic coefficient; for a pier, V/W")

    def handle(self, **options: Any) -> None:
        from seismic.wharves import summaries  # here, so that other commands do not wait for SciPy
        from seismic.wharves.subjects import Subject

        try:
            kh = keys.KH.form_field().clean(options["kh"])
        except ValidationError as error:
            raise ValidationError({"kh": error.messages}) from error
        with Path(options["file"]).open("rb") as file:
            content = file.read(files.LARGEST_BYTES + 1)
        try:
            values = files.read_one(content)
        except ValidationError as error:
            lines = (f"{options['file']}: {cause}" for cause in error.messages)
            raise CommandError("\n".join(lines)) from error
        found = summaries.of_section(Subject(values), kh)
        for warning in found["warnings"]:
            self.command.say(_("Warning: %(message)s") % {"message": warning})
        self.command.stdout.write(json.dumps(found, indent=2, allow_nan=False))


@assessing.register
class Wharves(assessing.Subcommand):
    name = "wharves"
    help = "the seismic checks of every unit that has a cross-section"

    def handle(self, **options: Any) -> None:
        _job, sites = self.run_job(WHARF_CHECKS, options["site"])
        results = list(queries.results().filter(unit__asset__site__in=sites))
        counts = Counter(result.verdict for result in results)
        for verdict in Verdict:
            self.command.say(f"{verdict.label}: {counts[verdict]}")
        self.command.say(_("Each unit's sheet lists the checks that were not made."))
        if options["out"]:
            self.command.write_output(options["out"], tables.sheets(results))
