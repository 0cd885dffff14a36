import re
from typing import Any

from django.core.management import CommandError, CommandParser
from django.utils.translation import gettext as _

from core.access import OPERATOR
from core.figures import money, prices
from core.management.base import CaissonCommand
from core.tables.exporting import Selection
from seismic import queries, services, tables
from seismic.earthquakes import FAULTS, earthquake


class Command(CaissonCommand):
    help = "Run an assessment in this process. It is stored as a job, and shows on the pages."

    def add_arguments(self, parser: CommandParser) -> None:
        kinds = parser.add_subparsers(dest="assessment", required=True)
        scenario = kinds.add_parser("scenario", help="shaking, damage and loss in one earthquake")
        scenario.add_argument("--fault", default="", metavar="NAME", help=", ".join(FAULTS))
        scenario.add_argument("--magnitude", type=float, metavar="M", help="local magnitude, 4-9")
        scenario.add_argument("--depth", type=float, metavar="KM")
        scenario.add_argument(
            "--at", nargs="+", default=[], metavar="LON,LAT", help="an epicentre, or a trace"
        )
        scenario.add_argument("--site", help="only this site, by code")
        scenario.add_argument("--out", metavar="FILE", help=".csv, .xlsx, or - for standard output")
        # Or argparse takes a western longitude, such as -122.1,37.4, for an option.
        scenario._negative_number_matcher = re.compile(r"-\d")

    def handle(self, *args: Any, out: str | None, **options: Any) -> None:
        if out:
            self.check_output(out)
        chosen = earthquake(
            options["fault"], options["magnitude"], options["depth"], " ".join(options["at"])
        )
        sites = Selection(OPERATOR, {"site": options["site"]}).sites()
        job = services.run_scenario(OPERATOR, chosen, list(sites))
        results = queries.results_of(job, OPERATOR)
        if results is None:
            raise CommandError(f"Job {job.pk} did not finish. {job.error}")

        summary = results.summary()
        counts = _(
            "Assessed: %(assessed)d, of which %(with_assumptions)d with assumed inputs and "
            "%(synthetic)d synthetic. Not assessed: %(not_assessed)d."
        )
        self.say(f"{chosen}. {counts % summary}")
        for total in summary["totals"]:
            amounts = {"loss": money(total.loss), "after": money(total.loss_retrofitted)}
            line = _("Loss %(loss)s; after retrofit %(after)s") % amounts
            self.say(f"{line} ({prices(total.currency, total.price_year)})")
        self.say(tables.LIMITS)
        if out:
            self.write_output(out, tables.sheets(job, results))
