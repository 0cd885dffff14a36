"""What the approval page says of inspections taken out of date order, for a whole load."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from datetime import date

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from core.changes import BATCH
from inspections.choices import DefectStatus, Status
from inspections.models import Defect, Inspection

_WAITING = (Status.SUBMITTED, Status.RETURNED)
_NAMED = 5


class OutOfOrder:
    """`note` each inspection before it is approved, and read the `warnings` once all are.

    A load's own inspections are no surprise to one another, so only those that were stored count.
    """

    def __init__(self) -> None:
        self._overtaken: list[tuple[Inspection, set[date]]] = []  # with the later ones' days
        self._earlier: dict[int, Inspection] = {}

    def note(self, new: Inspection, stored: Iterable[Inspection]) -> None:
        """`stored` are its asset's inspections."""
        later = set()
        for other in stored:
            if other.scheme != new.scheme or other.series == new.series:
                continue
            if other.status == Status.APPROVED and other.date >= new.date:
                later.add(other.date)
            elif other.status in _WAITING and other.date < new.date:
                self._earlier[other.pk] = other
        if later:
            self._overtaken.append((new, later))

    def warnings(self) -> Iterator[str]:
        if closed := self._closed_at_once():
            cause = _(
                "Findings that a later inspection closes at once: %(count)d, in %(inspections)s. "
                "That inspection was already approved, and takes them as sound, so they are in "
                "neither today's rating nor the repair list. If they are still there, correct it "
                "by a revision."
            )
            yield cause % {"count": closed.total(), "inspections": _named(list(closed))}
        # The load may itself have approved or superseded some.
        if waiting := [each for each in self._earlier.values() if each.status in _WAITING]:
            cause = _(
                "An earlier inspection is not yet approved: %(inspections)s. Its defects are not "
                "counted, and the inspections of this load may close them."
            )
            yield cause % {"inspections": _named(waiting)}

    def _closed_at_once(self) -> Counter[Inspection]:
        """How many findings of each. It is `queries.closed_later`, read from stored defects."""
        counts: Counter[Inspection] = Counter()
        for start in range(0, len(self._overtaken), BATCH):
            batch = {new.pk: (new, days) for new, days in self._overtaken[start : start + BATCH]}
            sightings = Defect.findings.through.objects.filter(finding__inspection__in=batch)
            rows = sightings.order_by("finding").values_list(
                "finding", "finding__inspection", "defect__status", "defect__closed_on"
            )
            closed, still_open = {}, set()
            for finding, pk, status, day in rows:
                inspection, later = batch[pk]
                if status == DefectStatus.OPEN:  # one of a whole bridge is a defect on each pier
                    still_open.add(finding)
                elif status == DefectStatus.CLOSED and day in later:
                    closed[finding] = inspection
            counts.update(each for finding, each in closed.items() if finding not in still_open)
        return counts


def _named(inspections: Sequence[Inspection]) -> str:
    first = pgettext("between items", ", ").join(map(str, inspections[:_NAMED]))
    return f"{first} … ({len(inspections)})" if len(inspections) > _NAMED else first
