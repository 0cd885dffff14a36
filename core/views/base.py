"""What pages share: finding a record, a filtered list, and a form that calls a service."""

from abc import ABC, abstractmethod
from functools import cached_property
from typing import Any, ClassVar

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.core.paginator import Paginator
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _
from django.views.generic import FormView, ListView

from core.access import Action, may, require
from core.filters import Filters
from core.forms import show_refusal
from core.paging import ROWS_A_PAGE, FromNearerEnd, asked_page
from core.tables import writer
from core.tables.cells import Label


def visible_or_404(request: HttpRequest, rows: Any, pk: int, action: Action = Action.VIEW) -> Any:
    """A record of the user's sites. Another site's does not exist for them: 404, not 403."""
    record = get_object_or_404(rows.visible_to(request.user), pk=pk)
    if action != Action.VIEW:
        require(request.user, action, record.owning_site_id)
    return record


def allowed_here(request: HttpRequest, site_id: int | None) -> dict[str, bool]:
    return {action.value: may(request.user, action, site_id) for action in Action}


def download(name: str, sheets: Any, file_format: str, *, in_words: bool) -> HttpResponse:
    disposition = content_disposition_header(True, f"{name}.{file_format}") or ""
    return HttpResponse(
        writer.write(sheets, file_format, in_words=in_words),
        content_type=(writer.CONTENT_TYPES | writer.MAP_TYPES)[file_format],
        headers={"Content-Disposition": disposition},
    )


class ListPage(ListView):
    filterset_class: ClassVar[type[Filters]]
    paginate_by = ROWS_A_PAGE

    def rows(self) -> Any:
        """The list before it is limited to the user's sites and filtered."""
        return super().get_queryset()

    def chosen_filters(self) -> Any:
        return self.request.GET

    @cached_property
    def filterset(self) -> Filters:
        rows = self.rows().visible_to(self.request.user)
        return self.filterset_class(self.chosen_filters(), rows, request=self.request)

    def get_queryset(self) -> QuerySet:
        return self.filterset.qs if self.filterset.is_valid() else self.filterset.queryset.none()

    def paginate_queryset(self, queryset: Any, page_size: int) -> Any:
        page = asked_page(self.request, self.get_paginator(queryset, page_size))
        return page.paginator, page, page.object_list, page.has_other_pages()

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(filters=self.filterset.page_form(), **kwargs)


class LongList(ListPage):
    def records(self) -> Any:
        """Where the page's rows are read from: whatever is costly for each belongs here."""
        return self.rows()

    def get_paginator(self, queryset: Any, per_page: int, *args: Any, **kwargs: Any) -> Paginator:
        return FromNearerEnd(queryset, per_page, records=self.records())


class FormPage(ABC, FormView):
    """If the service refuses, its reasons are shown and what was typed stays on the screen."""

    template_name = "core/form_page.html"
    title: Label = ""

    @abstractmethod
    def save(self, form: Any) -> Any:
        """Call the service. Return where to go next: a URL or a record."""

    def done_message(self) -> str:
        return _("Saved.")

    def form_valid(self, form: Any) -> HttpResponse:
        try:
            destination = self.save(form)
        except ValidationError as error:
            show_refusal(form, error)
            return self.form_invalid(form)
        if message := self.done_message():
            messages.success(self.request, message)
        return redirect(destination)
