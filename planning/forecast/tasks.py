from django.utils.translation import gettext_lazy as _

from core import jobs
from core.access import Action
from planning.forecast.choices import FORECAST


def _fit(attempt: jobs.Attempt) -> None:
    from planning.forecast import fitting  # here, so that other commands start without it

    fitting.run(attempt)


jobs.register(
    jobs.JobKind(
        FORECAST, _("Forecast of deterioration"), _fit, "forecast:job", Action.PLAN, repeatable=True
    )
)
