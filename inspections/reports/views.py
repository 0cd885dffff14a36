from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_safe

from core.views.base import visible_or_404
from inspections.queries import INSPECTIONS
from inspections.reports import content


@require_safe
def report(request: HttpRequest, pk: int, file_format: str) -> HttpResponse:
    inspection = visible_or_404(request, INSPECTIONS, pk)
    try:
        return content.download(inspection, request.GET.get("language"), file_format)
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))
        return redirect(inspection)
