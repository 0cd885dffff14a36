"""The Files page, its exports and its templates. `core.imports` has the pages that load."""

from collections import defaultdict
from collections.abc import Iterable
from functools import partial
from typing import Any

from django.apps import apps
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone

from core.access import Action, may_somewhere
from core.models import Site
from core.tables import blanks, exporting, loading
from core.views.base import download


def files(request: HttpRequest) -> HttpResponse:
    user = request.user
    context = {
        "loaders": _by_subject(
            # As values: a template would call the class.
            (each, {"name": each.name, "label": each.label, "description": each.description})
            for each in loading.loaders.values()
            if may_somewhere(user, each.action)
        ),
        "exports": _by_subject((each.sheets, each) for each in exporting.exports.values()),
        "sites": Site.objects.visible_to(user, Action.EXPORT),
    }
    return render(request, "core/files.html", context)


def _by_subject(entries: Iterable[tuple[Any, Any]]) -> list[tuple[Any, list[Any]]]:
    """Each entry under the outermost app of the code paired with it, in the apps' own order."""
    by_app = defaultdict(list)
    for code, entry in entries:
        module = (code.func if isinstance(code, partial) else code).__module__
        by_app[module.partition(".tables")[0]].append(entry)
    subjects: dict[str, list[Any]] = defaultdict(list)
    for app in reversed([*apps.get_app_configs()]):
        subjects[app.name.partition(".")[0]] += by_app[app.name]
    return [(apps.get_app_config(name).verbose_name, own) for name, own in subjects.items() if own]


def template(request: HttpRequest, kind: str, file_format: str) -> HttpResponse:
    return blank_file(kind, file_format, in_words=True)


def blank_file(kind: str, file_format: str, *, in_words: bool) -> HttpResponse:
    loader = loading.loaders.get(kind)
    if loader is None or not loader.is_table():
        raise Http404
    return download(kind, blanks.sheets(loader), file_format, in_words=in_words)


def export(request: HttpRequest, kind: str, file_format: str) -> HttpResponse:
    if kind not in exporting.exports:
        raise Http404
    try:
        sheets = exporting.export(request.user, kind, request.GET.dict(), file_format)
        return download(f"{kind}-{timezone.localdate()}", sheets, file_format, in_words=True)
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))
        return redirect("core:files")
