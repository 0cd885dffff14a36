"""Exporting the schedule and the assignments."""

from collections.abc import Iterator
from functools import partial
from itertools import islice
from types import SimpleNamespace
from typing import Any

from django.utils.translation import gettext_lazy as _

from assets.queries import selected_assets
from assets.tables import columns as register
from core import changes
from core.tables import exporting, loading
from core.tables.cells import YES_OR_NO, Choice, Column
from core.tables.writer import Sheet
from inspections.schedule import due, queries
from inspections.schedule.choices import Activity, AssignmentStatus, DueState
from inspections.schedule.filters import AssignmentFilters, DueFilters
from inspections.tables import columns as inspection

COLUMNS = (
    loading.SITE,
    register.ASSET,
    register.ASSET_NAME,
    Column("activity", _("Work"), Choice(Activity.choices)),
    Column("state", _("Status"), Choice(DueState.choices)),
    Column("due_on", _("Due")),
    Column("days_overdue", _("Days overdue")),
    Column("last_on", _("Last done")),
    Column("awaiting_approval", _("Awaiting approval"), YES_OR_NO),
    Column("interval_months", _("Interval (months)")),
    Column("provisional", _("Interval is provisional"), YES_OR_NO),
    Column("inspector", _("Inspector")),
    Column("assignment_due_on", _("Assignment due")),
    register.SYNTHETIC,
    Column("units_not_seen", _("Units not fully seen")),
)
ASSIGNMENT_COLUMNS = (
    *(loading.SITE, register.ASSET, register.ASSET_NAME),
    Column("inspection", _("Kind of inspection"), inspection.KIND),
    Column("scope", _("Scope"), inspection.SCOPE),
    Column("event", _("Event")),
    Column("due_on", _("Due")),
    Column("inspector", _("Inspector")),
    Column("status", _("Status"), Choice(AssignmentStatus.choices)),
    Column("notes", _("Notes")),
    register.SYNTHETIC,
)
_OF_THE_DUTY = (
    *("activity", "state", "due_on", "days_overdue", "last_on", "awaiting_approval"),
    *("interval_months", "provisional", "units_not_seen"),
)


def _rows(selection: exporting.Selection) -> Iterator[dict[str, Any]]:
    rows = iter(selection.narrow(selected_assets(selection), DueFilters))
    while batch := list(islice(rows, changes.BATCH)):
        for duty in due.duties(batch):
            asset, assignment = duty.asset, duty.assignment
            inspector = assignment.inspector if assignment else None
            yield {
                "site": asset.site.code,
                "asset": asset.code,
                "asset_name": asset.name,
                **{name: getattr(duty, name) for name in _OF_THE_DUTY},
                "inspector": inspector and inspector.username,
                "assignment_due_on": assignment and assignment.due_on,
                "synthetic": asset.is_synthetic,
            }


def _schedule(selection: exporting.Selection) -> list[Sheet]:
    return [Sheet(_("Schedule"), COLUMNS, _rows(selection))]


def _assignments(selection: exporting.Selection) -> list[Sheet]:
    """With `to_do`, those of the page "My assignments"."""
    listed = (
        queries.to_do(selection.actor) if selection.filters.get("to_do") else queries.ASSIGNMENTS
    )
    listed = listed.filter(asset__in=selected_assets(selection))
    request: Any = SimpleNamespace(user=selection.actor)  # all that the filter `mine` needs
    filterset: Any = partial(AssignmentFilters, request=request)
    rows = (
        {name: getattr(each, name) for name in ("scope", "event", "due_on", "status")}
        | {"site": each.asset.site.code, "asset": each.asset.code, "asset_name": each.asset.name}
        | {"inspection": each.kind, "notes": each.note, "synthetic": each.asset.is_synthetic}
        | {"inspector": each.taken_by and each.taken_by.username}
        for each in selection.narrow(listed, filterset).iterator()
    )
    return [Sheet(_("Assignments"), ASSIGNMENT_COLUMNS, rows)]


exporting.register(exporting.Export("assignments", _("Assignments"), _assignments))
exporting.register(exporting.Export("schedule", _("Schedule"), _schedule))
