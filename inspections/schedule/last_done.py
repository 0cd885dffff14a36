"""What there is to say of the inspection that a due date runs from."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from datetime import date
from typing import Any

from django.db.models import Count, Exists, FilteredRelation, OuterRef, Q

from inspections.choices import Scope, Status
from inspections.evidence import types_in_scope
from inspections.models import Inspection
from inspections.queries import UNSEEN_GRADES
from inspections.schedule import coverage
from inspections.schedule.choices import INSPECTED, Activity

_HANDED_IN = (Status.SUBMITTED, Status.APPROVED)
_IS_REVISED = Exists(
    Inspection.objects.filter(
        series=OuterRef("series"), revision__gt=OuterRef("revision"), status__in=_HANDED_IN
    )
)


@dataclass(frozen=True)
class LastDone:
    awaiting_approval: bool = False
    units_not_seen: int = 0  # wholly or in part


def on_days(
    asset_ids: Collection[int], days: Collection[date]
) -> dict[tuple[int, date, str], LastDone]:
    """By asset, day and activity. Of two inspections on one day, the fuller says what was seen."""
    counts = {
        scope: Count(
            "unseen__component__unit",
            filter=Q(unseen__component__type__in=types_in_scope(scope)),
            distinct=True,
        )
        for scope in (Scope.ABOVE_WATER.value, Scope.UNDER_WATER.value)
    }
    unseen = FilteredRelation("findings", condition=Q(findings__grade__in=UNSEEN_GRADES))
    # The status is left to Python: asked by it, a database without statistics reads every asset's.
    inspections = (
        Inspection.objects.filter(~_IS_REVISED, asset__in=asset_ids, date__in=days)
        .annotate(unseen=unseen)
        .values("pk", "asset", "date", "status", "kind", "scope")
        .annotate(**counts)
    )
    found: dict[tuple[int, date, str], list[Any]] = defaultdict(list)
    for each in inspections.order_by():
        if each["status"] in _HANDED_IN:
            for work in coverage.counts_for(each["kind"], each["scope"]):
                found[each["asset"], each["date"], work].append(each)
    return {
        (asset_id, day, work): LastDone(
            awaiting_approval=any(each["status"] == Status.SUBMITTED for each in alike),
            units_not_seen=min(each[_scope_of(work)] for each in alike),
        )
        for (asset_id, day, work), alike in found.items()
    }


def is_partial(activity: Activity) -> Q:
    """A filter for the assets whose `units_not_seen` is not 0."""
    return Q((f"last_inspected__{activity}_in_part", True)) if activity in INSPECTED else Q(pk=None)


def units_not_seen(inspection: Inspection, scope: str) -> int:
    unseen = inspection.findings.filter(
        grade__in=UNSEEN_GRADES, component__type__in=types_in_scope(scope)
    )
    return unseen.values("component__unit").order_by().distinct().count()


def _scope_of(work: str) -> str:
    return Scope.UNDER_WATER if work == Activity.UNDER_WATER else Scope.ABOVE_WATER
