from typing import Any

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.urls import reverse

from core.access import Action, require_somewhere
from core.filters import JobFilters
from core.models import Job, Site
from core.paging import page_of
from core.views.base import FormPage, ListPage, visible_or_404
from seismic import earthquakes, queries, services, staleness, tables
from seismic.comparing import Pairs
from seismic.forms import ComparisonForm, ScenarioForm
from seismic.models import Fault
from seismic.totals import BANDS, SHADED_FROM_G
from seismic.views import runs

_BAND_LABELS = [f"{a:.0%}–{b:.0%}" for a, b in zip(BANDS, (*BANDS[1:], 1), strict=True)]
_OFFERED = 100  # runs, to compare


class ScenarioList(ListPage):
    queryset = queries.SCENARIOS
    filterset_class = JobFilters
    template_name = "seismic/scenario_list.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        context = super().get_context_data(**kwargs)
        return context | {"rows": [(j, queries.earthquake_of(j)) for j in context["object_list"]]}


class ScenarioStart(FormPage):
    form_class = ScenarioForm
    template_name = "seismic/scenario_form.html"

    def get_initial(self) -> dict[str, Any]:
        return self.request.GET.dict()

    def get_form_kwargs(self) -> dict[str, Any]:
        require_somewhere(self.request.user, Action.ASSESS)
        sites = Site.objects.visible_to(self.request.user, Action.ASSESS)
        return super().get_form_kwargs() | {"sites": sites}

    def save(self, form: ScenarioForm) -> str:
        given = dict(form.cleaned_data)
        sites, file = list(given.pop("sites")), given.pop("shakemap")
        earthquake = earthquakes.chosen(earthquakes.content_of(file), **given)
        job = services.start_scenario(self.request.user, earthquake, sites)
        return reverse("seismic:scenario", args=[job.pk])

    def done_message(self) -> str:
        return ""


def scenario(request: HttpRequest, pk: int) -> HttpResponse:
    job = visible_or_404(request, queries.SCENARIOS, pk)
    earthquake = queries.earthquake_of(job)
    context: dict[str, Any] = {"job": job, "earthquake": earthquake}
    if (results := runs.results_of(request, job)) is not None:
        sites = job.sites.visible_to(request.user)
        stale = queries.stale_sites(job, sites)
        context |= runs.figures(request, results.worst_first(), sites) | {
            **_legend(results),
            "stale": stale,
            "changed": staleness.changed_since(job.assessment.read_at, stale),
            "estimated": earthquake.magnitude_estimated and tables.ESTIMATED,
        }
    return render(request, "seismic/scenario_detail.html", context)


def map_data(request: HttpRequest, pk: int) -> JsonResponse:
    from seismic import maps  # here, so that other pages do not wait for Shapely

    job, results = runs.finished(request, queries.SCENARIOS, pk, Action.VIEW)
    return JsonResponse(maps.scenario_map(queries.earthquake_of(job), results))


def compare(request: HttpRequest) -> HttpResponse:
    done = queries.SCENARIOS.filter(status=Job.Status.DONE).visible_to(request.user)
    latest = list(done.values_list("pk", flat=True)[:_OFFERED])
    asked = dict(zip(("first", "second"), latest, strict=False)) | request.GET.dict()
    named = [pk for pk in map(str, asked.values()) if pk.isdecimal() and len(pk) < 10]
    form = ComparisonForm(asked, runs=done.filter(pk__in=[*latest, *named]))
    context: dict[str, Any] = {"filters": form, "enough": len(latest) > 1}
    if context["enough"] and form.is_valid():
        chosen, sites = list(form.cleaned_data.values()), queries.sites_of(request.user)
        both = [queries.results_at(job, sites) for job in chosen]
        page = page_of(request, Pairs(*both))
        context |= {
            "sides": [
                {"job": job, "earthquake": queries.earthquake_of(job), "summary": each.summary()}
                | {"unreached": tables.unreached(each)}
                | _legend(each)
                for job, each in zip(chosen, both, strict=True)
            ],
            "page_obj": page,
            "rows": [
                (pair["first"] or pair["second"], [r and runs.in_words(r) for r in pair.values()])
                for pair in page
            ],
        }
    return render(request, "seismic/comparison.html", context)


def faults(request: HttpRequest) -> HttpResponse:
    loaded = [(each, earthquakes.on_loaded(each)) for each in Fault.objects.all()]
    context = {"built_in": earthquakes.FAULTS, "loaded": loaded, "prefix": earthquakes.LOADED}
    return render(request, "seismic/faults.html", context)


def _legend(results: Any) -> dict[str, Any]:
    bands = list(zip(_BAND_LABELS, results.count_by_band(), strict=True))
    return {"bands": bands, "shaded": SHADED_FROM_G}
