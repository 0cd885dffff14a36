from io import BytesIO
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from assets.models import Asset
from core.access import Action, may, require_somewhere
from core.models import Site
from core.paging import page_of
from core.tables import writer
from core.views.base import download, visible_or_404
from planning.retrofits import cash_flow, plots, queries, runs, sheets
from planning.retrofits.filters import RetrofitFilters
from planning.retrofits.forms import CashFlowForm, ProgrammeTerms
from planning.retrofits.programme import Programme
from planning.retrofits.study import Study


def priority_list(request: HttpRequest) -> HttpResponse:
    context = _ranked(request, request.GET)
    ranking = context["ranking"]
    page = page_of(request, ranking)
    context |= {"page_obj": page, "notes": [sheets.RANKING, sheets.costing(ranking.prices)]}
    context["tickable"] = any(row.candidate.cost for row in page)
    context["tallies"] = tallies = ranking.by_level()
    context["priced"] = any(tally.cost for tally in tallies)
    return render(request, "retrofits/list.html", context)


def programme(request: HttpRequest) -> HttpResponse:
    """The estimate and the appraisal of whatever the list's filters choose."""
    if "ticked" not in request.GET:
        context = _appraised(request, _ranked(request, request.GET))
        return render(request, "retrofits/programme.html", context)
    query = request.GET.copy()
    del query["ticked"]
    if "id" not in query:
        messages.error(request, _("Tick at least one bridge."))
        return redirect(reverse("retrofits:list", query=query))
    query["ids"] = ",".join(query.pop("id"))
    return redirect(reverse("retrofits:programme", query=query))


def asset(request: HttpRequest, pk: int) -> HttpResponse:
    found = visible_or_404(request, Asset.objects.select_related("site"), pk)
    chosen = {"site": found.site.code, "price_year": request.GET.get("price_year")}
    context = _appraised(request, _ranked(request, chosen, pk=pk))
    context |= {"asset": found, "row": next(iter(context["ranking"]), None)}
    context["may_export"] = may(request.user, Action.EXPORT, found.site_id)
    return render(request, "retrofits/asset.html", context)


def own_cash_flow(request: HttpRequest) -> HttpResponse:
    """Nothing is stored. A file's rows come back in the form, to be edited and tried again."""
    form = CashFlowForm(request.POST or None, request.FILES or None)
    context: dict[str, Any] = {"form": form}
    if form.is_valid():
        given = form.cleaned_data
        if file := given["file"]:
            flow, context["report"] = cash_flow.read(file.name, file, given)
        else:
            pasted, spelling = BytesIO(given["rows"].encode()), {"decimal": given["decimal"]}
            flow, context["report"] = cash_flow.read(_("Pasted rows"), pasted, spelling)
        if flow is not None:
            study = Study(flow, form.terms())
            if request.POST.get("export") in writer.CONTENT_TYPES:
                require_somewhere(request.user, Action.EXPORT)
                file_format = request.POST["export"]
                return download("appraisal", sheets.appraisal(study), file_format, in_words=True)
            context |= {"study": study, "plots": plots.sensitivity(study)}
            if file:
                context["form"] = _holding(study, request)
    return render(request, "retrofits/cash_flow.html", context)


def _holding(study: Study, request: HttpRequest) -> CashFlowForm:
    typed = request.POST.copy()
    typed["rows"] = writer.csv_text(writer.Sheet("", cash_flow.COLUMNS, study.years))
    typed["decimal"] = "point"
    return CashFlowForm(typed)


def _ranked(request: HttpRequest, chosen: Any, **only: int) -> dict[str, Any]:
    sites = list(Site.objects.visible_to(request.user))
    filterset = RetrofitFilters(chosen, queries.in_service(sites).filter(**only), request=request)
    code = (chosen.get("site") or "").strip().casefold()
    return {
        "filters": filterset.page_form(),
        "ranking": filterset.ranking(sites),
        "gaps": list(runs.gaps([site for site in sites if code in ("", site.code.casefold())])),
    }


def _appraised(request: HttpRequest, context: dict[str, Any]) -> dict[str, Any]:
    form, ranking = ProgrammeTerms(request.GET), context["ranking"]
    context = context | {"terms": form, "costing": sheets.costing(ranking.prices)}
    if form.is_valid() and context["filters"].is_valid():
        context["programme"] = found = Programme(ranking, form.terms(), *form.periods())
        if found.study:
            context |= {"study": found.study, "plots": plots.sensitivity(found.study)}
    return context
