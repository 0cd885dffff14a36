"""Loading and exporting from the pages."""

from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _

from core.access import Action, is_administrator, may_somewhere, require_somewhere
from core.models import Site
from core.tables import exporting, loading
from core.views.base import download


def files(request: HttpRequest) -> HttpResponse:
    user = request.user
    context = {
        "loaders": [
            # As values: a template would call the class.
            {"name": loader.name, "label": loader.label, "description": loader.description}
            for loader in loading.loaders.values()
            if may_somewhere(user, loader.action)
        ],
        "exports": exporting.exports.values(),
        "sites": Site.objects.visible_to(user, Action.EXPORT),
    }
    return render(request, "core/files.html", context)


def load(request: HttpRequest, kind: str) -> HttpResponse:
    if kind not in loading.loaders:
        raise Http404
    loader = loading.loaders[kind]
    require_somewhere(request.user, loader.action)
    form = _upload_form(request, loader)
    report = None
    if form.is_valid():
        file = form.cleaned_data["file"]
        report = loading.load(request.user, kind, file.name, file, request.POST)
    apart = {"file", "dry_run", *form.about_the_file}
    context = {
        "label": loader.label,
        "description": loader.description,
        "columns": [column for column in loader.columns if not column.export_only],
        "is_table": bool(loader.columns) and ".csv" in loader.suffixes,
        "form": form,
        "main_fields": [field for field in form if field.name not in apart],
        "file_fields": [form[name] for name in form.about_the_file],
        "sites": Site.objects.visible_to(request.user, loader.action),
        "report": report,
    }
    return render(request, "core/load.html", context)


def _upload_form(request: HttpRequest, loader: type[loading.Loader]) -> Any:
    form = loader.options_form(
        request.POST or None, request.FILES or None, initial=request.GET.dict()
    )
    form.fields["file"] = forms.FileField(
        label=_("File"), widget=forms.FileInput({"accept": ",".join(loader.suffixes)})
    )
    if "site" not in form.fields:
        return form
    if is_administrator(request.user):  # who may also type the code of a new site
        form.fields["site"].widget.attrs["list"] = "site-codes"
    else:
        sites = Site.objects.visible_to(request.user, loader.action)
        choices = [("", _("As the file shows")), *((site.code, str(site)) for site in sites)]
        form.fields["site"].widget = forms.Select(choices=choices)
    return form


def export(request: HttpRequest, kind: str, file_format: str) -> HttpResponse:
    if kind not in exporting.exports:
        raise Http404
    try:
        sheets = exporting.export(request.user, kind, request.GET.dict(), file_format)
        return download(f"{kind}-{timezone.localdate()}", sheets, file_format, in_words=True)
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))
        return redirect("core:files")
