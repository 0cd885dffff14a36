"""When each activity falls due on each asset in service, as arrays.

A due date follows from settings that can change at any time, so it is never stored. The last dates
are read in one pass, and any page of a national list then costs the same.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, fields
from datetime import date, timedelta
from itertools import chain
from typing import Any, NamedTuple, Self

import numpy as np
from django.db.models import Exists, Max, OuterRef
from django.utils import timezone
from numpy.typing import NDArray

from assets.choices import Kind
from core.arrays import AsList
from inspections.instruments.choices import SurveyKind
from inspections.instruments.models import Survey
from inspections.schedule.choices import INSPECTED, Activity, DueState
from inspections.schedule.models import Intervals
from inspections.schedule.months import add_months
from inspections.schedule.parameters import default_months, notice_days

#: Assets are grouped by these. They are the columns of an index, so nothing need be sorted.
ALIKE = ("site", "retired_on", "kind", "synthetic")
_ACTIVITIES = list(Activity)
_DAYS = np.dtype("datetime64[D]")


class Row(NamedTuple):
    asset_id: int
    activity: Activity
    interval_months: int
    provisional: bool  # the interval is the default, and not the site's own
    last_on: date | None
    due_on: date | None  # None if it was never done
    state: DueState


@dataclass(frozen=True, eq=False)
class Timetable(Sequence[Row]):
    """One row for each asset and each activity that has an interval. What was never done is NaT."""

    asset_id: NDArray[np.int64]
    activity: NDArray[np.int64]  # its place in `Activity`
    interval_months: NDArray[np.int64]
    provisional: NDArray[np.bool_]
    last_on: NDArray[np.datetime64]
    due_on: NDArray[np.datetime64]
    state: NDArray[np.int64]  # its place in `DueState`

    def __len__(self) -> int:
        return len(self.asset_id)

    def __getitem__(self, index: Any) -> Any:
        return list(self.where(index)) if isinstance(index, slice) else self.where([index])[:][0]

    def __iter__(self) -> Iterator[Row]:
        states = list(DueState)
        columns = (getattr(self, name).tolist() for name in Row._fields)
        for asset_id, activity, *dates, state in zip(*columns, strict=True):
            yield Row._make((asset_id, _ACTIVITIES[activity], *dates, states[state]))

    def where(self, chosen: Any) -> Self:
        return type(self)(*(getattr(self, field.name)[chosen] for field in fields(self)))

    def is_of(self, activity: str) -> NDArray[np.bool_]:
        return self.activity == Activity.values.index(activity)

    def is_in(self, state: str) -> NDArray[np.bool_]:
        return self.state == DueState.values.index(state)

    def soonest_first(self) -> Self:
        """Overdue, then never done, then by date."""
        day = np.where(np.isnat(self.due_on), np.datetime64(timezone.localdate()), self.due_on)
        keys = (self.activity, self.asset_id, self.last_on, day)
        # As numbers, NaT is the earliest.
        return self.where(np.lexsort([key.view(np.int64) for key in keys]))


class Terms:
    """What holds for a group of assets that are `ALIKE`."""

    def __init__(self) -> None:
        self._own = {(each.site_id, each.asset_kind): each for each in Intervals.objects.order_by()}

    def intervals(self, group: Mapping[str, Any]) -> list[tuple[Activity, int, bool]]:
        own = self._own.get((group["site"], group["kind"]))
        return (own or Intervals(asset_kind=group["kind"])).in_force()

    def all_months(self, activity: Activity) -> set[int]:
        """Every interval that the activity has anywhere."""
        own = {getattr(each, f"{activity}_months") for each in self._own.values()}
        return (own | {default_months(kind, activity) for kind in Kind}) - {0, None}


def read(assets: Any) -> Timetable:
    """Of those that are in service, in no order."""
    dates = {each.value: AsList(f"last_inspected__{each}_on") for each in INSPECTED}
    alike = assets.in_service().order_by().values(*ALIKE)
    groups, terms = list(alike.annotate(ids=AsList("pk"), **dates)), Terms()
    shape = (len(groups), len(_ACTIVITIES), 2)
    in_force = [[facts for _activity, *facts in terms.intervals(group)] for group in groups]
    months, provisional = np.array(in_force, np.int64).reshape(shape).T

    def joined(name: str, dtype: Any) -> NDArray[Any]:
        return np.array([*chain.from_iterable(group[name] for group in groups)], dtype)

    ids = joined("ids", np.int64)
    last = [joined(a, _DAYS) if a in INSPECTED else _levelled(assets, ids) for a in Activity]
    group_of = np.arange(len(groups)).repeat([len(group["ids"]) for group in groups])
    activity, asset = np.nonzero(months[:, group_of])
    term, last_on = (activity, group_of[asset]), np.stack(last)[activity, asset]
    due_on = add_months(last_on, months[term])
    return Timetable(
        asset_id=ids[asset],
        activity=activity,
        interval_months=months[term],
        provisional=provisional[term] == 1,
        last_on=last_on,
        due_on=due_on,
        state=_states(activity, due_on),
    )


def _levelled(assets: Any, ids: NDArray[np.int64]) -> NDArray[np.datetime64]:
    # Few assets have levels, so each is looked up: `asset__in` would read the register again.
    levels = Survey.objects.filter(Exists(assets.filter(pk=OuterRef("asset"))))
    by_asset = levels.filter(kind=SurveyKind.LEVELS).order_by().values_list("asset")
    found = dict(by_asset.annotate(Max("date")))
    days, places = np.full(len(ids), "NaT", _DAYS), np.isin(ids, list(found))
    days[places] = [found[pk] for pk in ids[places].tolist()]
    return days


def _states(activity: NDArray[np.int64], due_on: NDArray[np.datetime64]) -> NDArray[np.int64]:
    today = timezone.localdate()
    notice_ends = np.array([today + timedelta(notice_days(each)) for each in Activity], _DAYS)
    tests = {
        DueState.NEVER: np.isnat(due_on),
        DueState.OVERDUE: due_on < np.datetime64(today),
        DueState.SOON: due_on <= notice_ends[activity],
    }
    place = DueState.values.index
    return np.select([*tests.values()], [*map(place, tests)], place(DueState.LATER))
