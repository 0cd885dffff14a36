from django.utils.translation import gettext_lazy as _

from core import jobs
from core.access import Action
from seismic.wharves.choices import WHARF_CHECKS


def _check_wharves(attempt: jobs.Attempt) -> None:
    from seismic.wharves import runs  # here, so that other commands do not wait for SciPy

    runs.check_wharves(attempt)


jobs.register(
    jobs.JobKind(
        WHARF_CHECKS,
        _("Wharf checks"),
        _check_wharves,
        "wharves:run",
        action=Action.ASSESS,
        repeatable=True,
    )
)
