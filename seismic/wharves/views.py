from collections import Counter
from functools import cached_property
from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.http import content_disposition_header
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from assets.models import Unit
from core.access import Action, require_somewhere
from core.documents import formats
from core.models import Site
from core.views.base import FormPage, ListPage, allowed_here, visible_or_404
from seismic.wharves import drawing, files, queries, services
from seismic.wharves.choices import SectionType, Verdict
from seismic.wharves.filters import ResultFilters
from seismic.wharves.forms import AnalysisForm, SectionForm, TrialForm
from seismic.wharves.models import Analysis, Section, fits


class ResultList(ListPage):
    filterset_class = ResultFilters
    template_name = "wharves/result_list.html"

    def rows(self) -> Any:
        return queries.worst_first()

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        job = queries.running(Site.objects.visible_to(self.request.user))
        return super().get_context_data(job=job, **kwargs)


@require_POST
def start_run(request: HttpRequest) -> HttpResponse:
    try:
        job = services.run_checks(request.user)
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))
        return redirect("wharves:results")
    return redirect("wharves:run", job.pk)


def run_detail(request: HttpRequest, pk: int) -> HttpResponse:
    job = visible_or_404(request, queries.RUNS, pk)
    record = queries.record_of(job, request.user)
    counts = Counter(each["summary"]["verdict"] for each in record["units"])
    context = {"job": job, "record": record, "verdicts": [(v, counts[v]) for v in Verdict]}
    return render(request, "wharves/run.html", context)


def _subject(unit: Unit) -> Any:
    from seismic.wharves import subjects  # here, so that no other page waits for SciPy

    return next(subjects.of(queries.UNITS.filter(pk=unit.pk)))


def _sheet(subject: Any, kh: float | None = None) -> dict[str, Any]:
    from seismic.wharves import sheet

    drawn = sheet.drawing_of(subject)
    return {
        "document": sheet.document(subject, kh, with_drawing=False),
        "drawing": drawn and drawn.svg(),
    }


def sheet_page(request: HttpRequest, pk: int) -> HttpResponse:
    """Worked out as it is asked for, so that it is never out of date."""
    unit = visible_or_404(request, queries.UNITS, pk)
    subject = _subject(unit)
    context = {"unit": unit, "asset": unit.asset, "subject": subject}
    context |= {"here": allowed_here(request, unit.asset.site_id)}
    context |= _sheet(subject) if subject.section or subject.analyses else {}
    return render(request, "wharves/sheet.html", context)


def sheet_file(unit: Unit, file_format: str) -> HttpResponse:
    from seismic.wharves import sheet

    if file_format not in formats.CONTENT_TYPES:
        raise Http404
    return formats.download(f"{unit}-seismic", sheet.document(_subject(unit)), file_format)


def download_sheet(request: HttpRequest, pk: int, document_format: str) -> HttpResponse:
    unit = visible_or_404(request, queries.UNITS, pk)
    try:
        return sheet_file(unit, document_format)
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))
        return redirect("wharves:sheet", pk)


def section_file(section: Section) -> HttpResponse:
    unit, borehole = section.unit, section.borehole
    address = {"site": unit.asset.site.code, "asset": unit.asset.code, "units": [unit.code]}
    return HttpResponse(
        files.write(section.values, address | {"borehole": borehole and borehole.code}),
        content_type="application/toml; charset=utf-8",
        headers={"Content-Disposition": content_disposition_header(True, f"{unit}.toml") or ""},
    )


def download_section(request: HttpRequest, pk: int) -> HttpResponse:
    return section_file(visible_or_404(request, queries.SECTIONS, pk))


class SectionEdit(FormPage):
    """The section of the unit `pk`, whether or not it has one yet."""

    form_class = SectionForm
    template_name = "wharves/section_form.html"

    @cached_property
    def unit(self) -> Unit:
        units = queries.UNITS.select_related("section")
        return visible_or_404(self.request, units, self.kwargs["pk"], Action.EDIT_REGISTER)

    @cached_property
    def types(self) -> list[SectionType]:
        return [each for each in SectionType if fits(each, self.unit)]

    def get_form_kwargs(self) -> dict[str, Any]:
        stored = getattr(self.unit, "section", None)
        wanted = self.request.GET.get("type"), stored and stored.type
        chosen = next((each for each in wanted if each in self.types), self.types[0].value)
        return super().get_form_kwargs() | {"unit": self.unit, "section_type": chosen}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        context = super().get_context_data(unit=self.unit, types=self.types, **kwargs)
        form = context["form"]
        stored = getattr(self.unit, "section", None)
        if form.is_bound:
            return context | _preview(form)
        drawn = stored and stored.type == form.layout.type and drawing.draw(stored.values)
        return context | {"drawing": drawn and drawn.svg()}

    def save(self, form: SectionForm) -> Section:
        return services.save_sections(self.request.user, form.sections())[0]


class SectionPreview(SectionEdit):
    """The drawing of what has been typed so far. Nothing is saved."""

    http_method_names = ["post"]

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return render(request, "wharves/preview.html", _preview(self.get_form()))


def _preview(form: Any) -> dict[str, Any]:
    from seismic.wharves import summaries, words
    from seismic.wharves.subjects import Subject

    subject = Subject(form.values) if form.is_valid() else None
    drawn = drawing.draw(subject.values if subject else form.typed)
    found: dict[str, Any] = {"drawing": drawn and drawn.svg()}
    found["wrong"], found["lacking"] = form.faults()
    if subject and (structure := subject.design):
        found |= {
            "kt": structure.critical.kt,
            "check": words.name_of(structure.critical.check.name),
        }
        found |= {"warnings": summaries.warnings(structure)}
    return found


class AnalysisEdit(FormPage):
    form_class = AnalysisForm
    template_name = "wharves/analysis_form.html"
    title = _("Engineer's analysis")

    def analysis(self) -> Analysis:
        return visible_or_404(self.request, queries.ANALYSES, self.kwargs["pk"], Action.ASSESS)

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"instance": self.analysis()}

    def save(self, form: AnalysisForm) -> Analysis:
        return services.save_analyses(self.request.user, form.analyses())[0]


class AnalysisNew(AnalysisEdit):
    def analysis(self) -> Analysis:
        unit = visible_or_404(self.request, queries.UNITS, self.kwargs["pk"], Action.ASSESS)
        return Analysis(unit=unit)


@require_POST
def delete(request: HttpRequest, pk: int, rows: Any, action: Action) -> HttpResponse:
    record = visible_or_404(request, rows, pk, action)
    seen, sheet = request.POST.get("version", ""), reverse("wharves:sheet", args=[record.unit_id])
    record.version = int(seen) if seen.isdecimal() else 0
    try:
        services.delete(request.user, record)
        messages.success(request, _("It is deleted. The change log keeps what it said."))
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))
    return redirect(sheet)


def trial(request: HttpRequest) -> HttpResponse:
    from seismic.wharves.subjects import Subject

    require_somewhere(request.user, Action.ASSESS)
    form = TrialForm(request.POST or None, request.FILES or None)
    found = _sheet(Subject(form.values), form.cleaned_data["kh"]) if form.is_valid() else {}
    return render(request, "wharves/trial.html", {"form": form, **found})
