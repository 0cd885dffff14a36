from collections.abc import Callable
from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from assets.filters import AssetFilters
from assets.models import Asset
from core.access import Action, require_somewhere
from core.charts.svg import MOST_SERIES
from core.views.base import FormPage, ListPage, allowed_here, visible_or_404
from inspections.instruments import plots, queries, results, services
from inspections.instruments.choices import SurveyKind
from inspections.instruments.filters import ReportFilters, SurveyFilters
from inspections.instruments.forms import NewReportForm, ReportForm, SurveyForm
from inspections.instruments.models import InstrumentReport, Survey
from inspections.instruments.parameters import protection_limit
from inspections.instruments.tables.columns import OF_A_READING, shown

ASSETS = Asset.objects.select_related("site")
_LOG_LINES = 30


class SurveyList(ListPage):
    filterset_class = SurveyFilters
    extra_context = {"kinds": SurveyKind.choices}

    def rows(self) -> Any:
        return queries.with_ranges(queries.SURVEYS)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        context = super().get_context_data(**kwargs)
        for survey in context["object_list"]:
            if survey.kind == SurveyKind.POTENTIALS:
                survey.unprotected = not protection_limit(survey.electrode).protects(survey.highest)
        return context


class ReportList(ListPage):
    queryset = queries.REPORTS
    filterset_class = ReportFilters
    template_name = "instruments/report_list.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        context = super().get_context_data(**kwargs)
        for report in context["object_list"]:
            report.here = allowed_here(self.request, report.asset.site_id)
        return context


class AssetChooser(ListPage):
    """A list to search, as a menu of 30,000 assets would be of no use."""

    filterset_class = AssetFilters
    template_name = "instruments/choose_asset.html"
    extra_context = {"kinds": SurveyKind.choices}

    def rows(self) -> Any:
        require_somewhere(self.request.user, Action.RECORD)
        return ASSETS.in_service().visible_to(self.request.user, Action.RECORD)


def history(request: HttpRequest, pk: int, kind: str) -> HttpResponse:
    asset, chosen = visible_or_404(request, ASSETS, pk), _kind(kind)
    context = {
        "asset": asset,
        "kind": chosen,
        "kinds": SurveyKind.choices,
        "surveys": queries.with_ranges(asset.surveys.filter(kind=kind)),
        "here": allowed_here(request, asset.site_id),
    }
    context |= _RESULTS[chosen](request, asset) if context["surveys"] else {}
    return render(request, f"instruments/{kind}.html", context)


def _levels(request: HttpRequest, asset: Asset) -> dict[str, Any]:
    levels = queries.settlement(asset, request.GET.get("datum"))
    if not levels.surveys:
        raise Http404
    return {
        "levels": levels,
        "doubts": levels.doubts,
        "most_series": MOST_SERIES,
        "profile": plots.profile(levels),
        "movement": plots.movement(levels),
    }


def _potentials(request: HttpRequest, asset: Asset) -> dict[str, Any]:
    surveys = queries.protection(asset)
    return {
        "protections": surveys[::-1],
        "protection": surveys[-1],
        "map": plots.potential_map(surveys[-1]),
        "by_date": plots.potentials_by_date(surveys),
    }


def _thickness(request: HttpRequest, asset: Asset) -> dict[str, Any]:
    points = queries.latest_thickness(asset)
    chosen = next((p for p in points if str(p.where.pk) == request.GET.get("point")), points[0])
    return {
        "points": points,
        "doubts": [doubt for point in points for doubt in point.doubts],
        "chosen": chosen,
        "plot": plots.thickness(chosen),
        "below_required": sum(bool(point.corrosion.below_required) for point in points),
        "judged": sum(point.required_mm is not None for point in points),
        "next_point": next((point for point in points if point.corrosion.remaining_years), None),
        "unknown_lives": sum(point.corrosion.remaining_years is None for point in points),
    }


def _soundings(request: HttpRequest, asset: Asset) -> dict[str, Any]:
    points = queries.latest_seabed(asset)
    scoured = [point for point in points if (point.scour_m or 0) > 0]
    return {
        "points": points,
        "doubts": [doubt for point in points for doubt in point.doubts],
        "scoured": max(scoured, key=lambda point: point.scour_m or 0, default=None),
    }


_RESULTS: dict[str, Callable[[HttpRequest, Asset], dict[str, Any]]] = {
    SurveyKind.LEVELS: _levels,
    SurveyKind.POTENTIALS: _potentials,
    SurveyKind.THICKNESS: _thickness,
    SurveyKind.SOUNDINGS: _soundings,
}


