"""Cutting a list into pages, for the pages and the API alike."""

from typing import Any

from django.core.paginator import Page, Paginator
from django.db.models import QuerySet
from django.db.models.query import ModelIterable
from django.http import HttpRequest

ROWS_A_PAGE = 50


class IdsFirst(Paginator):
    """Finds a page's ids first, so that the database sorts and skips ids, and not whole rows."""

    def __init__(self, rows: Any, per_page: int, *, records: Any = None, **options: Any) -> None:
        """`records` is where a page's rows are then read from, if not from the list itself."""
        super().__init__(rows, per_page, **options)
        self._records = rows if records is None else records

    def page(self, number: Any) -> Page:
        page: Any = super().page(number)
        rows = self.object_list
        if isinstance(rows, QuerySet) and rows._iterable_class is ModelIterable and self.count:
            every = rows.prefetch_related(None).values_list("pk", flat=True)
            ids = self._ids(every, page.start_index() - 1, page.end_index())
            found = {row.pk: row for row in self._records.order_by().filter(pk__in=ids)}
            page.object_list = [found[pk] for pk in ids if pk in found]
        return page

    def _ids(self, ids: QuerySet, start: int, stop: int) -> list[Any]:
        return list(ids[start:stop])


class FromNearerEnd(IdsFirst):
    """Counts a late page from the end. No two rows may tie in the list's order.

    Not for the API: a record added during a request would hide another from a program that reads
    every page.
    """

    def _ids(self, ids: QuerySet, start: int, stop: int) -> list[Any]:
        if start <= self.count - stop:
            return self._slice(ids, start, stop)
        return self._slice(ids.reverse(), self.count - stop, self.count - start)[::-1]

    def _slice(self, ids: QuerySet, start: int, stop: int) -> list[Any]:
        return list(ids[start:stop])


def asked_page(request: HttpRequest, paginator: Paginator) -> Page:
    """One past the end gives the last: the list may have become shorter since the link was made."""
    asked = request.GET.get("page", "")
    if asked == "last":
        return paginator.page(paginator.num_pages)
    return paginator.get_page(asked.lstrip("0") if asked.isdecimal() else 1)


def page_of(request: HttpRequest, rows: Any) -> Page:
    return asked_page(request, Paginator(rows, ROWS_A_PAGE))
