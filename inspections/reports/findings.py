"""The parts of a report that list, count and show the findings."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import compress
from math import fsum

from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from assets.catalogue import DEFECTS
from core import uploads
from core.documents.blocks import (
    Alarm,
    Block,
    Cell,
    Column,
    Paragraph,
    Picture,
    Pictures,
    Table,
    shown,
)
from core.figures import figure
from inspections.models import QUANTITIES, Finding, Photo
from inspections.reports.queries import Entry, Record
from inspections.reports.schemes import Layout
from inspections.reports.wording import UNKNOWN, listed, measure, moment, phrases
from ratings.urgency import Urgency

_UNSEEN = "unseen"  # counted beside the urgencies: whether it needs repair is not known


def listing(entries: Sequence[Entry], layout: Layout, *, in_full: bool) -> Table:
    """`in_full` adds the urgency and the remarks."""
    quantities = [_lined_up([getattr(e.finding, name) for e in entries]) for name in QUANTITIES]
    longest = max(len(shown(cell)) for cells in quantities for cell in cells)
    columns = [
        Column(pgettext("number", "No."), 10, "right"),
        Column(_("Unit"), 13),
        Column(_("Component"), 36),
        Column(_("Location"), 24),
        Column(_("Defect"), 24),
        *layout.grade_columns(),
        *([Column(_("Urgency"), 28)] if in_full else []),
        *_quantity_columns(max(15, 2 * longest + 2)),
        Column(_("Photos"), 15, "right"),
        *([Column(_("Notes"), 60)] if in_full else []),
    ]

    def row(entry: Entry, *amounts: Cell) -> list[Cell]:
        finding, component = entry.finding, entry.finding.component
        return [
            entry.number,
            component.unit.code,
            f"{component.code} {component.definition}",
            finding.location,
            _what(entry),
            *layout.grade_cells(entry.grade),
            *([_urgency(entry)] if in_full else []),
            *amounts,
            _photo_numbers(entry.photo_numbers),
            *([_remarks(entry)] if in_full else []),
        ]

    rows = [*map(row, entries, *quantities)]
    # A column that no finding fills gives its room to the others.
    kept = [any(cells) for cells in zip(*rows, strict=True)]
    kept[-1] |= in_full
    rows = [[*compress(cells, kept)] for cells in rows]
    return Table([*compress(columns, kept)], rows, is_register=in_full)


def not_seen(findings: Sequence[Finding]) -> Table:
    """A row for each unit and note. Units that would have the same row share one."""
    members = defaultdict(list)
    for finding in findings:
        component = finding.component
        name = f"{component.code} {component.definition} {finding.location}".strip()
        members[component.unit.code, finding.notes].append(name)
    alike = defaultdict(list)
    for (unit, notes), names in members.items():
        alike[tuple(names), notes].append(unit)
    columns = [Column(_("Unit"), 36), Column(_("Component"), 88)]
    columns += [Column(_("Findings"), 18, "right"), Column(_("Notes"), 36)]
    rows = [
        (listed(units), listed(names), len(units) * len(names), notes)
        for (names, notes), units in alike.items()
    ]
    return Table(columns, rows)


def counts(record: Record, layout: Layout) -> Table:
    """Findings by grade, down, and by urgency, across."""
    lines: dict[tuple[Cell, str], Counter[str]] = {
        layout.counted_as(grade): Counter()
        for grade in layout.worst_first([entry.grade for entry in record.entries])
    }
    for entry in record.entries:
        lines[layout.counted_as(entry.grade)][entry.urgency if entry.grade.seen else _UNSEEN] += 1
    total = sum(lines.values(), Counter[str]())
    classes = {each.value: str(each.label) for each in Urgency}
    classes |= {"": _("No repair"), _UNSEEN: _("Not seen")}
    for rare in (Urgency.UNDETERMINED, "", _UNSEEN):
        if not total[rare]:
            del classes[rare]

    def across(found: Counter[str]) -> list[Cell]:
        return [*(found[urgency] for urgency in classes), found.total()]

    columns = [Column(_("Grade"), 13, "center"), Column(_("Meaning"), 42)]
    columns += [Column(label, 24, "right") for label in (*classes.values(), _("Findings"))]
    rows = [[*line, *across(found)] for line, found in lines.items()]
    return Table(columns, rows, total=[None, _("Totals"), *across(total)])


def totals(record: Record) -> Iterator[Block]:
    by_defect = defaultdict(list)
    for entry in (each for each in record.entries if each.grade.is_defect):
        by_defect[entry.finding.defect].append(entry.finding)
    if not by_defect:
        return

    def row(defect: str, findings: Sequence[Finding]) -> list[Cell]:
        given = [[*filter(None, (getattr(f, name) for f in findings))] for name in QUANTITIES]
        unmeasured = sum(not any(getattr(f, name) for name in QUANTITIES) for f in findings)
        sums = [measure(round(fsum(values), 9)) if values else UNKNOWN for values in given]
        return [str(DEFECTS.get(defect, _("Not stated"))), len(findings), *sums, unmeasured]

    columns = [Column(_("Defect"), 55), Column(_("Findings"), 24, "right"), *_quantity_columns(24)]
    columns.append(Column(_("With no quantity"), 28, "right"))
    commonest_first = sorted(by_defect.items(), key=lambda pair: (-len(pair[1]), pair[0]))
    yield Paragraph(_("Totals by defect"), "heading")
    yield Table(columns, [row(*pair) for pair in commonest_first])


def pictures(record: Record) -> Pictures:
    return Pictures([_picture(number, *pair) for number, pair in enumerate(record.photos, 1)])


def _picture(number: int, photo: Photo, entry: Entry | None) -> Picture:
    title = _("Photo %(number)d") % {"number": number}
    if entry:
        component = entry.finding.component
        of = _("Finding %(number)d") % {"number": entry.number}
        where = f"{component.unit.code}-{component.code} {component.definition}"
        grade = entry.grade.mark if entry.grade.is_defect else ""
        title = phrases(title, of, where, f"{_what(entry)} {grade}".strip())
    else:
        title = phrases(title, _("General view"))
    taken = photo.taken_at and _("Taken %(time)s") % {"time": moment(photo.taken_at)}
    caption = phrases(photo.caption or photo.name, taken)
    return Picture(title, caption, partial(uploads.open_file, photo, "preview"))


def _quantity_columns(width: float) -> list[Column]:
    return [
        Column(label, width, "right") for label in (_("Area (m²)"), _("Length (m)"), _("Count"))
    ]


def _lined_up(values: Sequence[float | None]) -> list[Cell]:
    """With the same decimals down the column, where a few are enough to round nothing."""
    places = next((n for n in range(5) if all(round(v, n) == v for v in values if v)), None)
    return [measure(value, places) for value in values]


def _what(entry: Entry) -> str:
    """The defect; or else that the member is sound, absent or unseen."""
    defect = DEFECTS.get(entry.finding.defect)
    if entry.grade.is_defect:
        return str(defect or _("Not stated"))
    return phrases(defect, entry.grade.label)


def _urgency(entry: Entry) -> Cell:
    if not entry.urgency:
        return None
    label = Urgency(entry.urgency).label
    return Alarm(label) if entry.urgency in (Urgency.EMERGENCY, Urgency.UNDETERMINED) else label


def _photo_numbers(numbers: Sequence[int]) -> str:
    return f"{numbers[0]}–{numbers[-1]}" if len(numbers) > 2 else listed(numbers)


def _remarks(entry: Entry) -> str:
    finding = entry.finding
    measured = (f"{capfirst(name)} {figure(size)}" for name, size in finding.sizes)
    departure = ""
    if finding.departs_from_suggestion:
        said = _("The measurements suggest %(grade)s; the inspector decided otherwise.")
        departure = said % {"grade": finding.suggested_grade}
    return phrases(*measured, departure, entry.grade.doubt, finding.notes)
