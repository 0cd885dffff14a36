from celery import shared_task
from django.utils.translation import gettext_lazy as _

from core import jobs
from core.access import Action
from seismic.events.services.responses import JOB


@shared_task(name="events.poll_feeds")
def poll_feeds() -> None:
    """Called by beat, if the operator has named a feed."""
    from seismic.events import feeds

    feeds.poll_all()


def _assess(attempt: jobs.Attempt) -> None:
    from seismic.events import assessment  # here, so that other commands start sooner

    assessment.assess(attempt)


jobs.register(jobs.JobKind(JOB, _("After an earthquake"), _assess, "events:job", Action.ASSESS))
