"""What has become of a line's defect since it was ordered. Takes lines from `queries.LINES`."""

from dataclasses import dataclass

from django.db.models import TextChoices
from django.utils.translation import gettext_lazy as _

from inspections.choices import DefectStatus
from inspections.models import QUANTITIES, Defect, Finding
from planning.orders.choices import Outcome
from planning.orders.models import OrderLine
from ratings.urgency import DEADLINE_CLASSES

_PRESSURE: dict[str, int] = {"": 0} | {u: n for n, u in enumerate(DEADLINE_CLASSES[::-1], 1)}


class Kind(TextChoices):
    GROWN = "grown", _("It has grown worse or bigger since it was ordered.")
    CLOSED = "closed", _("A later inspection has closed it. Check that the work is still needed.")
    REPAIRED = "repaired", _("Another repair has closed it.")
    WITHDRAWN = "withdrawn", _("It was withdrawn when the records were corrected.")
    STILL_OPEN = "still_open", _("It is open again, as its inspection was corrected.")
    SEEN_AGAIN = (
        "seen_again",
        _("An inspection saw it again after the work, so it is listed as a new defect."),
    )


@dataclass(frozen=True)
class Drift:
    kind: Kind
    finding: Finding | None = None  # what an inspection saw, where that is the news
    successor: Defect | None = None  # another defect, which now stands for this one


def of(line: OrderLine) -> Drift | None:
    if line.seen_again:
        return Drift(Kind.SEEN_AGAIN, line.seen_again, _successor(line, line.seen_again))
    if not (line.defect and line.finding):
        return None
    status = line.defect.status
    if line.outcome == Outcome.DONE and status == DefectStatus.OPEN:
        return Drift(Kind.STILL_OPEN)
    if line.outcome != Outcome.TO_DO:
        return None
    if status != DefectStatus.OPEN:
        return Drift(Kind(status), successor=_successor(line, line.finding))
    now = grown_to(line)
    return Drift(Kind.GROWN, now) if now else None


def grown_to(line: OrderLine) -> Finding | None:
    """The latest finding of an open defect, if it is worse or bigger than the one ordered."""
    if not (line.defect and line.finding) or line.defect.status != DefectStatus.OPEN:
        return None
    was, now = line.finding, line.defect.latest
    pairs = [
        (was.graded.severity, now.graded.severity),
        (was.graded.level, now.graded.level),
        (_PRESSURE.get(was.urgency), _PRESSURE.get(now.urgency)),
        *((getattr(was, name), getattr(now, name)) for name in QUANTITIES),
    ]
    # What was not measured or not judged at either time cannot be compared.
    grown = any(old is not None and new is not None and new > old for old, new in pairs)
    return now if grown else None


def _successor(line: OrderLine, finding: Finding) -> Defect | None:
    return next((each for each in finding.tracked_as.all() if each.pk != line.defect_id), None)
