"""The buttons with which an inspection's page offers its report."""

from typing import Any

from django.conf import settings
from django.http import HttpRequest

from core import panels
from inspections.models import Inspection


def _buttons(request: HttpRequest, inspection: Inspection) -> dict[str, Any]:
    return {"inspection": inspection, "languages": settings.LANGUAGES}


panels.add("inspection-actions", panels.Panel(10, "reports/buttons.html", _buttons))
