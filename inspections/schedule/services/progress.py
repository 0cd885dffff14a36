"""What follows from the submitted inspections, however they came: last dates, and what is done."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from itertools import product

from django.db import transaction
from django.db.models import Q

from assets.models import Asset
from core import changes
from core.access import Actor
from inspections.choices import Status
from inspections.models import Inspection
from inspections.queries import latest_revisions
from inspections.schedule import coverage, last_done
from inspections.schedule.choices import INSPECTED, OUTSTANDING, AssignmentStatus
from inspections.schedule.models import Assignment, LastInspected
from inspections.services import conditions

_ASSIGNMENTS = Assignment.objects.select_related("asset__site", "inspection")


@transaction.atomic
def follow(actor: Actor, inspections: Sequence[Inspection]) -> None:
    """Bring up to date all on which these inspections' new status can bear."""
    for start in range(0, len(inspections), changes.BATCH):
        batch = inspections[start : start + changes.BATCH]
        asset_ids = {each.asset_id for each in batch}
        _note_last_dates(asset_ids)
        # A finished assignment may rest on one of them, alone or together with a later inspection.
        may_rest_on_them = Q(inspection__series__in=[each.series for each in batch]) | Q(
            inspection__date__gte=min(each.date for each in batch)
        )
        affected = _ASSIGNMENTS.filter(
            Q(status__in=OUTSTANDING) | may_rest_on_them,
            asset__in=asset_ids,
        )
        settle(actor, list(affected))


@transaction.atomic
def let_go(actor: Actor, draft: Inspection) -> None:
    """Reopen the assignments of a draft that is about to be deleted."""
    for assignment in _ASSIGNMENTS.filter(inspection=draft):
        assignment.status, assignment.inspection = AssignmentStatus.OPEN, None
        changes.save(actor, assignment)


def supply_last_dates() -> None:
    """For assets that have inspections and no `LastInspected` yet, or only its dates."""
    lacking = Asset.objects.filter(
        last_inspected__routine_in_part=None, pk__in=Inspection.objects.values("asset")
    )
    asset_ids = list(lacking.order_by("pk").values_list("pk", flat=True))
    for start in range(0, len(asset_ids), changes.BATCH):
        with transaction.atomic():
            conditions.lock_assets(batch := asset_ids[start : start + changes.BATCH])
            _note_last_dates(batch)


def settle(actor: Actor, assignments: Sequence[Assignment]) -> None:
    """Store the status that each has by its asset's inspections as they now are."""
    inspections, changed = handed_in(assignments), []
    for assignment in assignments:
        before = changes.snapshot(assignment)
        left, last = remaining(assignment, inspections[assignment.asset_id])
        if not left:
            assignment.status, assignment.inspection = AssignmentStatus.DONE, last
        elif assignment.inspection and _is_its_inspectors_draft(assignment, assignment.inspection):
            assignment.status = AssignmentStatus.STARTED
        else:
            assignment.status, assignment.inspection = AssignmentStatus.OPEN, None
        if changes.snapshot(assignment) != before:
            changed.append((assignment, before))
    changes.save_all(actor, changed, source="")


def handed_in(assignments: Sequence[Assignment]) -> dict[int, list[Inspection]]:
    """By asset and oldest first, the inspections that are recent enough to matter to these."""
    by_asset: dict[int, list[Inspection]] = defaultdict(list)
    for start in range(0, len(assignments), changes.BATCH):
        batch = assignments[start : start + changes.BATCH]
        recent = latest_revisions().filter(
            asset__in={each.asset_id for each in batch} - by_asset.keys(),
            date__gte=min(each.counts_from for each in assignments),
        )
        for inspection in recent.order_by("date", "pk"):
            by_asset[inspection.asset_id].append(inspection)
    return by_asset


def remaining(
    assignment: Assignment, inspections: Iterable[Inspection]
) -> tuple[coverage.Work, Inspection | None]:
    """What these leave of an assignment; if nothing, also the inspection that completed it."""
    left = assignment.work
    for inspection in inspections:
        if not (left := left - assignment.part_done_by(inspection)):
            return left, inspection
    return left, None


def _note_last_dates(asset_ids: Collection[int]) -> None:
    # `latest_revisions`, picked here: asked by status, a database without statistics reads every
    # asset's inspections for each batch of a large load.
    stored = Inspection.objects.filter(asset__in=asset_ids).order_by("revision")
    rows = stored.values_list("series", "status", "asset_id", "date", "kind", "scope", named=True)
    latest = {row.series: row for row in rows if row.status in (Status.SUBMITTED, Status.APPROVED)}
    last_on = {
        (row.asset_id, activity): row.date
        for row in sorted(latest.values(), key=lambda row: row.date)
        for activity in coverage.counts_for(row.kind, row.scope)
    }
    done = last_done.on_days(asset_ids, set(last_on.values()))
    noted = {pk: LastInspected(asset_id=pk) for pk in asset_ids}
    for pk, activity in product(asset_ids, INSPECTED):
        day = last_on.get((pk, activity))
        last = day and done.get((pk, day, activity))
        setattr(noted[pk], f"{activity}_on", day)
        setattr(noted[pk], f"{activity}_in_part", bool(last and last.units_not_seen))
    LastInspected.objects.bulk_create(
        noted.values(),
        update_conflicts=True,
        unique_fields=["asset"],
        update_fields=[f"{each}_{fact}" for each in INSPECTED for fact in ("on", "in_part")],
    )


def _is_its_inspectors_draft(assignment: Assignment, inspection: Inspection) -> bool:
    named = assignment.inspector_id is not None
    return named and inspection.is_editable and inspection.recorded_by_id == assignment.inspector_id
