"""Refuses what no database takes, whichever route it is sent to: a NUL, or an enormous number."""

from http import HTTPStatus

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.deprecation import MiddlewareMixin
from django.utils.translation import gettext as _

_OUT_OF_RANGE = "22003"  # PostgreSQL's numeric_value_out_of_range


class Middleware(MiddlewareMixin):
    def process_request(self, request: HttpRequest) -> HttpResponse | None:
        named = [name for name, values in request.GET.lists() if "\0" in "".join([name, *values])]
        if named or "\0" in request.path:
            cause = _("This holds a character that is not text, such as NUL.")
            return _refusal(request, cause, named)
        return None

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        return _refusal(request, _("This number is too large."), []) if _too_large(error) else None


def _too_large(error: Exception) -> bool:
    """Django finds no row for too large an id, but not if it is a foreign key or one of a list.
    And Python reads no integer of thousands of digits, such as one in a code."""
    return (
        (isinstance(error, OverflowError) and "SQLite INTEGER" in str(error))
        or getattr(error.__cause__, "pgcode", None) == _OUT_OF_RANGE
        or (isinstance(error, ValueError) and "integer string conversion" in str(error))
    )


def _refusal(request: HttpRequest, cause: str, fields: list[str]) -> HttpResponse:
    if not request.path.startswith(reverse("api:api-root")):
        return render(request, "400.html", status=HTTPStatus.BAD_REQUEST)
    body = {"code": "invalid", "detail": cause, "fields": {name: [cause] for name in fields}}
    return JsonResponse(body, status=HTTPStatus.BAD_REQUEST)
