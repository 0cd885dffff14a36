"""Finding the header among title rows, sheets and delimiters."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import islice, pairwise, zip_longest
from typing import Any

from django.utils.translation import gettext as _

from core.tables.cells import Column, Number, as_text, says_unknown
from core.tables.files import Grid
from core.tables.headings import Heading, Vocabulary, bare_unit, in_parts, takes_unit, unit_named
from core.tables.report import Report, UnreadableFile
from core.tables.sheets import Merged
from core.tables.titles import unit_for, units_stated
from core.text import fold, tidy

__all__ = ["LINES_SEARCHED", "Header", "Heading", "KeptMapping", "Layout", "Spelling"]

LINES_SEARCHED = 50
_NO_UNIT = re.compile(r"單位|units?|(民國|西元)?年(月日)?|years?|[ymd/.-]{4,}|[(\[]\D+[)\]]")


@dataclass(frozen=True)
class KeptMapping:
    """A mapping for any file that has all these headings."""

    headings: Sequence[str]
    mapping: Mapping[str, str]


@dataclass(frozen=True)
class Spelling:
    """What the user states about a file, where the file cannot tell."""

    encoding: str = ""
    sheet: str = ""
    decimal_mark: str = ""
    date_order: str = ""
    header_line: int | None = None
    #: From a heading to a column's name, with a unit in brackets if need be, or to "" for none.
    mapping: Mapping[str, str] = field(default_factory=dict)
    kept: Sequence[KeptMapping] = ()  # the first that fits serves, if there is no `mapping`
    takes_mapping: bool = False  # so a message may suggest one


@dataclass(frozen=True)
class Header:
    grid: Grid
    line: int
    headings: list[Heading]
    supplied: tuple[str, ...] = ()  # columns that the layout stands for, as a cross table's does
    last_line: int = 0  # of a header that is two rows deep
    kept: KeptMapping | None = None
    above: Sequence[list[str]] = ()  # the titles, and the upper row of a header of two

    @property
    def matches(self) -> int:
        return len({heading.column.name for heading in self.headings if heading.column})

    @property
    def end(self) -> int:
        return self.last_line or self.line


#: Gives a row another reading than its words alone do, or returns it as it is.
Layout = Callable[[Header], Header]
_Texts = tuple[int, list[str]]  # a line's number, and the text of its cells


def find_header(
    grids: Sequence[Grid],
    columns: Sequence[Column],
    spelling: Spelling,
    report: Report,
    layout: Layout | None = None,
) -> Header:
    """The row, in any of the grids, that names the most columns. It may name none."""
    if spelling.sheet and grids[0].sheet:
        names = ", ".join(grid.sheet for grid in grids)
        grids = [grid for grid in grids if fold(grid.sheet) == fold(spelling.sheet)]
        if not grids:
            cause = _("There is no sheet “%(sheet)s”. The sheets are: %(sheets)s.")
            raise UnreadableFile(cause % {"sheet": spelling.sheet, "sheets": names})
    vocabulary = Vocabulary(columns)
    shown = [grid for grid in grids if not grid.hidden] or grids
    found = [header for grid in shown if (header := _best_row(grid, vocabulary, spelling, layout))]
    if not found:
        for _line in islice(shown[0].lines(), LINES_SEARCHED):
            pass  # which raises what is wrong with its first lines, if anything is
        raise no_header(columns)
    best = max(found, key=_likelihood)
    if best.grid.sheet and best.matches:
        _account_for_other_sheets(best, found, grids, report)
    return _with_title_unit(best, report)


def no_header(columns: Sequence[Column]) -> UnreadableFile:
    cause = _("No row looks like a header. The columns are: %(columns)s.")
    names = ", ".join(column.name for column in columns if not column.export_only)
    return UnreadableFile(cause % {"columns": names})


def _likelihood(header: Header) -> tuple[int, int]:
    """One match may be chance, so then the row with the most words is the one to offer."""
    if header.matches > 1:
        return header.matches, 0
    words = sum(bool(each.text) and not each.text[0].isdigit() for each in header.headings)
    return 0, words + header.matches


def _account_for_other_sheets(
    best: Header, found: list[Header], grids: Sequence[Grid], report: Report
) -> None:
    rivals = [header.grid.sheet for header in found if header.matches == best.matches]
    if len(rivals) > 1:
        cause = _("Several sheets hold this kind of table: %(sheets)s. Name one (--sheet).")
        raise UnreadableFile(cause % {"sheets": ", ".join(rivals)})
    if others := [grid.sheet for grid in grids if grid is not best.grid]:
        cause = _("Sheet “%(sheet)s” was read. Not read: %(others)s.")
        report.warn(cause % {"sheet": best.grid.sheet, "others": ", ".join(others)})


def _best_row(
    grid: Grid, vocabulary: Vocabulary, spelling: Spelling, layout: Layout | None
) -> Header | None:
    if grid.header_line is None:
        rows = list(_top(grid, spelling.header_line or 0))
    else:
        rows = list(islice(_top(grid, 0), 1))
    seen = {fold(text) for _line, texts in rows for text in texts}
    fitting = (kept for kept in spelling.kept if seen.issuperset(map(fold, kept.headings)))
    kept = None if spelling.mapping else next(fitting, None)
    mapping = {fold(key): to for key, to in (kept.mapping if kept else spelling.mapping).items()}
    headers = [
        Header(grid, line, vocabulary.headings(texts, mapping), kept=kept) for line, texts in rows
    ]
    candidates = [_stacked(upper, lower) for upper, lower in pairwise(headers)] + headers[-1:]
    candidates = candidates[:1] if spelling.header_line else candidates
    return max(map(layout, candidates) if layout else candidates, key=_likelihood, default=None)


def _top(grid: Grid, first: int) -> Iterator[_Texts]:
    """The first lines that are not blank."""
    with suppress(UnreadableFile):  # a wrong delimiter; the right one fails again when it is read
        filled = (pair for pair in grid.lines() if pair[0] >= first and any(pair[1]))
        for line, cells in islice(filled, LINES_SEARCHED):
            yield line, list(map(_text, cells))


def _text(cell: Any) -> str:
    return tidy(as_text(cell.value if isinstance(cell, Merged) else cell))


def _stacked(upper: Header, lower: Header) -> Header:
    """The two rows as one header if the lower holds only units and subheadings, else the upper."""
    headings, adds = [], False
    for top, under in zip_longest(upper.headings, lower.headings):
        top = top or replace(under, text="", column=None)
        if under is None or under.text in ("", top.text):
            headings.append(top)
        elif takes_unit(top.column, bare_unit(under.text)):
            headings.append(_in_unit(top, bare_unit(under.text)))
            adds = True
        elif says_unknown(under.text) or (top.column and _NO_UNIT.fullmatch(fold(under.text))):
            is_unit = top.column and isinstance(top.column.type, Number) and "(" in fold(under.text)
            headings.append(_in_unit(top, bare_unit(under.text)) if is_unit else top)
            adds = True
        elif under.column:
            same = top.column is under.column
            headings.append(top if same and not under.unit else _under(top, under))
            # One such word may be a value: the grade D is also the name of a column.
            adds |= same or not top.column or lower.matches > 1
        elif top.column is None:
            headings.append(top if top.text else under)
            adds |= bool(_NO_UNIT.fullmatch(fold(under.text)))
        elif isinstance(top.column.type, Number) and not re.search(r"^\W*\d", under.text):
            headings.append(_in_unit(top, under.text))  # an unknown unit, if this is their row
        else:
            return upper
    pairs = zip(upper.headings, headings, strict=False)
    if not (adds and any(top.column and top.column is both.column for top, both in pairs)):
        return upper  # as a title is, of which the row under it leaves nothing
    return replace(upper, headings=headings, last_line=lower.line)


def _under(top: Heading, under: Heading) -> Heading:
    """A subheading, in the unit of the heading above it if it names none."""
    unit = under.unit or unit_named(under.text, under.column) or unit_named(top.text, under.column)
    return replace(under, unit=unit)


def _in_unit(heading: Heading, unit: str) -> Heading:
    named = heading.unit or unit_named(heading.text, heading.column)
    sizes = getattr(heading.column and heading.column.type, "units", {})
    agree = not named or sizes.get(fold(named)) == sizes.get(fold(unit))
    return replace(heading, unit=unit if agree else f"{named} / {unit}")  # which no column takes


def _with_title_unit(header: Header, report: Report) -> Header:
    """A title such as 單位：千元 holds for the columns that take that unit, and name none."""
    rows = [(line, texts) for line, texts in _top(header.grid, 0) if line < header.end]
    titles = [texts for line, texts in rows if line < header.line]

    def in_title_unit(heading: Heading) -> Heading:
        over = (_title_over(heading.index, texts) for texts in titles)
        if not (unit := unit_for(heading, [unit for text in over for unit in units_stated(text)])):
            return heading
        if heading.unit:  # a kept mapping's may be that of another year's title
            return _in_unit(heading, unit) if header.kept and heading.is_mapped else heading
        report.warn(
            _("Read in “%(unit)s”, as the title says.") % {"unit": unit}, None, heading.text
        )
        return replace(heading, unit=unit)

    headings = list(map(in_title_unit, header.headings))
    return replace(header, headings=headings, above=[texts for _line, texts in rows])


def _title_over(index: int, texts: list[str]) -> str:
    """A row of titles, less those such as 尺寸(cm) that head a group of other columns."""
    own = max((at for at, text in enumerate(texts[: index + 1]) if text), default=0)
    return " ".join(
        text
        for at, text in enumerate(texts)
        if at in (0, own) or not in_parts(text)[1] or "單位" in text or "unit" in text.lower()
    )
