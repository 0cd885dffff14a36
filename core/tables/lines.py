"""Which of the lines under a header are data, and which of those can be trusted to line up."""

from collections import Counter
from collections.abc import Iterator
from itertools import islice, pairwise
from typing import Any, NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from core.tables import asides, titles
from core.tables.asides import filled
from core.tables.cells import Choice, Code, Column, Date, Number, as_text
from core.tables.files import BadLine, Line
from core.tables.header import Header
from core.tables.headings import in_parts
from core.tables.report import Report, UnreadableFile
from core.tables.sheets import Banner, Merged
from core.text import fold_word, tidy_lines

#: The first column of a file of bad rows.
PROBLEM = Column("load_problem", gettext_lazy("Why it was not loaded"), export_only=True)
#: Starts that cell where the line, left as it is, would now pass and be misread.
HELD = "(!)"
_DITTO = frozenset({"同上", "仝上", "〃", "ditto", "Ditto"})


class LinedUp(NamedTuple):
    lines: list[Line]
    broken: dict[int, str]  # by line number, why some of them cannot be read at all
    remarks: list[str]  # the text of the lines that were passed over


class _Cleaned(dict[str, str]):
    """Tidies each different text once, and notes those that call for a closer look at a line."""

    def __init__(self) -> None:
        self.watched = {text.casefold() for text in _DITTO}
        self.telling: set[str] = set()

    def __missing__(self, cell: str) -> str:
        is_tidy = cell.isascii() and cell.isprintable() and " " not in cell
        text = self[cell] = cell if is_tidy else tidy_lines(cell)
        if (lower := text.casefold()) in self.watched or asides.HINT.search(lower) or "\n" in text:
            self.telling.add(text)
        return text


def lined_up(header: Header, report: Report, most: int | None = None) -> LinedUp:
    """The lines of data.

    But for the broken, they are as wide as the header, and cells that mean "as above" are written
    out.
    """
    sieve = _Sieve(header, report)
    lines, cleaned = sieve.records(most), sieve.cleaned
    dittos = _DITTO & cleaned.telling
    broken = _misfits(header, lines, report)
    for heading in header.headings:
        if (column := heading.column) is PROBLEM:
            for line, cells in lines:
                if line not in broken and as_text(cells[heading.index]).startswith(HELD):
                    broken[line] = _("Mend this line, and then clear its first cell.")
        elif column and column.carries_down:
            _repeat(lines, heading.index, dittos | {""}, broken)
        elif column and dittos and isinstance(column.type, Code | Choice | Date):
            _repeat(lines, heading.index, dittos, broken)
    if not header.grid.delimiter:
        _mark_merged_amounts(header, lines)
    return LinedUp(lines, broken, sieve.remarks)


def _mark_merged_amounts(header: Header, lines: list[Line]) -> None:
    """An amount that several records share is no more the first one's than the others'."""
    amounts = [h.index for h in header.headings if h.column and isinstance(h.column.type, Number)]
    for (_line, above), (_next, cells) in pairwise(lines):
        for index in amounts if Merged in map(type, cells) else ():
            first, cell = above[index], cells[index]
            if type(cell) is Merged and type(first) is not Merged and "" not in (first, cell.value):
                above[index] = Merged(first)


def _repeat(lines: list[Line], index: int, marks: frozenset[str], broken: dict[int, str]) -> None:
    above = ""
    for line, cells in lines:
        if index < len(cells):
            above = cells[index] = above if cells[index] in marks else cells[index]
        if line in broken:
            above = ""  # it may have named another asset, which the rows under it mean


