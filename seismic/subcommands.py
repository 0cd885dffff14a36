import re
from dataclasses import asdict
from typing import Any

from django.core.management import CommandParser
from django.utils.translation import gettext as _

from core.figures import money, prices
from seismic import assessing, services, tables
from seismic.earthquakes import FAULTS, earthquake
from seismic.results import Results


@assessing.register
class Scenario(assessing.Subcommand):
    name = "scenario"
    help = "shaking, damage and loss in one earthquake"

    def add_arguments(self, scenario: CommandParser) -> None:
        super().add_arguments(scenario)
        scenario.add_argument("--fault", default="", metavar="NAME", help=", ".join(FAULTS))
        scenario.add_argument("--magnitude", type=float, metavar="M", help="local magnitude, 4-9")
        scenario.add_argument("--depth", type=float, metavar="KM")
        scenario.add_argument(
            "--at", nargs="+", default=[], metavar="LON,LAT", help="an epicentre, or a trace"
        )
        scenario._negative_number_matcher = re.compile(r"-\d")

    def handle(self, **options: Any) -> None:
        chosen = earthquake(
            options["fault"], options["magnitude"], options["depth"], " ".join(options["at"])
        )
        job, sites = self.run_job(services.SCENARIO, options["site"], asdict(chosen))
        results, out = Results(job.assessment, sites), options["out"]
        summary = results.summary()
        counts = _(
            "Assessed: %(assessed)d, of which %(with_assumptions)d with assumed inputs and "
            "%(synthetic)d synthetic. Not assessed: %(not_assessed)d."
        )
        self.command.say(f"{chosen}. {counts % summary}")
        for total in summary["totals"]:
            amounts = {"loss": money(total.loss), "after": money(total.loss_retrofitted)}
            line = _("Loss %(loss)s; after retrofit %(after)s") % amounts
            self.command.say(f"{line} ({prices(total.currency, total.price_year)})")
        self.command.say(tables.LIMITS)
        if out:
            self.command.write_output(out, tables.sheets(job, results))
