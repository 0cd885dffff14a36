from celery import shared_task
from django.utils.translation import gettext_lazy as _

from core import jobs
from seismic import standing
from seismic.services import SCENARIO


@shared_task(name="seismic.refresh_stale")
def refresh_stale() -> None:
    standing.refresh_stale()


def _assess_scenario(attempt: jobs.Attempt) -> None:
    from seismic import runs  # here, so that other commands do not wait for SciPy

    runs.assess_scenario(attempt)


jobs.register(
    jobs.JobKind(SCENARIO, _("Scenario earthquake"), _assess_scenario, "seismic:scenario")
)
