from django.utils.translation import gettext_lazy as _

from core import jobs
from seismic.services import SCENARIO


def _assess_scenario(attempt: jobs.Attempt) -> None:
    from seismic import runs  # here, so that other commands do not wait for SciPy

    runs.assess_scenario(attempt)


jobs.register(
    jobs.JobKind(SCENARIO, _("Scenario earthquake"), _assess_scenario, "seismic:scenario")
)
