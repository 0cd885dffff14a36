"""What a report is made from. Nothing here reads a setting, or the asset's condition of today."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from assets.codes import WHOLE_BRIDGE, natural_order
from core import changes, parameters
from core.models import Change, User
from inspections.models import Finding, Inspection, Photo, Result
from inspections.results import result_of
from ratings.schemes import SCHEMES
from ratings.schemes.base import Grade, Scheme

#: The steps that a report lists, each with the inspection's field that names who took it.
_TAKEN_BY: dict[str, str] = {
    Change.Event.CREATED: "recorded_by",
    Change.Event.SUBMITTED: "submitted_by",
    Change.Event.RETURNED: "reviewed_by",
    Change.Event.APPROVED: "reviewed_by",
    Change.Event.APPROVED_ON_LOAD: "reviewed_by",
    Change.Event.SUPERSEDED: "",
}


@dataclass(frozen=True)
class Entry:
    """A finding as the report numbers it."""

    number: int
    finding: Finding
    grade: Grade
    urgency: str  # as the result has it; blank where no repair is called for
    photo_numbers: Sequence[int]
    only_unseen: bool  # it says no more than that, so it needs no row of its own


@dataclass(frozen=True)
class Step:
    event: str
    at: datetime
    by: User | None
    comment: str


@dataclass(frozen=True)
class Record:
    inspection: Inspection
    result: Result
    entries: Sequence[Entry]
    photos: Sequence[tuple[Photo, Entry | None]]  # numbered from 1
    steps: Sequence[Step]

    @property
    def scheme(self) -> Scheme:
        """As shipped, for its names. Its urgencies and scores are not those of the result."""
        return SCHEMES[self.inspection.scheme]

    @property
    def is_final(self) -> bool:
        """Whether its figures were stored at approval."""
        return self.result.pk is not None


def record_of(inspection: Inspection) -> Record:
    with parameters.pinned():
        findings, result = _in_order(inspection), result_of(inspection)
    shown = defaultdict(list)
    for photo in inspection.photos.all():
        shown[photo.finding_id].append(photo)

    def only_unseen(finding: Finding) -> bool:
        more = finding.defect or shown[finding.pk] or any(finding.measured().values())
        return not (more or SCHEMES[inspection.scheme].grade(finding.grade).seen)

    entries: list[Entry] = []
    photos: list[tuple[Photo, Entry | None]] = [(photo, None) for photo in shown[None]]
    for number, finding in enumerate(sorted(findings, key=only_unseen), 1):
        own, grade = shown[finding.pk], SCHEMES[inspection.scheme].grade(finding.grade)
        urgency = result.urgencies.get(str(finding.pk), "")
        numbers = range(len(photos) + 1, len(photos) + 1 + len(own))
        entries.append(Entry(number, finding, grade, urgency, numbers, only_unseen(finding)))
        photos += [(photo, entries[-1]) for photo in own]
    return Record(inspection, result, entries, photos, list(_steps(inspection)))


def _in_order(inspection: Inspection) -> list[Finding]:
    """Along the asset, as one would walk it."""
    along = {
        code: at for at, code in enumerate([WHOLE_BRIDGE, *inspection.asset.implied_unit_codes])
    }

    def place(finding: Finding) -> tuple[Any, ...]:
        unit, member = finding.component.unit.code, finding.component.code
        return along.get(unit, len(along)), natural_order(unit), natural_order(member), finding.pk

    return sorted(inspection.findings.select_related("component__unit"), key=place)


def _steps(inspection: Inspection) -> Iterator[Step]:
    log = Change.objects.filter(
        filed_under=changes.key(inspection.asset), record=changes.key(inspection)
    )
    state: dict[str, Any] = {}
    taken = []
    for line in log.order_by("id"):
        state |= line.after  # a line holds only what changed: a second return may repeat the first
        if line.event in _TAKEN_BY:
            field = _TAKEN_BY[line.event]
            comment = state.get("review_comment", "") if field == "reviewed_by" else ""
            taken.append((line, state.get(field), comment))
    users = User.objects.in_bulk({user_id for _line, user_id, _comment in taken if user_id})
    return (Step(line.event, line.at, users.get(pk), comment) for line, pk, comment in taken)
