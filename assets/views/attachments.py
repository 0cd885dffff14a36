"""Drawings, documents and photos."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from assets import services
from assets.filters import AttachmentFilters
from assets.forms import AttachmentForm
from assets.models import Asset, Attachment, Unit
from assets.views.base import ASSETS, ATTACHMENTS, unit_or_404
from core.access import Action
from core.views.base import FormPage, ListPage, visible_or_404

_ON_A_PAGE = 8


def latest(request: HttpRequest, record: Asset | Unit) -> list[tuple[Attachment, bool]]:
    """Those that the record's own page shows. An asset's include its units'."""
    owner = {"asset" if isinstance(record, Asset) else "unit": record}
    return _with_removable(request, ATTACHMENTS.current().filter(**owner)[:_ON_A_PAGE])


def _with_removable(
    request: HttpRequest, attachments: Iterable[Attachment]
) -> list[tuple[Attachment, bool]]:
    return [(each, services.may_remove(request.user, each)) for each in attachments]


class AttachmentList(ListPage):
    queryset = ATTACHMENTS
    filterset_class = AttachmentFilters

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        context = super().get_context_data(**kwargs)
        return context | {"attachments": _with_removable(self.request, context["object_list"])}


class AttachToAsset(FormPage):
    form_class = AttachmentForm
    title = _("Attach files")

    @cached_property
    def record(self) -> Asset | Unit:
        return visible_or_404(self.request, ASSETS, self.kwargs["pk"], Action.RECORD)

    def get_form_kwargs(self) -> dict[str, Any]:
        self.extra_context = {"parent": self.record}  # refuses before any file is stored
        return super().get_form_kwargs()

    def save(self, form: AttachmentForm) -> Asset | Unit:
        services.attach(self.request.user, self.record, **form.cleaned_data)
        return self.record


class AttachToUnit(AttachToAsset):
    @cached_property
    def record(self) -> Unit:
        return unit_or_404(self.request, self.kwargs, Action.RECORD)


@require_POST
def remove(request: HttpRequest, pk: int) -> HttpResponse:
    # Removed ones too, so that a double click ends where a single one does.
    rows = ATTACHMENTS.filter(asset__in=Asset.objects.visible_to(request.user))
    attachment = get_object_or_404(rows, pk=pk)
    services.remove_attachment(request.user, attachment)
    messages.success(request, _("“%(name)s” was removed.") % {"name": attachment.name})
    return redirect(attachment.unit or attachment.asset)