def survey_detail(request: HttpRequest, pk: int) -> HttpResponse:
    survey = visible_or_404(request, queries.SURVEYS, pk)
    readings, columns = queries.readings_of(survey), OF_A_READING[survey.kind]
    context = {
        "survey": survey,
        "asset": survey.asset,
        "readings": readings,
        "log": queries.log_of(survey)[:_LOG_LINES],
        "here": allowed_here(request, survey.asset.site_id),
    }
    if survey.kind == SurveyKind.POTENTIALS:
        protection = results.Protection(survey, readings)
        context |= {"protection": protection, "map": plots.potential_map(protection)}
    else:
        given = [c for c in columns if any(each.given(c.name) is not None for each in readings)]
        doubts = queries.doubts_about(survey)
        doubted = {reading for doubt in doubts for reading in (doubt.reading, doubt.previous)}
        rows = [([shown(c, r.given(c.name)) for c in given], r in doubted) for r in readings]
        context |= {"columns": given, "rows": rows, "doubts": doubts}
    return render(request, "instruments/survey_detail.html", context)


class SurveyEdit(FormPage):
    """A new survey of the asset `pk`, if the address has a `kind`; else the survey `pk`."""

    form_class = SurveyForm
    template_name = "instruments/survey_form.html"

    def get_form_kwargs(self) -> dict[str, Any]:
        pk, kind = self.kwargs["pk"], self.kwargs.get("kind")
        if kind is None:
            survey = visible_or_404(self.request, queries.SURVEYS, pk, Action.RECORD)
        else:
            asset = visible_or_404(self.request, ASSETS, pk, Action.RECORD)
            # The datum is offered again. The electrode is not: the next diver may bring another.
            earlier = asset.surveys.filter(kind=_kind(kind)).values_list("datum", flat=True)
            today, datum = timezone.localdate(), earlier.first() or ""
            survey = Survey(asset=asset, kind=kind, date=today, datum=datum)
        return super().get_form_kwargs() | {"instance": survey}

    def save(self, form: SurveyForm) -> Survey:
        survey = services.save_survey(self.request.user, form.record(), form.rows)
        if survey.kind != SurveyKind.POTENTIALS:
            new = results.new_histories(queries.history(survey.asset, survey.kind))
            if survey.date in new:
                messages.warning(self.request, new[survey.date])
        return survey


@require_POST
def delete_survey(request: HttpRequest, pk: int) -> HttpResponse:
    survey = visible_or_404(request, queries.SURVEYS, pk, Action.RECORD)
    seen = request.POST.get("version", "")
    survey.version = int(seen) if seen.isdecimal() else 0
    try:
        services.delete_survey(request.user, survey)
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))
        return redirect(survey)
    messages.success(request, _("The survey is deleted. The change log keeps its readings."))
    return redirect(survey.history_url)


class ReportEdit(FormPage):
    form_class = ReportForm
    template_name = "instruments/report_form.html"
    title = _("Instrument report")

    def get_form_kwargs(self) -> dict[str, Any]:
        report = visible_or_404(self.request, queries.REPORTS, self.kwargs["pk"], Action.RECORD)
        return super().get_form_kwargs() | {"instance": report}

    def save(self, form: ReportForm) -> InstrumentReport:
        return services.correct_report(self.request.user, form.record())


class ReportNew(FormPage):
    form_class = NewReportForm
    template_name = ReportEdit.template_name
    title = _("Upload a report")

    def get_form_kwargs(self) -> dict[str, Any]:
        asset = visible_or_404(self.request, ASSETS, self.kwargs["pk"], Action.RECORD)
        return super().get_form_kwargs() | {"instance": InstrumentReport(asset=asset)}

    def save(self, form: NewReportForm) -> InstrumentReport:
        facts = {name: form.cleaned_data[name] for name in form.Meta.fields}
        files = form.cleaned_data["documents"]
        return services.add_reports(self.request.user, form.instance.asset, files, **facts)[0]


@require_POST
def delete_report(request: HttpRequest, pk: int) -> HttpResponse:
    report = visible_or_404(request, queries.REPORTS, pk, Action.RECORD)
    try:
        services.delete_report(request.user, report)
        messages.success(request, _("The report is deleted."))
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))
    return redirect(report)


def _kind(name: str) -> SurveyKind:
    if name not in SurveyKind.values:
        raise Http404
    return SurveyKind(name)
