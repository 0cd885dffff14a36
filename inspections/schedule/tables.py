"""Exporting the schedule."""

from collections.abc import Iterator
from itertools import islice
from typing import Any

from django.utils.translation import gettext_lazy as _

from assets.queries import selected_assets
from assets.tables import columns as register
from core import changes
from core.tables import exporting, loading
from core.tables.cells import YES_OR_NO, Choice, Column
from core.tables.writer import Sheet
from inspections.schedule import due
from inspections.schedule.choices import Activity, DueState
from inspections.schedule.filters import DueFilters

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
)
_OF_THE_DUTY = (
    *("activity", "state", "due_on", "days_overdue", "last_on", "awaiting_approval"),
    *("interval_months", "provisional"),
)


def _rows(selection: exporting.Selection) -> Iterator[dict[str, Any]]:
    rows = selection.narrow(selected_assets(selection), DueFilters).iterator()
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


exporting.register(exporting.Export("schedule", _("Schedule"), _schedule))
