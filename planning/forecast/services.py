from collections.abc import Sequence

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from core import jobs
from core.access import Action, Actor, require, require_somewhere
from core.models import Job, Site
from planning.forecast.choices import FORECAST


@transaction.atomic
def create_job(actor: Actor, sites: Sequence[Site] = ()) -> Job:
    """With no sites named, it fits all at which the actor plans. `jobs.send` or `run` it.

    While the same fit is waiting or running, that job is returned, so a double click adds nothing.
    """
    require_somewhere(actor, Action.PLAN)
    sites = sites or list(Site.objects.visible_to(actor, Action.PLAN))
    if not sites:
        raise ValidationError(_("There are no sites yet. Load some assets first."))
    for site in sites:
        require(actor, Action.PLAN, site.pk)
    ids = {site.pk for site in sites}
    list(Site.objects.filter(pk__in=ids).order_by("pk").select_for_update(no_key=True))
    for job in Job.objects.filter(kind=FORECAST, finished_at=None).prefetch_related("sites"):
        if {site.pk for site in job.sites.all()} == ids:
            return job
    return jobs.create(actor, FORECAST, {}, sites)


@transaction.atomic
def start(actor: Actor, sites: Sequence[Site] = ()) -> Job:
    job = create_job(actor, sites)
    jobs.send(job)
    return job
