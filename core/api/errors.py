"""Every error is `{"code": ..., "detail": ...}`, with `fields` where it concerns some."""

from typing import Any

from django.core.exceptions import ValidationError
from django.http import Http404
from django.utils.translation import gettext as _
from rest_framework import exceptions, status
from rest_framework.response import Response
from rest_framework.serializers import as_serializer_error
from rest_framework.views import exception_handler

from core.errors import Conflict, Locked


def handle(error: Exception, context: dict[str, Any]) -> Response | None:
    if isinstance(error, Conflict):
        return Response({"code": "conflict", "detail": error.message}, status.HTTP_409_CONFLICT)
    if isinstance(error, Locked):
        return Response(
            {"code": "throttled", "detail": error.message},
            status.HTTP_429_TOO_MANY_REQUESTS,
            headers={"Retry-After": str(error.seconds)},
        )
    if isinstance(error, ValidationError | exceptions.ValidationError):
        fields = as_serializer_error(error)
        general = [*fields.pop("non_field_errors", ()), *fields.pop("__all__", ())]
        detail = " ".join(general) or _("Some values are not valid.")
        body = {"code": "invalid", "detail": detail, "fields": fields}
        return Response(body, status.HTTP_400_BAD_REQUEST)
    if isinstance(error, Http404):  # Django's own wording is not translated
        error = exceptions.NotFound(_("There is no such record at your sites."))
    response = exception_handler(error, context)
    if response is not None:
        response.data["code"] = response.data["detail"].code
    return response
