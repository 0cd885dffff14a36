from collections.abc import Sequence
from dataclasses import asdict

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from core import jobs
from core.access import Action, Actor, require, require_somewhere
from core.models import Job, Site
from seismic.earthquakes import Earthquake

SCENARIO = "scenario"


@transaction.atomic
def start_scenario(actor: Actor, earthquake: Earthquake, sites: Sequence[Site] = ()) -> Job:
    """Queue a scenario for a worker. With no sites named, it covers all that the actor may."""
    job = _scenario_job(actor, earthquake, sites)
    jobs.send(job)
    return job


def run_scenario(actor: Actor, earthquake: Earthquake, sites: Sequence[Site] = ()) -> Job:
    """The same job, done in this process."""
    job = _scenario_job(actor, earthquake, sites)
    jobs.run(job.pk)
    job.refresh_from_db()
    return job


def _scenario_job(actor: Actor, earthquake: Earthquake, sites: Sequence[Site]) -> Job:
    require_somewhere(actor, Action.ASSESS)
    sites = sites or list(Site.objects.visible_to(actor, Action.ASSESS))
    if not sites:
        raise ValidationError(_("The register is empty. Load some bridges first."))
    for site in sites:
        require(actor, Action.ASSESS, site.pk)
    return jobs.create(actor, SCENARIO, asdict(earthquake), sites)
