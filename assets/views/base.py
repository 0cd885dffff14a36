"""Finding the record that an address names."""

from typing import Any

from django.http import Http404, HttpRequest

from assets import queries
from assets.models import Asset, Attachment, Component, Unit
from core.access import Action
from core.views.base import visible_or_404

ASSETS = Asset.objects.select_related("site")
UNITS = Unit.objects.select_related("asset__site")
COMPONENTS = Component.objects.select_related("unit__asset__site")
ATTACHMENTS = Attachment.objects.select_related("asset__site", "unit", "uploaded_by")


def unit_or_404(
    request: HttpRequest, address: dict[str, Any], action: Action = Action.VIEW
) -> Unit:
    """By its id or, as an implied unit has none, by its asset and its code."""
    if "code" not in address:
        return visible_or_404(request, UNITS, address.get("unit", address.get("pk", 0)), action)
    asset = visible_or_404(request, ASSETS, address["asset"], action)
    unit = queries.find_unit(asset, address["code"])
    if unit is None:
        raise Http404
    return unit
