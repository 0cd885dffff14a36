"""The parts of a report that say who checked it, and what they were warned of."""

from collections import Counter
from collections.abc import Iterable, Iterator

from django.utils import timezone
from django.utils.translation import gettext as _

from assets.codes import natural_order
from core.documents.blocks import Block, Cell, Column, Paragraph, Signatures, Table
from core.models import Change
from inspections.reports.queries import Record, Step
from inspections.reports.wording import listed, moment, sentences
from inspections.results import cautions


def warnings(record: Record) -> Iterator[Block]:
    found, when_loaded = cautions(record.result.warnings), record.inspection.load_warnings
    if record.is_final:
        yield Paragraph(_("The checks before approval, as they stood at approval."), "note")
    else:
        yield Paragraph(_("The checks before approval, as they stand today."), "note")
    if found:
        columns = [
            Column(_("Warning"), 56),
            Column(_("Count"), 13, "right"),
            Column(_("Where"), 109),
        ]
        yield Table(columns, [(c.message, len(c.places) or None, _places(c.places)) for c in found])
    else:
        yield Paragraph(_("The checks found nothing to warn of."))
    if when_loaded:
        yield Paragraph(_("Warnings when the file was loaded"), "heading")
        yield Paragraph(when_loaded, "note")


def approvals(record: Record) -> Iterator[Block]:
    inspection, events = record.inspection, {step.event for step in record.steps}
    if Change.Event.APPROVED_ON_LOAD in events:
        said = _(
            "This is a past record. It was approved as it was loaded from a file, and was not "
            "reviewed in Caisson."
        )
        yield Paragraph(said)
    elif not record.is_final:
        yield Paragraph(_("This revision has not been approved."), "alarm")
    if record.steps:
        columns = [Column(_("Step"), 40), Column(_("By"), 34), Column(_("When"), 48)]
        yield Table([*columns, Column(_("Comment"), 56)], [*map(_row, record.steps)])
        zone = _("Times are those of %(zone)s.") % {"zone": timezone.get_current_timezone_name()}
        yield Paragraph(sentences(_("From the change log."), zone), "note")
    # Whoever loaded a file need not have inspected, nor reviewed what it held.
    inspector = None if inspection.source else inspection.recorded_by
    approver = inspection.reviewed_by if Change.Event.APPROVED in events else None
    yield Signatures(
        [
            (_("Inspected by"), str(inspector or "")),
            (_("Engineer in charge"), ""),
            (_("Approved by"), str(approver or "")),
        ]
    )


def _row(step: Step) -> list[Cell]:
    event = Change.Event(step.event)
    label = _("Recording started") if event == Change.Event.CREATED else event.label
    by = "" if event == Change.Event.SUPERSEDED else str(step.by or _("Command line"))
    return [label, by, moment(step.at), step.comment]


def _places(places: Iterable[str]) -> str:
    counted = Counter(sorted(places, key=natural_order))
    return listed(f"{place} ×{times}" if times > 1 else place for place, times in counted.items())
