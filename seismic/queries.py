from collections.abc import Iterable, Sequence

import numpy as np
from django.db.models import QuerySet

from core.access import Action, Actor
from core.models import Job, Site
from core.text import tidy
from seismic import columnar, staleness, standing, totals
from seismic.choices import ANNUAL, SCENARIO
from seismic.earthquakes import Earthquake
from seismic.models import Assessment
from seismic.results import NEEDED, Results

SCENARIOS = Job.objects.filter(kind=SCENARIO).select_related("created_by")
ANNUAL_RUNS = Job.objects.filter(kind=ANNUAL).select_related("created_by")
LOSS_RUNS = SCENARIOS | ANNUAL_RUNS


def earthquake_of(job: Job) -> Earthquake:
    return Earthquake(**job.inputs)


def sites_of(actor: Actor, action: Action = Action.VIEW, code: str = "") -> QuerySet[Site]:
    sites = Site.objects.visible_to(actor, action)
    return sites.filter(code__iexact=tidy(code)) if code else sites


def results_of(
    job: Job,
    actor: Actor,
    action: Action = Action.VIEW,
    *,
    site: str = "",
    worst_first: bool = False,
) -> Results | None:
    """A run's rows at the actor's sites, or at one of them. None unless it is done."""
    if job.status != Job.Status.DONE:
        return None
    results = results_at(job, sites_of(actor, action, site))
    return results.worst_first() if worst_first else results


def results_at(job: Job, sites: Iterable[Site]) -> Results:
    columns = columnar.unpack(job.assessment.columns, NEEDED)
    rows = np.isin(columns["site_id"], [site.pk for site in sites])
    return Results(columns, job.assessment.parameters["assumable"], rows)


def stale_sites(job: Job, sites: Iterable[Site]) -> list[Site]:
    """Those of these sites at which something has changed since the run read them."""
    then = job.assessment.stamps
    covered = [site for site in sites if str(site.pk) in then]
    now = staleness.stamps(covered)
    return [site for site in covered if then[str(site.pk)] != now[site.pk]]


def annual_results(current: standing.Current) -> Results | None:
    """Each site's rows from its latest good run."""
    if not current:
        return None
    newest = Assessment.objects.only("parameters").get(pk=max(s.job_id for s in current.standings))
    return Results(current.columns(NEEDED), newest.parameters["assumable"])


def annual_overview(
    sites: Sequence[Site] | QuerySet[Site], kind: str = ""
) -> tuple[standing.Current, totals.Summary]:
    """The state of the annual loss at these sites, and its totals. It opens no run."""
    current = standing.current(ANNUAL, sites)
    parts = (
        summary
        for each in current.standings
        for of_kind, summary in each.summary.items()
        if kind in ("", of_kind)
    )
    return current, totals.merged(parts)
