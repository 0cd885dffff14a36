"""What the approval page says of an inspection's bearing on the others, for a whole load."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from inspections.choices import Status
from inspections.models import Inspection
from inspections.services import foresight
from inspections.services.records import Record

_WAITING = (Status.SUBMITTED, Status.RETURNED)
_NAMED = 5


class OutOfOrder:
    """`note` each inspection, `foresee` before any is stored, and then read the `warnings`.

    A load's own inspections are no surprise to one another, so only those that were stored count.
    """

    def __init__(self) -> None:
        self._later: defaultdict[int, set[date]] = defaultdict(set)  # approved ones, by asset
        self._earlier: dict[int, Inspection] = {}
        self._outlook = foresight.Outlook()

    def note(self, new: Inspection, stored: Iterable[Inspection]) -> None:
        """`stored` are its asset's inspections."""
        for other in stored:
            if other.scheme != new.scheme or other.series == new.series:
                continue
            if other.status == Status.APPROVED and other.date >= new.date:
                self._later[other.asset_id].add(other.date)
            elif other.status in _WAITING and other.date < new.date:
                self._earlier[other.pk] = other

    def foresee(self, records: Sequence[Record], *, dry_run: bool) -> None:
        """A real load counts what it closes as it does so, and needs only the overtaken assets."""
        wanted = [r for r in records if dry_run or r.inspection.asset.pk in self._later]
        self._outlook = foresight.outlook(wanted, self._later)
        if not dry_run:
            self._outlook.closed = 0
        for record in records:  # the load itself approves or supersedes these
            for each in (record.inspection, *record.replaces):
                self._earlier.pop(each.pk, None)

    def warnings(self) -> Iterator[str]:
        if count := self._outlook.closed:
            yield _("Open defects that this load would close: %(count)d.") % {"count": count}
        if closed := self._outlook.closed_later:
            cause = _(
                "Findings that a later inspection closes at once: %(count)d, in %(inspections)s. "
                "That inspection was already approved, and takes them as sound, so they are in "
                "neither today's rating nor the repair list. If they are still there, correct it "
                "by a revision."
            )
            yield cause % {"count": len(closed), "inspections": _named(closed)}
        if lowered := self._outlook.lowered_later:
            cause = _(
                "Findings that a later inspection grades milder: %(count)d, in %(inspections)s. "
                "That inspection was already approved, so today's rating and the repair list "
                "follow its grades. If they are too mild, correct it by a revision."
            )
            yield cause % {"count": len(lowered), "inspections": _named(lowered)}
        if self._earlier:
            cause = _(
                "An earlier inspection is not yet approved: %(inspections)s. Its defects are not "
                "counted, and the inspections of this load may close them."
            )
            yield cause % {"inspections": _named(self._earlier.values())}


def _named(inspections: Iterable[Inspection]) -> str:
    each_once = list({id(each): each for each in inspections}.values())
    first = pgettext("between items", ", ").join(map(str, each_once[:_NAMED]))
    return f"{first} … ({len(each_once)})" if len(each_once) > _NAMED else first
