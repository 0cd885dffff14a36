from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from core.access import Action, may
from core.models import Job
from core.views.base import visible_or_404
from seismic import queries, services, staleness, standing, tables
from seismic.choices import ANNUAL
from seismic.models import SiteHazard
from seismic.results import Results
from seismic.views import runs


def annual(request: HttpRequest) -> HttpResponse:
    """Each site's latest good result."""
    sites = queries.sites_of(request.user, code=request.GET.get("site", ""))
    current = standing.current(ANNUAL, sites)
    latest = queries.ANNUAL_RUNS.filter(sites__in=sites).first()
    hazards = SiteHazard.objects.filter(site__in=sites).select_related("site")
    context: dict[str, Any] = {
        "current": current,
        "stale": current.stale,
        "job": latest,
        "hazards": [(each, may(request.user, Action.ASSESS, each.site_id)) for each in hazards],
    }
    if (results := queries.annual_results(current)) is not None:
        stale = [
            each for each in current.standings if each.site_id in {s.pk for s in current.stale}
        ]
        context |= _figures(request, runs.narrowed(request, results))
        if stale:
            since = min(each.read_at for each in stale)
            context["changed"] = staleness.changed_since(since, current.stale)
    return render(request, "seismic/annual.html", context)


def annual_run(request: HttpRequest, pk: int) -> HttpResponse:
    job: Job = visible_or_404(request, queries.ANNUAL_RUNS, pk)
    context: dict[str, Any] = {"job": job, "one_run": True}
    if (results := runs.results_of(request, job)) is not None:
        stale = queries.stale_sites(job, job.sites.visible_to(request.user))
        context |= _figures(request, results) | {"stale": stale}
    return render(request, "seismic/annual.html", context)


@require_POST
def start(request: HttpRequest) -> HttpResponse:
    services.start_annual(request.user)
    return redirect("seismic:annual")


@require_POST
def remove_hazard(request: HttpRequest, pk: int) -> HttpResponse:
    services.remove_hazard(request.user, visible_or_404(request, SiteHazard.objects, pk))
    return redirect("seismic:annual")


def _figures(request: HttpRequest, results: Results) -> dict[str, Any]:
    found = runs.figures(request, results.dearest_first(), queries.sites_of(request.user))
    return found | {"notes": [tables.HAZARD, *found["notes"]]}
