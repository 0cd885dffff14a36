"""Which work an inspection or an assignment stands for, by its kind and scope."""

from collections.abc import Set

from django.db.models import Q

from inspections.choices import InspectionKind, Scope
from inspections.schedule.choices import Activity

Work = Set[str]  # activities, or the kind "special", which has no interval

_PARTS: dict[str, Work] = {
    Scope.BOTH: {Activity.PERIODIC, Activity.UNDER_WATER},
    Scope.ABOVE_WATER: {Activity.PERIODIC},
    Scope.UNDER_WATER: {Activity.UNDER_WATER},
}


def calls_for(kind: str, scope: str) -> Work:
    """What an assignment asks."""
    return _PARTS[scope] if kind == InspectionKind.PERIODIC else {kind}


def counts_for(kind: str, scope: str) -> Work:
    """What an inspection does. A periodic one above water sees all that a patrol would."""
    work = calls_for(kind, scope)
    return {*work, Activity.ROUTINE} if Activity.PERIODIC in work else work


def kinds_for(work: Work) -> list[InspectionKind]:
    """The kinds of inspection to assign for some work."""
    return [kind for kind in InspectionKind if work & calls_for(kind, Scope.BOTH)]


def scope_for(work: Work) -> str:
    """The scope that covers the periodic parts of some work, and no more."""
    parts = work & _PARTS[Scope.BOTH]
    return next((scope for scope in _PARTS if _PARTS[scope] == parts), Scope.BOTH)


def calling_for(activity: str) -> Q:
    """`calls_for` as a filter for assignments."""
    if scopes := [scope for scope, parts in _PARTS.items() if activity in parts]:
        return Q(kind=InspectionKind.PERIODIC, scope__in=scopes)
    return Q(kind=activity)