class _Sieve:
    """Parts the records under a header from blank lines, repeats of it, totals and remarks."""

    def __init__(self, header: Header, report: Report) -> None:
        self.header, self.report, self.cleaned = header, report, _Cleaned()
        self.remarks: list[str] = []
        self._lone: set[int] = set()  # the lines with one cell filled
        self._banners: set[int] = set()
        self._repeats: list[list[str]] = []

    def records(self, most: int | None) -> list[Line]:
        lines = list(islice(self._lines(), most))
        if not self._lone or len(self.header.headings) < 2:
            return lines
        sections = asides.section_headings(lines, self.header, self._lone, self._banners)
        for line, text in sections.items():
            self._pass_over(line, text, _("Passed over as a section heading: “%(text)s”."))
        return [pair for pair in lines if pair[0] not in sections]

    def _under_header(self) -> Iterator[Line]:
        lines = self.header.grid.lines()
        for line, cells in lines:
            if line >= self.header.line:
                texts = [tidy_lines(text) for text in filled(cells) if text]
                self.cleaned.watched.update(text.casefold() for text in texts[:1])
                self._repeats.append(list(map(fold_word, texts)))
            if line >= self.header.end:
                break
        return lines

    def _lines(self) -> Iterator[Line]:
        cleaned, grid = self.cleaned, self.header.grid
        is_text, are_records = bool(grid.delimiter), grid.header_line is not None
        cells: list[Any]
        for line, raw in self._under_header():
            if isinstance(raw, BadLine):
                yield line, raw
                continue
            if is_text:
                cells = list(map(cleaned.__getitem__, raw))
                is_blank = not any(cells)
            else:
                cells = [cleaned[cell] if type(cell) is str else cell for cell in raw]
                is_blank = all(cell == "" or type(cell) is Merged for cell in cells)
            if is_blank:
                continue
            if are_records:
                yield line, cells
                continue
            if not (len(cells) > 1 and cells[0] and cells[1]) and cells.count("") == len(cells) - 1:
                self._lone.add(line)
                if Banner in map(type, cells):
                    self._banners.add(line)
                    cells = [cleaned[str(cell)] for cell in cells]
            if cleaned.telling.isdisjoint(cells):
                yield line, cells
            elif is_text and (cause := _swallowed(raw, grid.delimiter, line)):
                yield line, BadLine(cells, cause)
            elif self._is_record(line, cells):
                yield line, cells

    def _is_record(self, line: int, cells: list[Any]) -> bool:
        if word := asides.total_or_remark(cells, self.header):
            self._pass_over(line, word, _("Passed over as a total or a remark: “%(text)s”."))
            return False
        texts = filled(cells)
        if list(map(fold_word, texts)) in self._repeats:
            return False
        if texts and texts[0].casefold() in self.cleaned.watched - _DITTO:
            names = {fold_word(in_parts(h.text)[0]) for h in self.header.headings if h.column}
            if len(names & {fold_word(in_parts(text)[0]) for text in texts}) > 1:
                cause = _("Another header starts here, unlike the first. Load its table apart.")
                raise UnreadableFile(cause, line)
        return True

    def _pass_over(self, line: int, text: str, message: str) -> None:
        units = list(titles.units_stated(text))
        for heading in self.header.headings if units else ():
            unit = titles.unit_for(heading, units)
            if unit and titles.size_of(unit, heading) != titles.size_of(heading.unit, heading):
                cause = _(
                    "This line states another unit than the column's: “%(unit)s”. Put the unit "
                    "in the heading, and load a table in another unit apart."
                )
                raise UnreadableFile(cause % {"unit": unit}, line, heading.text)
        self.remarks.append(text)
        self.report.warn(message % {"text": text}, line)


def _swallowed(cells: list[str], delimiter: str, line: int) -> str:
    """Why the line is bad, if two stray quotation marks have made one cell of several rows."""
    for index, cell in enumerate(cells):
        counts = [piece.count(delimiter) for piece in cell.splitlines()]
        if len(counts) > 1 and any(counts):
            are_rows = [count == len(cells) - 1 for count in counts[1:-1]]
            ends_fit = (counts[0], counts[-1]) == (len(cells) - 1 - index, index)
            if ends_fit or (len(cells) > 2 and sum(are_rows) > max(1, len(are_rows) / 2)):
                cause = _(
                    "A quotation mark here joins lines %(first)d to %(last)d into one cell, "
                    "though they look like rows. Remove it, and the one that closes it."
                )
                return cause % {"first": line, "last": line + len(counts) - 1}
    return ""


def _misfits(header: Header, lines: list[Line], report: Report) -> dict[int, str]:
    """Why each line that a stray delimiter has shifted must not be read into the wrong columns."""
    width, found = len(header.headings), {}
    widths = Counter(len(cells) for _line, cells in lines)
    usual = max(widths, key=widths.__getitem__, default=0)
    for line, cells in lines:
        if isinstance(cells, BadLine):
            found[line] = cells.cause
        elif len(cells) == width:
            continue
        elif len(cells) > max(width, usual) or any(cell != "" for cell in cells[width:]):
            cause = _(
                "This line has %(cells)d cells and the header has %(width)d. "
                "Put text that holds a comma in quotation marks."
            )
            found[line] = cause % {"cells": len(cells), "width": width}
        else:
            if len(cells) < min(width, usual):
                cause = _(
                    "This line has %(cells)d cells of %(width)d. The last ones are taken as blank."
                )
                report.warn(cause % {"cells": len(cells), "width": width}, line)
            cells[:] = cells[:width] + [""] * (width - len(cells))
    return found
