"""What the pages of a scenario and of annual loss share."""

from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render

from core.access import Action, require_somewhere
from core.models import Job
from core.paging import page_of
from core.views.base import download, visible_or_404
from seismic import queries, tables
from seismic.choices import Grouping
from seismic.forms import RowFilters
from seismic.results import Results

_GROUPS_SHOWN = 40


def narrowed(request: HttpRequest, results: Results) -> Results:
    return results.matching(kind=request.GET.get("kind", ""), q=request.GET.get("q", ""))


def results_of(request: HttpRequest, job: Job, action: Action = Action.VIEW) -> Results | None:
    results = queries.results_of(job, request.user, action, site=request.GET.get("site", ""))
    return None if results is None else narrowed(request, results)


def finished(request: HttpRequest, runs: Any, pk: int, action: Action) -> tuple[Job, Results]:
    job = visible_or_404(request, runs, pk)
    require_somewhere(request.user, action)
    results = results_of(request, job, action)
    if results is None:
        raise Http404
    return job, results


def figures(request: HttpRequest, results: Results, sites: Any) -> dict[str, Any]:
    """The context of `run_figures.html`, for results in the order in which they are shown."""
    asked, summary = request.GET.get("by", ""), results.summary()
    grouping = Grouping(asked) if asked in Grouping.values else Grouping.SITE
    groups = results.by(grouping, most=_GROUPS_SHOWN + 1)
    page = page_of(request, results)
    return {
        "filters": RowFilters(request.GET).offer(sites),
        "summary": summary,
        "caveats": tables.caveats(results, summary),
        "notes": [tables.SPREAD, tables.CAUTION],
        "groupings": Grouping,
        "grouping": grouping,
        "groups": [(tables.CLASS.in_words(name), part) for name, part in groups[:_GROUPS_SHOWN]],
        "more_groups": len(groups) > _GROUPS_SHOWN,
        "page_obj": page,
        "rows": [in_words(row) for row in page],
    }


def in_words(row: dict[str, Any]) -> dict[str, Any]:
    said = {
        column.name: column.type.in_words(row[column.name])
        for column in tables.COLUMNS
        if column.name in ("class", "reason", "curves", "ground_used", "liquefaction")
        and row[column.name]
    }
    said["assumed"] = tables.ASSUMED.type.in_words(" ".join(row["assumed"]))
    return row | said | {"liquefies": row["liquefaction"] not in ("", "none", "unknown")}


def export(request: HttpRequest, pk: int, file_format: str) -> HttpResponse:
    job, results = finished(request, queries.LOSS_RUNS, pk, Action.EXPORT)
    return download(f"{job.kind}-{pk}", tables.sheets(job, results), file_format, in_words=True)


def reproduce(request: HttpRequest, pk: int) -> HttpResponse:
    from seismic import reproducing

    job = visible_or_404(request, queries.LOSS_RUNS.filter(status=Job.Status.DONE), pk)
    verdict = reproducing.check(job)
    return render(request, "seismic/reproduction.html", {"job": job, "verdict": verdict})
