from collections.abc import Sequence

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from core.access import Action, Actor, may
from core.models import Site
from dashboard.filters import DashboardFilters
from dashboard.queries import Overview

#: The first that the user may do at one of the sites shown decides the page's layout.
_LAYOUTS = {Action.APPROVE: "manager", Action.PLAN: "planner", Action.RECORD: "inspector"}


def home(request: HttpRequest) -> HttpResponse:
    filters = DashboardFilters(request.GET, Site.objects.visible_to(request.user), request=request)
    sites = list(filters.qs) if filters.is_valid() else []
    chosen = (filters.form.cleaned_data.get(name, "") for name in ("site", "kind", "scheme"))
    context = {"filters": filters.page_form(), "now": Overview(request.user, sites, *chosen)}
    return render(request, f"dashboard/{_layout(request.user, sites)}.html", context)


def _layout(user: Actor, sites: Sequence[Site]) -> str:
    allowed = (name for act, name in _LAYOUTS.items() if any(may(user, act, s.pk) for s in sites))
    return next(allowed, "viewer")
