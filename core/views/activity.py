"""The change log, and the health check."""

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache

from core.filters import ChangeFilters
from core.health import State, report
from core.models import Change
from core.views.base import ListPage


class ChangeList(ListPage):
    queryset = Change.objects.select_related("site")
    filterset_class = ChangeFilters


@login_not_required
@never_cache
def health(request: HttpRequest) -> JsonResponse:
    """503 if pages cannot be served. With `?strict`, if any part is down."""
    parts = report()
    failing = {State.DOWN, State.DEGRADED} if "strict" in request.GET else {State.DOWN}
    return JsonResponse(parts, status=503 if parts["status"] in failing else 200)
