"""What is due: one row for each asset in service and each activity that has an interval."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

from django.db.models import (
    BooleanField,
    Case,
    Count,
    Exists,
    ExpressionWrapper,
    F,
    FilteredRelation,
    IntegerField,
    OuterRef,
    Q,
    Subquery,
    Value,
    When,
)
from django.db.models.functions import Coalesce
from django.utils import timezone

from assets.choices import Kind
from assets.models import IS_SYNTHETIC, Asset
from inspections.choices import Status
from inspections.instruments.choices import SurveyKind
from inspections.instruments.models import Survey
from inspections.models import Inspection
from inspections.schedule import coverage, queries
from inspections.schedule.choices import INSPECTED, OUTSTANDING, Activity, DueState
from inspections.schedule.expressions import AddMonths
from inspections.schedule.models import Assignment
from inspections.schedule.parameters import default_months, notice_days

Row = dict[str, Any]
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
    parts = []
    for each in [Activity(activity)] if activity else Activity:
        chosen = _with_dates(assets, [each]).filter(_is_scheduled(each))
        if state:
            chosen = chosen.filter(_is_in_state(each, state))
        if assigned is not None:
            chosen = chosen.filter(_is_assigned(each) if assigned else ~_is_assigned(each))
        columns = {
            "position": Value(_ACTIVITIES.index(each)),
            "months": F(f"{each}_months"),
            "own_months": F(f"{each}_own_months"),
            "last_on": F(f"{each}_last_on"),
            "day": Coalesce(f"{each}_due_on", Value(timezone.localdate())),
        }
        parts.append(chosen.values("id", **columns))
    together = parts[0].union(*parts[1:], all=True) if parts[1:] else parts[0]
    return together.order_by("day", F("last_on").asc(nulls_first=True), "id", "position")


def duties(some: Iterable[Row]) -> list[Duty]:
    """A page of `rows`, with its assets and their assignments."""
    some = list(some)
    assets = Asset.objects.select_related("site").in_bulk({row["id"] for row in some})
    return _duties(some, assets, queries.ASSIGNMENTS.outstanding().filter(asset__in=list(assets)))


def of_asset(asset: Asset, outstanding: Iterable[Assignment]) -> list[Duty]:
    own = rows(Asset.objects.filter(pk=asset.pk)).order_by("position")
    return _duties(list(own), {asset.pk: asset}, outstanding)


def tally(assets: Any, states: Sequence[DueState]) -> dict[str, Tally]:
    """How many of `rows` are in each of some states. This takes one query."""
    counts = {
        f"{state}_{each}": Count("pk", filter=_is_scheduled(each) & _is_in_state(each, state))
        for state in states
        for each in Activity
    }
    made_up = ExpressionWrapper(IS_SYNTHETIC, BooleanField())
    groups = list(_with_dates(assets, Activity).values(made_up=made_up).annotate(**counts))

    def total(state: str, among: Iterable[Row]) -> int:
        return sum(group[f"{state}_{each}"] for group in among for each in Activity)

    synthetic = [group for group in groups if group["made_up"]]
    return {state: Tally(total(state, groups), total(state, synthetic)) for state in states}


def _duties(
    some: Sequence[Row], assets: Mapping[int, Asset], outstanding: Iterable[Assignment]
) -> list[Duty]:
    earliest_last = sorted(outstanding, key=lambda each: each.due_on, reverse=True)
    assignments = {(each.asset_id, work): each for each in earliest_last for work in each.work}
    latest = Inspection.objects.filter(
        asset__in=list(assets), date__in={row["last_on"] for row in some}
    ).values_list("asset", "date", "status", "kind", "scope")
    awaiting = {
        (asset_id, day, work)
        for asset_id, day, status, *what in latest.order_by()
        if status == Status.SUBMITTED
        for work in coverage.counts_for(*what)
    }

    def duty(row: Row) -> Duty:
        asset, activity = assets[row["id"]], _ACTIVITIES[row["position"]]
        return Duty(
            asset,
            activity,
            interval_months=row["months"],
            provisional=row["own_months"] is None,
            last_on=row["last_on"],
            awaiting_approval=(asset.pk, row["last_on"], activity) in awaiting,
            due_on=row["last_on"] and row["day"],
            assignment=assignments.get((asset.pk, activity)),
        )

    return [duty(row) for row in some]


def _with_dates(assets: Any, activities: Iterable[Activity]) -> Any:
    """Adds, after each activity's name, `_own_months`, `_months`, `_last_on` and `_due_on`."""
    own = FilteredRelation("site__intervals", condition=Q(site__intervals__asset_kind=F("kind")))
    aliases: dict[str, Any] = {"own": own}
    for each in activities:
        aliases |= {
            f"{each}_own_months": F(f"own__{each}_months"),
            f"{each}_months": Coalesce(
                f"{each}_own_months", _default_months(each), output_field=IntegerField()
            ),
            f"{each}_last_on": _last_on(each),
            f"{each}_due_on": AddMonths(f"{each}_last_on", f"{each}_months"),
        }
    return assets.in_service().order_by().alias(**aliases)


def _default_months(activity: Activity) -> Case:
    kinds = defaultdict(list)
    for kind in Kind:
        kinds[default_months(kind, activity)].append(kind)
    usual = max(kinds, key=lambda months: len(kinds[months]))
    others = (When(kind__in=alike, then=n) for n, alike in kinds.items() if n != usual)
    return Case(*others, default=usual)


def _last_on(activity: Activity) -> Any:
    if activity == Activity.LEVELS:
        levels = Survey.objects.filter(kind=SurveyKind.LEVELS, asset=OuterRef("pk"))
        return Subquery(levels.order_by("-date").values("date")[:1])
    return F(f"last_inspected__{activity}_on")


def _notice(activity: Activity) -> tuple[date, date]:
    """The first and the last due date that are "soon"."""
    today = timezone.localdate()
    return today, today + timedelta(notice_days(activity))


def _is_scheduled(activity: Activity) -> Q:
    return Q((f"{activity}_months__gt", 0))


def _is_in_state(activity: Activity, state: str) -> Q:
    today, notice_ends = _notice(activity)
    conditions: dict[str, tuple[str, Any]] = {
        DueState.OVERDUE: (f"{activity}_due_on__lt", today),
        DueState.NEVER: (f"{activity}_last_on__isnull", True),
        DueState.SOON: (f"{activity}_due_on__range", (today, notice_ends)),
        DueState.LATER: (f"{activity}_due_on__gt", notice_ends),
    }
    return Q(conditions[state])


def _is_assigned(activity: Activity) -> Exists:
    asked = coverage.calling_for(activity)
    return Exists(Assignment.objects.filter(asked, status__in=OUTSTANDING, asset=OuterRef("pk")))
