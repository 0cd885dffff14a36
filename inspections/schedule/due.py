"""What is due: one row for each asset in service and each activity that has an interval."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

from django.db.models import (
    Case,
    Count,
    Exists,
    F,
    OuterRef,
    Q,
    Subquery,
    Value,
    When,
)
from django.db.models.functions import Cast, Coalesce
from django.db.models.lookups import IsNull
from django.utils import timezone

from assets.choices import Kind
from assets.models import Asset
from core.models import Site
from inspections.instruments.choices import SurveyKind
from inspections.instruments.models import Survey
from inspections.schedule import coverage, last_done, queries
from inspections.schedule.choices import INSPECTED, OUTSTANDING, Activity, DueState
from inspections.schedule.expressions import DayKey, add_months, day_key, first_not_due_before
from inspections.schedule.models import Assignment, Intervals
from inspections.schedule.parameters import default_months, notice_days

Row = dict[str, Any]
PARTIAL = "partial"  # can be asked for like a state, though a duty has one of those as well
_ACTIVITIES = list(Activity)


@dataclass(frozen=True)
class Tally:
    count: int
    synthetic: int  # included in the count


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
    assignment: Assignment | None  # the outstanding one that is due first

    @property
    def state(self) -> DueState:
        if self.due_on is None:
            return DueState.NEVER
        today, notice_ends = _notice(self.activity)
        if self.due_on < today:
            return DueState.OVERDUE
        return DueState.SOON if self.due_on <= notice_ends else DueState.LATER

    @property
    def days_overdue(self) -> int | None:
        return max(0, (timezone.localdate() - self.due_on).days) if self.due_on else None

    @property
    def is_assignable(self) -> bool:
        return self.activity in INSPECTED


def rows(assets: Any, activity: str = "", state: str = "", assigned: bool | None = None) -> Any:
    """Overdue first, then never done, then by date. Count or slice it, and then call `duties`."""
    parts, intervals = [], _Intervals()
    for each in [Activity(activity)] if activity else Activity:
        chosen = _with_last_dates(assets, [each]).filter(_is(each, intervals, state, assigned))
        months = intervals.by_months(each, Value)
        due = DayKey(f"{each}_last_on") + months * 32
        columns = {
            "position": Value(_ACTIVITIES.index(each)),
            "months": months,
            "is_own": intervals.is_own(each),
            "last_on": F(f"{each}_last_on"),
            "day": Coalesce(due, Value(day_key(timezone.localdate()))),
        }
        parts.append(chosen.values("id", **columns))
    together = parts[0].union(*parts[1:], all=True) if parts[1:] else parts[0]
    return together.order_by("day", F("last_on").asc(nulls_first=True), "id", "position")


def count(assets: Any, activity: str = "", state: str = "", assigned: bool | None = None) -> int:
    """Of `rows`, in one pass over the assets and not one for each activity."""
    activities, intervals = [Activity(activity)] if activity else _ACTIVITIES, _Intervals()
    counts = {
        f"{each}_count": Count("pk", filter=_is(each, intervals, state, assigned))
        for each in activities
    }
    by_site = _with_last_dates(assets, activities).values("site").annotate(**counts)
    return sum(group[name] for group in by_site for name in counts)


def duties(some: Iterable[Row]) -> list[Duty]:
    """A page of `rows`, with its assets and their assignments."""
    some = list(some)
    assets = Asset.objects.select_related("site").in_bulk({row["id"] for row in some})
    return _duties(some, assets, queries.ASSIGNMENTS.outstanding().filter(asset__in=list(assets)))


def of_asset(asset: Asset, outstanding: Iterable[Assignment]) -> list[Duty]:
    own = rows(Asset.objects.filter(pk=asset.pk)).order_by("position")
    return _duties(list(own), {asset.pk: asset}, outstanding)


def tally(assets: Any, states: Sequence[DueState]) -> dict[str, Tally]:
    """How many of `rows` are in each of some states."""
    intervals = _Intervals()
    counts = {
        f"{state}_{each}": Count("pk", filter=intervals.is_in_state(each, state))
        for state in states
        for each in Activity
    }
    # By columns of an index, so that nothing need be sorted.
    by_mark = _with_last_dates(assets, Activity).values("site", "retired_on", "kind", "synthetic")
    groups = list(by_mark.annotate(**counts))
    made_up = set(Site.objects.filter(synthetic=True).values_list("pk", flat=True))

    def total(state: str, among: Iterable[Row]) -> int:
        return sum(group[f"{state}_{each}"] for group in among for each in Activity)

    synthetic = [group for group in groups if group["synthetic"] or group["site"] in made_up]
    return {state: Tally(total(state, groups), total(state, synthetic)) for state in states}


def _duties(
    some: Sequence[Row], assets: Mapping[int, Asset], outstanding: Iterable[Assignment]
) -> list[Duty]:
    earliest_last = sorted(outstanding, key=lambda each: each.due_on, reverse=True)
    assignments = {(each.asset_id, work): each for each in earliest_last for work in each.work}
    done = last_done.on_days(list(assets), {row["last_on"] for row in some} - {None})

    def duty(row: Row) -> Duty:
        asset, activity = assets[row["id"]], _ACTIVITIES[row["position"]]
        last = done.get((asset.pk, row["last_on"], activity), last_done.LastDone())
        return Duty(
            asset,
            activity,
            interval_months=row["months"],
            provisional=not row["is_own"],
            last_on=row["last_on"],
            awaiting_approval=last.awaiting_approval,
            units_not_seen=last.units_not_seen,
            due_on=row["last_on"] and add_months(row["last_on"], row["months"]),
            assignment=assignments.get((asset.pk, activity)),
        )

    return [duty(row) for row in some]


class _Intervals:
    """The intervals in force, as expressions over assets that need no join."""

    def __init__(self) -> None:
        self._own = list(Intervals.objects.order_by())

    def by_months(self, activity: Activity, value: Callable[[int], Any]) -> Case:
        """`value` of each asset's interval. NULL where the activity is not scheduled."""
        kinds = defaultdict(list)
        for kind in Kind:
            kinds[default_months(kind, activity)].append(kind)
        usual = max(kinds, key=lambda months: len(kinds[months]))
        others = ((months, Q(kind__in=alike)) for months, alike in kinds.items() if months != usual)
        nothing = Cast(Value(None), value(1).output_field)
        cases = (
            When(scope, then=value(months) if months else nothing)
            for months, scope in (*self._own_scopes(activity), *others)
        )
        return Case(*cases, default=value(usual) if usual else nothing)

    def is_own(self, activity: Activity) -> Case:
        cases = (When(scope, then=True) for _months, scope in self._own_scopes(activity))
        return Case(*cases, default=Value(False))

    def is_in_state(self, activity: Activity, state: str) -> Q:
        """With a blank state, whether the activity is scheduled at all."""

        def compared(lookup: str, day: date) -> Q:
            limit = self.by_months(activity, lambda n: Value(first_not_due_before(day, n)))
            return Q((f"{activity}_last_on__{lookup}", limit))

        # A comparison is false anyway where nothing is scheduled, but levels are slow to look up.
        chosen = Q()
        if state in ("", DueState.NEVER) or activity == Activity.LEVELS:
            chosen = Q(IsNull(self.by_months(activity, Value), False))
        today, notice_ends = _notice(activity)
        match state:
            case DueState.NEVER:
                chosen &= Q((f"{activity}_last_on__isnull", True))
            case DueState.OVERDUE:
                chosen &= compared("lt", today)
            case DueState.SOON:
                chosen &= compared("gte", today) & compared("lt", notice_ends + timedelta(1))
            case DueState.LATER:
                chosen &= compared("gte", notice_ends + timedelta(1))
        return chosen

    def _own_scopes(self, activity: Activity) -> list[tuple[int, Q]]:
        sites = defaultdict(list)
        for each in self._own:
            if (months := getattr(each, f"{activity}_months")) is not None:
                sites[months, each.asset_kind].append(each.site_id)
        return [(months, Q(kind=kind, site__in=ids)) for (months, kind), ids in sites.items()]


