import re
from dataclasses import asdict
from pathlib import Path
from typing import Any

from django.core.management import CommandError, CommandParser
from django.utils.translation import gettext as _

from core.figures import money, prices
from core.models import Job
from seismic import assessing, earthquakes, queries, tables
from seismic.choices import ANNUAL, SCENARIO
from seismic.results import Results


class _LossRun(assessing.Subcommand):
    def report(self, title: object, results: Results) -> None:
        summary, say = results.summary(), self.command.say
        counts = _(
            "Assessed: %(assessed)d, of which %(with_assumptions)d with assumed inputs and "
            "%(synthetic)d synthetic. Not assessed: %(not_assessed)d."
        )
        say(f"{title}. {counts % vars(summary)}")
        for total in summary.totals:
            amounts = {"loss": money(total.loss), "after": money(total.loss_retrofitted)}
            line = _("Loss %(loss)s; after retrofit %(after)s") % amounts
            say(f"{line} ({prices(total.currency, total.price_year)})")
        for caveat in tables.caveats(results, summary):
            say(caveat)


@assessing.register
class Scenario(_LossRun):
    name = "scenario"
    help = "shaking, damage and loss in one earthquake"

    def add_arguments(self, parser: CommandParser) -> None:
        faults = f"{', '.join(earthquakes.FAULTS)}, or one from `caisson load faults`"
        parser.add_argument("--fault", default="", metavar="NAME", help=faults)
        parser.add_argument("--shakemap", type=Path, metavar="FILE", help="a USGS grid.xml")
        parser.add_argument("--magnitude", type=float, metavar="M", help="local magnitude, 4-9")
        parser.add_argument("--depth", type=float, metavar="KM")
        parser.add_argument(
            "--at", nargs="+", default=[], metavar="LON,LAT", help="an epicentre, or a trace"
        )
        super().add_arguments(parser)
        # Or argparse takes a western longitude, such as -122.1,37.4, for an option.
        parser._negative_number_matcher = re.compile(r"-\d")

    def handle(self, **options: Any) -> None:
        file = options["shakemap"]
        chosen = earthquakes.chosen(
            file and (file.read_bytes(), file.name),
            **{name: options[name] for name in ("fault", "magnitude", "depth")},
            at=" ".join(options["at"]),
        )
        job, sites = self.run_job(SCENARIO, options["site"], asdict(chosen))
        results = queries.results_at(job, sites)
        self.report(chosen, results)
        if chosen.magnitude_estimated:
            self.command.say(tables.ESTIMATED)
        if options["out"]:
            self.command.write_output(options["out"], tables.sheets(job, results))


@assessing.register
class Annual(_LossRun):
    name = "annual"
    help = "the loss to expect in a year, before and after retrofit"

    def handle(self, **options: Any) -> None:
        job, sites = self.run_job(ANNUAL, options["site"])
        results = queries.results_at(job, sites)
        self.report(_("Annual loss"), results)
        if options["out"]:
            self.command.write_output(options["out"], tables.annual_sheets(results))


@assessing.register
class Reproduce(assessing.Subcommand):
    name = "reproduce"
    help = "compute a scenario or an annual loss again from what it stored, and compare"

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("job", type=int, help="the job's number")

    def handle(self, **options: Any) -> None:
        from seismic import reproducing

        job = queries.LOSS_RUNS.filter(pk=options["job"], status=Job.Status.DONE).first()
        if job is None:
            raise CommandError(f"Job {options['job']} is no finished scenario or annual loss.")
        verdict = reproducing.check(job)
        if not verdict.reproduced:
            raise CommandError(verdict.detail)
        self.command.say(verdict.detail)
