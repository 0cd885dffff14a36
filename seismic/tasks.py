from celery import shared_task
from django.utils.translation import gettext_lazy as _

from core import jobs
from core.access import Action
from seismic import queries, standing
from seismic.choices import ANNUAL, SCENARIO


@shared_task(name="seismic.refresh_stale")
def refresh_stale() -> None:
    standing.refresh_stale()
    standing.discard_old_refreshes()


@shared_task(name="seismic.help_with")
def help_with(part_id: int) -> None:
    from seismic import runs, sharing

    sharing.help_with(part_id, runs.figures)


def _assess(attempt: jobs.Attempt) -> None:
    from seismic import runs  # here, so that other commands start sooner

    (runs.assess_annual if attempt.job.kind == ANNUAL else runs.assess_scenario)(attempt)


jobs.register(
    jobs.JobKind(
        SCENARIO,
        _("Scenario earthquake"),
        _assess,
        "seismic:scenario",
        Action.ASSESS,
        repeatable=True,
        describe=queries.earthquake_of,
    )
)
jobs.register(
    jobs.JobKind(
        ANNUAL, _("Annual loss"), _assess, "seismic:annual-run", Action.ASSESS, repeatable=True
    )
)
