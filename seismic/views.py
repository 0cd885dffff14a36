from typing import Any

from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _

from assets import maps
from core.access import Action, require_somewhere
from core.figures import money, percent, prices
from core.filters import JobFilters, SiteFilters
from core.models import Job, Site
from core.views.base import FormPage, ListPage, download, visible_or_404
from seismic import queries, services, tables
from seismic.earthquakes import earthquake
from seismic.forms import ScenarioForm
from seismic.results import BANDS, Results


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

    def get_form_kwargs(self) -> dict[str, Any]:
        require_somewhere(self.request.user, Action.ASSESS)
        sites = Site.objects.visible_to(self.request.user, Action.ASSESS)
        return super().get_form_kwargs() | {"sites": sites}

    def save(self, form: ScenarioForm) -> str:
        chosen = dict(form.cleaned_data)
        sites = list(chosen.pop("sites"))
        job = services.start_scenario(self.request.user, earthquake(**chosen), sites)
        return reverse("seismic:scenario", args=[job.pk])

    def done_message(self) -> str:
        return ""


def scenario(request: HttpRequest, pk: int) -> HttpResponse:
    job = visible_or_404(request, queries.SCENARIOS, pk)
    context: dict[str, Any] = {"job": job, "earthquake": queries.earthquake_of(job)}
    results = queries.results_of(job, request.user, site=_site(request), worst_first=True)
    if results is not None:
        page = Paginator(results, 50).get_page(request.GET.get("page"))
        summary, sites = results.summary(), job.sites.all()
        context |= {
            "filters": SiteFilters(request.GET, sites, request=request).page_form(sites),
            "summary": summary,
            "bands": list(zip(_band_labels(), summary["by_band"], strict=True)),
            "page_obj": page,
            "rows": [row | _in_words(row) for row in page],
            "limits": [tables.LIMITS, tables.CAUTION],
        }
    return render(request, "seismic/scenario_detail.html", context)


def map_data(request: HttpRequest, pk: int) -> JsonResponse:
    job, results = _finished(request, pk, Action.VIEW)
    markers = [_marker(row) for row in results if row["lon"] is not None]
    quake = queries.earthquake_of(job)
    geometry = {"type": "LineString", "coordinates": quake.trace}
    source = {"type": "Feature", "geometry": geometry, "properties": {"title": str(quake)}}
    if len(quake.trace) == 1:
        source = maps.point(*quake.trace[0], title=str(quake), mark="★", level="source")
    return JsonResponse(maps.collection([*markers, source], unplaced=len(results) - len(markers)))


def export(request: HttpRequest, pk: int, file_format: str) -> HttpResponse:
    job, results = _finished(request, pk, Action.EXPORT)
    return download(f"scenario-{pk}", tables.sheets(job, results), file_format, in_words=True)


def _finished(request: HttpRequest, pk: int, action: Action) -> tuple[Job, Results]:
    job = visible_or_404(request, queries.SCENARIOS, pk)
    require_somewhere(request.user, action)
    results = queries.results_of(job, request.user, action, site=_site(request))
    if results is None:
        raise Http404
    return job, results


def _site(request: HttpRequest) -> str:
    return request.GET.get("site", "")


def _band_labels() -> list[str]:
    return [f"{low:.0%}–{high:.0%}" for low, high in zip(BANDS, (*BANDS[1:], 1), strict=True)]


def _in_words(row: dict[str, Any]) -> dict[str, str]:
    return {
        "reason": tables.REASON.in_words(row["reason"]),
        "assumed": tables.ASSUMED.type.in_words(" ".join(row["assumed"])),
    }


def _marker(row: dict[str, Any]) -> dict[str, Any]:
    lines = [f"PGA {row['pga']:.2f} g, Sa(1.0) {row['sa10']:.2f} g"]
    if row["band"]:
        lines.append(f"{_('Extensive or worse')}: {percent(row['p_severe'], 1)}")
    if row["loss"] is not None:
        in_prices = prices(row["currency"], row["price_year"])
        lines.append(f"{_('Loss')}: {money(row['loss'])} ({in_prices})")
    lines += filter(None, [_in_words(row)["reason"]])
    lines += maps.caveats(approximate=row["position_approximate"], synthetic=row["synthetic"])
    return maps.point(
        row["lon"],
        row["lat"],
        title=f"{row['site']}-{row['asset']} {row['asset_name']}",
        url=reverse("assets:asset", args=[row["asset_id"]]),
        level=f"band{row['band']}" if row["band"] else 0,
        size=row["band"],
        approximate=row["position_approximate"],
        lines=lines,
    )
