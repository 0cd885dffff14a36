"""The job that recomputes every asset once a weight, a template or a scheme has changed."""

from django.utils.translation import gettext_lazy as _

from core import jobs
from core.access import Actor, require_administrator
from core.models import Job, Site
from inspections.choices import RECOMPUTE
from inspections.services import conditions


def queue_recomputation(actor: Actor, because: str = "") -> Job:
    require_administrator(actor)
    job = jobs.create(actor, RECOMPUTE, {"setting": because}, Site.objects.all())
    jobs.send(job)
    return job


def _recompute(attempt: jobs.Attempt) -> None:
    conditions.refresh_all(attempt.report)
    with attempt.finishing({}):
        pass  # each batch is stored as it is done, and doing one twice changes nothing


jobs.register(
    jobs.JobKind(RECOMPUTE, _("Recompute the indices"), _recompute, "inspections:recomputation")
)
