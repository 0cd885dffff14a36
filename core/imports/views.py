"""Send a file, see what was made of it, correct that, and load it."""

from typing import Any
from urllib.parse import urlencode
from uuid import UUID

from django.core.exceptions import ValidationError
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from core.access import Action, require_somewhere
from core.forms import show_refusal
from core.imports import downloads, forms, services, wording
from core.imports.models import ColumnMapping, Import
from core.models import Job, Site
from core.tables import blanks, loading
from core.views.base import visible_or_404

_RECENT = 5
_OF_ONE_FILE = {
    "dry_run",
    "skip_bad",
    "mapping",
    "header_line",
    *loading.LoadOptions.about_the_file,
}


def upload(request: HttpRequest, kind: str) -> HttpResponse:
    if kind not in loading.loaders:
        raise Http404
    loader, user = loading.loaders[kind], request.user
    require_somewhere(user, loader.action)
    form = forms.with_file(forms.options_form(request, loader, request.GET.dict()), loader)
    if form.is_valid():
        try:
            record = services.receive(user, kind, form.cleaned_data["file"], forms.given(form))
        except ValidationError as error:
            show_refusal(form, error)
        else:
            if record.job:
                return redirect(record)
            again = forms.options_form(request, loader, record.options)
            return _result(request, record, again, forms.MappingForm(record))
    context = {
        "columns": [(column, blanks.takes(column)) for column in blanks.columns_of(loader)],
        "is_table": loader.is_table(),
        "recent": services.imports_of(user).filter(kind=kind)[:_RECENT],
        "mappings": ColumnMapping.objects.filter(user=user.pk, kind=kind),
    }
    return render(request, "imports/upload.html", _about(request, loader, form) | context)


def detail(request: HttpRequest, uuid: UUID) -> HttpResponse:
    record = services.readable(request.user, uuid)
    form = forms.options_form(request, record.loader, record.options)
    columns = forms.MappingForm(record, request.POST if form.is_bound else None)
    if form.is_valid() and columns.is_valid():
        options = forms.given(form)
        if "pass_over" in request.POST:  # checked first: it may bring warnings of its own
            options |= {"skip_bad": True, "dry_run": True}
        if mapping := columns.mapping(options):
            options["mapping"] = mapping
        try:
            keep = columns.cleaned_data["keep_mapping"]
            return redirect(services.start(request.user, record, options, keep_mapping=keep))
        except ValidationError as error:
            show_refusal(form, error)
    return _result(request, record, form, columns)


def bad_rows(request: HttpRequest, uuid: UUID, file_format: str) -> HttpResponse:
    return downloads.bad_rows(services.readable(request.user, uuid), file_format)


def map_data(request: HttpRequest, uuid: UUID) -> HttpResponse:
    return JsonResponse(downloads.geojson(services.readable(request.user, uuid)))


def job(request: HttpRequest, pk: int) -> HttpResponse:
    """The sender is taken to the file. Others at the job's sites see only how it stands."""
    loads = Job.objects.filter(kind__in=[services.job_kind(action) for action in Action])
    found = visible_or_404(request, loads, pk)
    if record := services.imports_of(request.user).filter(job=found).first():
        return redirect(record)
    return render(request, "imports/job.html", {"job": found})


@require_POST
def forget_mapping(request: HttpRequest, mapping: int) -> HttpResponse:
    return redirect("core:load", services.forget_mapping(request.user, mapping).kind)


def _about(request: HttpRequest, loader: type[loading.Loader], form: Any) -> dict[str, Any]:
    return forms.arranged(form) | {
        # As values: a template would call the class.
        "kind": loader.name,
        "label": loader.label,
        "description": loader.description,
        "sites": Site.objects.visible_to(request.user, loader.action),
    }


def _result(
    request: HttpRequest, record: Import, form: Any, columns: forms.MappingForm
) -> HttpResponse:
    context = {
        "record": record,
        "job": record.job,
        "outcome": record.outcome and wording.outcome_on_the_page(record.outcome, form),
        "columns": columns,
        "page": record.loader.page,
        "is_sender": record.user_id == request.user.pk,
        "same_options": urlencode(
            {k: v for k, v in record.options.items() if v and k not in _OF_ONE_FILE}
        ),
    }
    return render(request, "imports/import.html", _about(request, record.loader, form) | context)
