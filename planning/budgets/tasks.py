from django.utils.translation import gettext_lazy as _

from core import jobs
from core.access import Action
from planning.budgets.choices import JOB


def _solve(attempt: jobs.Attempt) -> None:
    from planning.budgets import solving  # here, so that other commands do not wait for SciPy

    solving.solve(attempt)


jobs.register(jobs.JobKind(JOB, _("Budget plan"), _solve, "budgets:job", Action.PLAN))
