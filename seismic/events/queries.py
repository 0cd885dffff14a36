from collections.abc import Iterable
from typing import Any

from core.models import Site
from seismic.events.models import Event, Response


def latest(sites: Iterable[Site]) -> Event | None:
    """The most recent earthquake at these sites, with its `report`, in one query."""
    found: Any = Response.objects.filter(site__in=sites).select_related("event", "report")
    response = found.defer("report__stations").order_by("-report__origin_time", "-report").first()
    if response is None:
        return None
    response.event.report = response.report
    return response.event
