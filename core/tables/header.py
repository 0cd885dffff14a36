"""Finding the header among title rows, sheets and delimiters, and matching it to columns."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice

from django.utils.translation import gettext as _

from core.tables.cells import Column, as_text
from core.tables.files import Grid
from core.tables.report import Report, UnreadableFile
from core.tables.workbooks import Merged
from core.text import fold, fold_word, plain, spellings, tidy

LINES_SEARCHED = 50
_BRACKETED = re.compile(r"(.+?)\s?[(\[]([^()\[\]]+)[)\]]\s?\*?")


@dataclass(frozen=True)
class Heading:
    index: int
    text: str
    column: Column | None
    unit: str = ""


@dataclass(frozen=True)
class Header:
    grid: Grid
    line: int
    headings: list[Heading]
    supplied: tuple[str, ...] = ()  # columns that the layout stands for, as a cross table's does

    @property
    def matches(self) -> int:
        return len({heading.column.name for heading in self.headings if heading.column})


#: Gives a row another reading than its words alone do, or returns it as it is.
Layout = Callable[[Header], Header]


def find_header(
    grids: Sequence[Grid],
    columns: Sequence[Column],
    sheet: str,
    report: Report,
    layout: Layout | None = None,
) -> Header:
    """The row, in any of the grids, that names the most columns."""
    if sheet and grids[0].sheet:
        names = ", ".join(grid.sheet for grid in grids)
        grids = [grid for grid in grids if fold(grid.sheet) == fold(sheet)]
        if not grids:
            cause = _("There is no sheet “%(sheet)s”. The sheets are: %(sheets)s.")
            raise UnreadableFile(cause % {"sheet": sheet, "sheets": names})
    words = _words(columns)
    found = [header for grid in grids if (header := _best_row(grid, words, layout))]
    if not found:
        cause = _("No row looks like a header. The columns are: %(columns)s.")
        names = ", ".join(column.name for column in columns if not column.export_only)
        raise UnreadableFile(cause % {"columns": names})
    best = max(found, key=lambda header: header.matches)
    if best.grid.sheet:
        _account_for_other_sheets(best, found, grids, report)
    return best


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


def _words(columns: Sequence[Column]) -> dict[str, Column]:
    words: dict[str, Column] = {}
    for column in columns:
        for text in (column.name, *spellings(column.label), *column.aliases):
            words[fold_word(text)] = column
    for column in columns:  # "Length (m)" also answers to "Length", and so to "Length (cm)"
        for text in spellings(column.label):
            if match := _BRACKETED.fullmatch(plain(text)):
                words.setdefault(fold_word(match[1]), column)
    return words


def _best_row(grid: Grid, words: dict[str, Column], layout: Layout | None) -> Header | None:
    rows = []
    with suppress(UnreadableFile):  # a wrong delimiter; the right one fails again when it is read
        for line, cells in islice(grid.lines(), LINES_SEARCHED if grid.header_line is None else 1):
            texts = (tidy(as_text(c.value if isinstance(c, Merged) else c)) for c in cells)
            rows.append(Header(grid, line, [_heading(*pair, words) for pair in enumerate(texts)]))
    best = max(
        map(layout, rows) if layout else rows, key=lambda header: header.matches, default=None
    )
    return best if best and best.matches else None


def _heading(index: int, text: str, words: dict[str, Column]) -> Heading:
    if column := words.get(fold_word(text)):
        return Heading(index, text, column)
    match = _BRACKETED.fullmatch(plain(text))
    if match and (column := words.get(fold_word(match[1]))):
        translated = words.get(fold_word(match[2])) is column  # as in "長度 (length_m)"
        return Heading(index, text, column, "" if translated else match[2])
    return Heading(index, text, None)
