from typing import Any

from django.utils.translation import gettext as _

from seismic import assessing
from seismic.screening import wording
from seismic.screening.ranking import Ranking
from seismic.screening.services import SCREENING
from seismic.screening.tables import results


@assessing.register
class Screening(assessing.Subcommand):
    name = "screening"
    help = "rank the bridges by the MOTC sheets and the other screening methods"

    def handle(self, **options: Any) -> None:
        _job, sites = self.run_job(SCREENING, options["site"])
        ranking = Ranking(sites)
        line = _("%(level)s: %(count)d, of which %(certain)d whatever the unknown items are.")
        for level, count, certain in ranking.tally():
            self.command.say(line % {"level": level.label, "count": count, "certain": certain})
        self.command.say(wording.UNKNOWNS)
        self.command.say(wording.PROVISIONAL)
        if options["out"]:
            self.command.write_output(options["out"], results.sheets(ranking))
