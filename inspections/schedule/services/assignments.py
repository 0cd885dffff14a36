"""Assigning inspections, and starting them. Each step takes the assignment as its user saw it."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from assets.models import Asset
from core import changes
from core.access import Action, Actor, may, require, user_of
from core.errors import Conflict
from inspections.choices import EDITABLE
from inspections.models import Inspection
from inspections.schedule import coverage, queries
from inspections.schedule.choices import OUTSTANDING, AssignmentStatus
from inspections.schedule.models import Assignment, AssignmentQuerySet
from inspections.schedule.services import progress
from inspections.services import conditions, workflow

#: What a manager can change later. For anything else, cancel it and assign anew.
CHANGEABLE: tuple[str, ...] = ("inspector", "due_on", "counts_from", "priority", "note")
_RELATIONS = ("asset", "inspector", "inspection", "assigned_by")  # each would cost a query to check


@dataclass
class Outcome:
    made: list[Assignment] = field(default_factory=list)
    existing: list[Assignment] = field(default_factory=list)  # that stood for one asked for


@transaction.atomic
def assign(actor: Actor, assignments: Sequence[Assignment]) -> Outcome:
    """Store new assignments: all of them or, if one is refused, none.

    One that an outstanding assignment already includes is passed over, so that asking twice
    adds nothing. To tell one earthquake's from another's, name the `event`.
    """
    for assignment in assignments:
        require(actor, Action.ASSIGN, assignment.asset.site_id)
        _check_in_service(assignment.asset)
        _check_inspector(assignment)
        assignment.clean_fields(exclude=_RELATIONS)
        assignment.clean()

    asset_ids = sorted({each.asset_id for each in assignments})
    standing = defaultdict(list)
    for start in range(0, len(asset_ids), changes.BATCH):
        batch = asset_ids[start : start + changes.BATCH]
        conditions.lock_assets(batch)
        for each in queries.ASSIGNMENTS.outstanding().filter(asset__in=batch):
            standing[each.asset_id].append(each)

    outcome, earlier = Outcome(), progress.handed_in(assignments)
    for new in assignments:
        if same := next((each for each in standing[new.asset_id] if each.includes(new)), None):
            outcome.existing.append(same)
            continue
        new.assigned_by = user_of(actor)
        new.earlier_series = [str(each.series) for each in earlier[new.asset_id]]
        standing[new.asset_id].append(new)
        outcome.made.append(new)
    changes.save_all(actor, [(each, None) for each in outcome.made], source="")
    return outcome


@transaction.atomic
def save_assignment(actor: Actor, assignment: Assignment) -> Assignment:
    """Assign one inspection, or change an outstanding assignment."""
    if assignment.pk:
        return _change(actor, assignment)
    outcome = assign(actor, [assignment])
    [stored] = outcome.made or outcome.existing
    if any(getattr(stored, name) != getattr(assignment, name) for name in CHANGEABLE):
        cause = _("This is already assigned, and due on %(date)s. Change that assignment instead.")
        raise Conflict(cause % {"date": stored.due_on})
    return stored


@transaction.atomic
def reorder(actor: Actor, assignments: AssignmentQuerySet, places: Mapping[int, int]) -> None:
    """Give those that are outstanding their asset's place, by its id, as their priority."""
    asset_ids = sorted(set(assignments.outstanding().values_list("asset", flat=True)))
    for start in range(0, len(asset_ids), changes.BATCH):
        conditions.lock_assets(asset_ids[start : start + changes.BATCH])
    moved = []
    for assignment in assignments.outstanding().select_related("asset__site"):
        require(actor, Action.ASSIGN, assignment.asset.site_id)
        if places.get(assignment.asset_id, assignment.priority) != assignment.priority:
            moved.append((assignment, changes.snapshot(assignment)))
            assignment.priority = places[assignment.asset_id]
    changes.save_all(actor, moved, source="")