def _is(activity: Activity, intervals: _Intervals, state: str, assigned: bool | None) -> Q:
    if state == PARTIAL:
        chosen = intervals.is_in_state(activity, "") & last_done.is_partial(activity)
    else:
        chosen = intervals.is_in_state(activity, state)
    if assigned is None:
        return chosen
    return chosen & Q(_is_assigned(activity) if assigned else ~_is_assigned(activity))


def _with_last_dates(assets: Any, activities: Iterable[Activity]) -> Any:
    aliases = {f"{each}_last_on": _last_on(each) for each in activities}
    return assets.in_service().order_by().alias(**aliases)


def _last_on(activity: Activity) -> Any:
    if activity == Activity.LEVELS:
        levels = Survey.objects.filter(kind=SurveyKind.LEVELS, asset=OuterRef("pk"))
        return Subquery(levels.order_by("-date").values("date")[:1])
    return F(f"last_inspected__{activity}_on")


def _notice(activity: Activity) -> tuple[date, date]:
    """The first and the last due date that are "soon"."""
    today = timezone.localdate()
    return today, today + timedelta(notice_days(activity))


def _is_assigned(activity: Activity) -> Exists:
    asked = coverage.calling_for(activity)
    return Exists(Assignment.objects.filter(asked, status__in=OUTSTANDING, asset=OuterRef("pk")))
