from core.access import Action, Actor
from core.models import Job, Site
from core.text import tidy
from seismic.earthquakes import Earthquake
from seismic.results import Results
from seismic.services import SCENARIO

SCENARIOS = Job.objects.filter(kind=SCENARIO).select_related("created_by")


def earthquake_of(job: Job) -> Earthquake:
    return Earthquake(**job.inputs)


def results_of(
    job: Job,
    actor: Actor,
    action: Action = Action.VIEW,
    *,
    site: str = "",
    worst_first: bool = False,
) -> Results | None:
    """A scenario's rows at the actor's sites, or at one of them. None until it is done."""
    if job.status != Job.Status.DONE:
        return None
    sites = Site.objects.visible_to(actor, action)
    if site:
        sites = sites.filter(code__iexact=tidy(site))
    return Results(job.assessment, sites, worst_first=worst_first)