@transaction.atomic
def cancel(actor: Actor, assignment: Assignment) -> Assignment:
    """A draft that was started for it stays with its author."""
    require(actor, Action.ASSIGN, assignment.asset.site_id)
    stored = _hold(assignment, (*OUTSTANDING, AssignmentStatus.CANCELLED))
    if stored.status == AssignmentStatus.CANCELLED:
        return stored
    assignment.status, assignment.inspection = AssignmentStatus.CANCELLED, None
    return changes.save(actor, assignment)


def may_start(actor: Actor, assignment: Assignment) -> bool:
    """Its inspector may; where it names nobody, anyone who records at the site."""
    user = user_of(actor)
    theirs = user is not None and assignment.inspector_id in (None, user.pk)
    return theirs and may(actor, Action.RECORD, assignment.asset.site_id)


@transaction.atomic
def start(actor: Actor, assignment: Assignment, scheme: str = "") -> Inspection:
    """The draft in which to carry it out: a new one, dated today, unless the actor has one.

    With no `scheme`, it has the one last used on the asset.
    """
    require(actor, Action.RECORD, assignment.asset.site_id)
    _hold(assignment, OUTSTANDING)
    assignment = queries.ASSIGNMENTS.get(pk=assignment.pk)
    if not may_start(actor, assignment):
        raise PermissionDenied(_("This is assigned to someone else."))
    if assignment.inspection:
        return assignment.inspection
    _check_in_service(assignment.asset)
    assignment.inspector = user_of(actor)
    draft = _draft_for(actor, assignment, scheme)
    assignment.status, assignment.inspection = AssignmentStatus.STARTED, draft
    changes.save(actor, assignment)
    return draft


def _draft_for(actor: Actor, assignment: Assignment, scheme: str) -> Inspection:
    asset = assignment.asset
    left, _last = progress.remaining(assignment, progress.handed_in([assignment])[asset.pk])
    begun = asset.inspections.filter(
        status__in=EDITABLE,
        recorded_by=assignment.inspector,
        kind=assignment.kind,
        date__gte=assignment.counts_from,
    )
    for draft in begun:
        if left & coverage.counts_for(draft.kind, draft.scope) and scheme in ("", draft.scheme):
            return draft
    draft = Inspection(
        asset=asset,
        date=timezone.localdate(),
        kind=assignment.kind,
        scope=coverage.scope_for(left),
        scheme=scheme or queries.schemes_on_offer(assignment)[0].name,
        notes=f"{assignment.get_reason_display()} {assignment.event}".strip(),
    )
    return workflow.save_draft(actor, draft)


def _change(actor: Actor, assignment: Assignment) -> Assignment:
    require(actor, Action.ASSIGN, assignment.asset.site_id)
    stored = _hold(assignment, OUTSTANDING)
    if stored.version != assignment.version:
        raise Conflict
    was, now = changes.snapshot(stored), changes.snapshot(assignment)
    if fixed := [name for name in was if was[name] != now[name] and name not in CHANGEABLE]:
        cause = _("This cannot be changed. Cancel the assignment and make a new one.")
        raise ValidationError(dict.fromkeys(fixed, cause))
    if assignment.inspector_id != stored.inspector_id:
        _check_inspector(assignment)
    changes.save(actor, assignment)
    progress.settle(actor, [assignment])
    return assignment


def _hold(assignment: Assignment, statuses: Sequence[str]) -> Assignment:
    conditions.lock_assets([assignment.asset_id])
    stored = changes.lock(assignment)
    if stored.status not in statuses:
        cause = _("That cannot be done: this assignment is now “%(status)s”.")
        raise Conflict(cause % {"status": stored.get_status_display()})
    return stored


def _check_in_service(asset: Asset) -> None:
    if asset.retired_on:
        cause = _("%(asset)s is retired, and gets no new work.")
        raise ValidationError(cause % {"asset": asset.full_code})


def _check_inspector(assignment: Assignment) -> None:
    user, site = assignment.inspector, assignment.asset.site
    if user and not may(user, Action.RECORD, site.pk):
        cause = _("%(user)s has no role that records inspections at %(site)s.")
        raise ValidationError({"inspector": cause % {"user": user, "site": site.code}})
