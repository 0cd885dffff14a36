"""A manager's decision on a survey that could not simply be applied. What came is never changed."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from assets.models import Asset
from core import changes
from core.access import Action, Actor, require, user_of
from core.errors import Conflict
from core.models import Change
from core.text import tidy_lines
from inspections.choices import InspectionKind, Scope
from inspections.evidence import types_in_scope
from inspections.field.models import Arrival
from inspections.field.reading import Problem, Reading, id_of, read
from inspections.field.services import applying
from inspections.models import Finding, Inspection

OPEN = (Arrival.Status.HELD, Arrival.Status.KEPT, Arrival.Status.SET_ASIDE)


@dataclass
class Decision:
    header: Mapping[str, Any] = field(default_factory=dict)  # corrected fields; None removes one
    findings: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)  # likewise, by id
    leave_out: Collection[str] = ()  # ids of the survey's findings
    rival: str = ""  # the `fingerprint` of the other version, as the manager saw it
    keep: Collection[int] = ()  # ids of that version's findings


@dataclass
class Case:
    """A survey as a decision would leave it."""

    reading: Reading
    problems: list[Problem]  # but for the conflict
    rival: Inspection | None = None
    theirs: list[Finding] = field(default_factory=list)

    @property
    def rival_fingerprint(self) -> str:
        return applying.fingerprint(self.rival, self.theirs) if self.rival else ""


def case_of(actor: Actor, arrival: Arrival, decision: Decision | None = None) -> Case:
    asset, document = arrival.asset, _corrected(arrival, decision or Decision())
    if arrival.survey and asset is None:  # its sender could not see the asset
        asset = Asset.objects.visible_to(actor).filter(pk=int(document["asset_id"])).first()
    if asset is None:
        return Case(Reading(), [Problem(**each) for each in arrival.problems])
    reading = read(arrival, asset, document)
    obstacles = applying.obstacles(arrival, reading)
    case = Case(reading, reading.problems + [p for p in obstacles if p.field != applying.CONFLICT])
    if reading.inspection and any(each.field == applying.CONFLICT for each in obstacles):
        case.rival = applying.rival(arrival, reading.inspection)
    if case.rival:
        case.theirs = list(
            case.rival.findings.select_related("component__unit").prefetch_related("photos")
        )
    return case


@transaction.atomic
def settle(actor: Actor, arrival: Arrival, decision: Decision) -> Inspection:
    """Apply it, corrected. Where there is another version, the two become one new revision."""
    arrival = _open(actor, arrival)
    case = case_of(actor, arrival, decision)
    if case.problems or case.reading.inspection is None:
        causes = [each.message for each in case.problems]
        raise ValidationError(causes or _("This is not a survey that can be read."))
    if case.rival and decision.rival != case.rival_fingerprint:
        raise Conflict(_("There is another version, or it has changed. Compare the two again."))
    arrival.asset = case.reading.inspection.asset
    arrival.site = arrival.asset.site
    if case.rival:
        _merge(case, case.reading.inspection, case.rival, decision.keep)
    _decided(actor, arrival, Arrival.Status.APPLIED, "")
    inspection = applying.apply(actor, arrival, case.reading, case.rival)
    if arrival.survey and (decision.header or decision.findings or decision.leave_out):
        arrival.survey.fingerprint = ""  # or the next edition would silently undo the corrections
        arrival.survey.save()
    applying.retire_earlier(arrival)
    return inspection


@transaction.atomic
def set_aside(actor: Actor, arrival: Arrival, reason: str) -> Arrival:
    """It stays on record, and can still be applied later."""
    arrival = _open(actor, arrival)
    if not tidy_lines(reason):
        raise ValidationError({"reason": _("Give the reason.")})
    return _decided(actor, arrival, Arrival.Status.SET_ASIDE, tidy_lines(reason))


def _open(actor: Actor, arrival: Arrival) -> Arrival:
    require(actor, Action.APPROVE, arrival.site_id)
    stored = applying.hold(arrival)
    if stored.status not in OPEN:
        cause = _("That cannot be done: this survey is now “%(status)s”.")
        raise Conflict(cause % {"status": stored.get_status_display()})
    return stored


def _decided(actor: Actor, arrival: Arrival, status: str, note: str) -> Arrival:
    before = changes.snapshot(arrival)
    arrival.status, arrival.note, arrival.settled_by = status, note, user_of(actor)
    arrival.save()
    changes.line(actor, arrival, before, event=Change.Event.CHANGED).save()
    return arrival


def _corrected(arrival: Arrival, decision: Decision) -> dict[str, Any]:
    def amended(facts: Mapping[str, Any], corrections: Mapping[str, Any]) -> dict[str, Any]:
        kept = {name: value for name, value in facts.items() if name not in corrections}
        return kept | {name: value for name, value in corrections.items() if value is not None}

    document = amended(arrival.document, decision.header)
    if "date" in decision.header:
        document.pop("clock", None)
    if decision.findings or decision.leave_out:
        named = ((id_of(facts, n), facts) for n, facts in enumerate(arrival.listed("findings")))
        document["findings"] = [
            amended(facts, decision.findings.get(name, {}))
            for name, facts in named
            if name not in decision.leave_out
        ]
    return document


def _merge(case: Case, new: Inspection, rival: Inspection, keep: Collection[int]) -> None:
    """What either party saw has been seen, so a component stays unseen only if both missed it."""
    reading, ours = case.reading, case.reading.findings + case.reading.unseen
    still_unseen = {
        _member(finding): finding
        for findings, other, others in ((case.theirs, new, ours), (ours, rival, case.theirs))
        for finding in findings
        if not finding.graded.seen and not _saw(other, others, finding)
    }
    seen = [each for each in case.theirs if each.graded.seen and each.pk in keep]
    seen += [each for each in reading.findings if each.graded.seen]
    merged: dict[str, Finding] = {}
    for finding in seen:
        if merged.setdefault(finding.reference, finding).content() != finding.content():
            cause = _("Both versions of one finding are ticked. Choose one: %(finding)s.")
            raise ValidationError(cause % {"finding": finding.component.full_code})
    reading.findings = list(merged.values())
    reading.unseen = [each for each in still_unseen.values() if each.reference not in merged]
    for finding in reading.findings + reading.unseen:
        finding.pk, finding.inspection, finding.version = None, new, 1
    if new.kind == rival.kind and new.scope != rival.scope:
        new.scope = Scope.BOTH
    new.notes = "\n".join(dict.fromkeys(filter(None, (rival.notes, new.notes))))
    # Neither of the two may approve it.
    if new.submitted_by == new.recorded_by:
        new.recorded_by = rival.recorded_by or new.recorded_by


def _saw(inspection: Inspection, findings: list[Finding], missed: Finding) -> bool:
    unit, key, number = _member(missed)
    if inspection.kind != InspectionKind.PERIODIC or key not in types_in_scope(inspection.scope):
        return False
    unseen = [_member(each) for each in findings if not each.graded.seen]
    numbers = {n for *where, n in unseen if where == [unit, key]}
    # No number stands for all the members.
    return not (numbers & {0, number} if number else 0 in numbers)


def _member(finding: Finding) -> tuple[str, str, int]:
    return finding.component.unit.code, finding.component.type, finding.component.number
