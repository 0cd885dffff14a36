"""What is due: the timetable as it is filtered and shown."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np
from django.db.models import Exists, OuterRef
from django.utils import timezone
from numpy.typing import NDArray

from assets.models import Asset
from core.lookups import ids_of
from inspections.schedule import coverage, last_done, queries, timetable
from inspections.schedule.choices import INSPECTED, OUTSTANDING, Activity, DueState
from inspections.schedule.models import Assignment
from inspections.schedule.timetable import Row, Timetable

PARTIAL = "partial"  # can be asked for like a state, though a duty has one of those as well


@dataclass(frozen=True)
class Duty:
    """One activity on one asset."""

    asset: Asset
    activity: Activity
    interval_months: int
    provisional: bool  # the interval is the default, and not the site's own
    last_on: date | None
    awaiting_approval: bool  # of the last inspection
    units_not_seen: int  # by the last inspection, wholly or in part
    due_on: date | None  # None if it was never done
    state: DueState
    assignment: Assignment | None  # the outstanding one that is due first

    @property
    def days_overdue(self) -> int | None:
        return max(0, (timezone.localdate() - self.due_on).days) if self.due_on else None

    @property
    def is_assignable(self) -> bool:
        return self.activity in INSPECTED


def rows(
    assets: Any, activity: str = "", state: str = "", assigned: bool | None = None
) -> Timetable:
    """Overdue first, then never done, then by date. Slice it, and then call `duties`."""
    table = timetable.read(assets)
    if activity:
        table = table.where(table.is_of(activity))
    if state == PARTIAL:
        table = table.where(_holds(last_done.is_partial, assets, table))
    elif state:
        table = table.where(table.is_in(state))
    if assigned is not None:
        table = table.where(_holds(_is_assigned, assets, table) == assigned)
    return table.soonest_first()


def duties(some: Iterable[Row]) -> list[Duty]:
    """A page of `rows`, with its assets and their assignments."""
    some = list(some)
    assets = Asset.objects.select_related("site").in_bulk({row.asset_id for row in some})
    return _duties(some, assets, queries.ASSIGNMENTS.outstanding().filter(asset__in=list(assets)))


def of_asset(asset: Asset, outstanding: Iterable[Assignment]) -> list[Duty]:
    own = timetable.read(Asset.objects.filter(pk=asset.pk))
    return _duties(list(own.where(own.activity.argsort())), {asset.pk: asset}, outstanding)


def _duties(
    some: Sequence[Row], assets: Mapping[int, Asset], outstanding: Iterable[Assignment]
) -> list[Duty]:
    earliest_last = sorted(outstanding, key=lambda each: each.due_on, reverse=True)
    assignments = {(each.asset_id, work): each for each in earliest_last for work in each.work}
    done = last_done.on_days(list(assets), {row.last_on for row in some if row.last_on})

    def duty(row: Row) -> Duty:
        facts: dict[str, Any] = row._asdict()
        asset = assets[facts.pop("asset_id")]
        last = row.last_on and done.get((asset.pk, row.last_on, row.activity))
        assignment = assignments.get((asset.pk, row.activity))
        return Duty(asset, **facts, **vars(last or last_done.LastDone()), assignment=assignment)

    return [duty(row) for row in some]


def _holds(test: Callable[[Activity], Any], assets: Any, table: Timetable) -> NDArray[np.bool_]:
    """For each row, whether its asset passes the filter that `test` gives for its activity."""
    passes = np.zeros(len(table), bool)
    for activity in Activity:
        if (rows := table.is_of(activity)).any():
            ids = ids_of(assets.filter(test(activity)))
            passes[rows] = np.isin(table.asset_id[rows], ids)
    return passes


def _is_assigned(activity: Activity) -> Exists:
    asked = coverage.calling_for(activity)
    return Exists(Assignment.objects.filter(asked, status__in=OUTSTANDING, asset=OuterRef("pk")))
