"""Assignments follow the inspections, and the schedule shows on the pages around it."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from django.db.models import QuerySet
from django.dispatch import receiver
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from assets.choices import Kind
from assets.models import Asset
from core import log_words, navigation, panels
from core.access import Action, Actor, may, may_somewhere
from core.log_words import DEFAULT, HIDDEN, Words
from core.models import Site
from inspections.choices import InspectionKind
from inspections.models import Inspection
from inspections.schedule import due, queries
from inspections.schedule.choices import Activity
from inspections.schedule.models import Assignment, Intervals
from inspections.schedule.services import progress
from inspections.services import workflow

ON_DASHBOARD = 5


@receiver(workflow.status_changed)
def _follow(actor: Actor, inspections: Sequence[Inspection], **kwargs: Any) -> None:
    progress.follow(actor, inspections)


@receiver(workflow.discarding)
def _let_go(actor: Actor, inspection: Inspection, **kwargs: Any) -> None:
    progress.let_go(actor, inspection)


def _mine(request: HttpRequest, sites: QuerySet[Site]) -> dict[str, Any] | None:
    user = request.user
    if not may_somewhere(user, Action.RECORD):
        return None
    theirs = queries.to_do(user).filter(asset__site__in=sites)
    total = theirs.count()
    return {"assignments": theirs[:ON_DASHBOARD], "total": total} if total else None


def _of_asset(request: HttpRequest, asset: Asset) -> dict[str, Any] | None:
    if asset.retired_on:
        return None
    assignments = queries.ASSIGNMENTS.outstanding().filter(asset=asset)
    return {
        "asset": asset,
        "duties": due.of_asset(asset, assignments),
        "assignments": assignments,
        "may_assign": may(request.user, Action.ASSIGN, asset.site_id),
    }


def _of_inspection(request: HttpRequest, inspection: Inspection) -> dict[str, Any] | None:
    linked = Assignment.objects.filter(inspection=inspection).select_related("asset", "inspection")
    counted = [(each, bool(each.part_done_by(inspection))) for each in linked]
    return {"assignments": counted} if counted else None


def _of_site(request: HttpRequest, site: Site) -> dict[str, Any]:
    [(_site, kinds)] = queries.intervals_of([site])
    return {
        "kinds": kinds,
        "activities": list(Activity),
        "may_assign": may(request.user, Action.ASSIGN, site.pk),
    }


_tab = partial(navigation.MenuEntry, under="inspections:inspections")
navigation.add(_tab(31, _("Schedule"), "schedule:due"))
navigation.add(_tab(32, _("Assignments"), "schedule:assignments"))
navigation.add(_tab(32, _("My assignments"), "schedule:mine", needs=(Action.RECORD,)))
panels.add("dashboard-side", panels.Panel(10, "schedule/mine_panel.html", _mine))
panels.add("asset", panels.Panel(30, "schedule/asset_panel.html", _of_asset))
panels.add("inspection", panels.Panel(20, "schedule/inspection_panel.html", _of_inspection))
panels.add("site", panels.Panel(20, "schedule/site_panel.html", _of_site))
log_words.describe(Assignment, earlier_series=HIDDEN, assigned_by=_("Assigned by"))
log_words.describe(Intervals, **{f"{each}_months": Words(blank=DEFAULT) for each in Activity})
log_words.titled_with(Assignment, lambda: InspectionKind.choices)
log_words.titled_with(Intervals, lambda: Kind.choices)
