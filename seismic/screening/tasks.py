from django.utils.translation import gettext_lazy as _

from core import jobs
from core.access import Action
from seismic.screening.services import SCREENING


def _screen(attempt: jobs.Attempt) -> None:
    from seismic.screening import runs  # here, so that other commands start without it

    runs.screen(attempt)


jobs.register(
    jobs.JobKind(
        SCREENING, _("Seismic screening"), _screen, "screening:run", Action.ASSESS, repeatable=True
    )
)
