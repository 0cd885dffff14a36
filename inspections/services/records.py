"""Finished inspections that come whole, from a file or a tablet, and not by way of a draft."""

from collections.abc import Sequence
from dataclasses import dataclass

from django.db import transaction

from core import bulk, changes
from core.access import Action, Actor, require, user_of
from core.errors import Conflict
from core.models import Change
from inspections.choices import Status
from inspections.models import Finding, Inspection
from inspections.services import conditions, workflow


@dataclass
class Record:
    """A checked inspection to store: a new one, a revision, or a stored one to approve."""

    inspection: Inspection
    findings: Sequence[Finding] = ()
    replaces: Sequence[Inspection] = ()  # its live earlier revisions


@transaction.atomic
def store(actor: Actor, records: Sequence[Record], *, approve: bool, source: str) -> int:
    """Return how many open defects that closed.

    `approve` is for past records, which nobody is left to review. The log says so.
    """
    asset_ids = sorted({record.inspection.asset.pk for record in records})
    for start in range(0, len(asset_ids), changes.BATCH):
        conditions.lock_assets(asset_ids[start : start + changes.BATCH])

    saved = []
    for record in records:
        inspection = record.inspection
        require(actor, Action.APPROVE if approve else Action.RECORD, inspection.asset.site.pk)
        if any(changes.lock(earlier).version != earlier.version for earlier in record.replaces):
            raise Conflict
        # An approved revision counts until its successor is approved too.
        workflow.supersede(
            actor, (each for each in record.replaces if approve or each.status != Status.APPROVED)
        )
        saved.append((inspection, changes.snapshot(inspection) if inspection.pk else None))
        if inspection.pk is None:
            inspection.status = Status.SUBMITTED
            inspection.recorded_by = inspection.recorded_by or user_of(actor)
            inspection.submitted_by = inspection.submitted_by or user_of(actor)
        if approve:
            workflow.mark_reviewed(actor, inspection, Status.APPROVED)

    event = Change.Event.APPROVED_ON_LOAD if approve else Change.Event.SUBMITTED
    changes.save_all(actor, saved, event=event, source=source)
    for record in records:
        if record.replaces:
            _carry_links(record.replaces[-1], record.findings)
    bulk.insert([finding for record in records for finding in record.findings])
    for record, (_inspection, was) in zip(records, saved, strict=True):
        if record.replaces and was is None:
            workflow.carry_photos(record.replaces[-1], record.inspection)
    closed = conditions.refresh(asset_ids) if approve else 0
    workflow.announce(actor, [record.inspection for record in records])
    return closed


def _carry_links(earlier: Inspection, findings: Sequence[Finding]) -> None:
    """A file cannot say which defect a finding is of, so its revision keeps what was said."""
    linked = {each.reference: each for each in earlier.findings.exclude(follows=None, is_new=False)}
    for finding in findings:
        if was := linked.get(finding.reference):
            carry_link(was, finding)


def carry_link(was: Finding, finding: Finding) -> None:
    if was.component_id == finding.component.pk and not (finding.follows_id or finding.is_new):
        finding.follows_id, finding.is_new = was.follows_id, was.is_new
