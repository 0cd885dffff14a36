"""The job that recomputes every asset once a weight, a template or a scheme has changed."""

from django.utils.translation import gettext_lazy as _

from core import jobs
from core.access import Actor, require_administrator
from core.models import Job, Site
from inspections.choices import RECOMPUTE
from inspections.services import conditions


def recomputation(actor: Actor, setting: str = "") -> Job:
    """Store the job. `setting` names the group of settings whose change calls for it."""
    require_administrator(actor)
    return jobs.create(actor, RECOMPUTE, {"setting": setting}, Site.objects.all())


def queue_recomputation(actor: Actor, setting: str = "") -> Job:
    job = recomputation(actor, setting)
    jobs.send(job)
    return job


def _recompute(attempt: jobs.Attempt) -> None:
    conditions.refresh_all(attempt.report)
    with attempt.finishing({}):
        pass  # each batch is stored as it is done, and doing one twice changes nothing


jobs.register(
    jobs.JobKind(RECOMPUTE, _("Recompute the indices"), _recompute, "inspections:recomputation")
)
