"""Which of the lines under a header are data, and which of those can be trusted to line up."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from core.tables.cells import Choice, Code, Column, Date, as_text, says_unknown
from core.tables.files import BadLine, Line
from core.tables.header import Header
from core.tables.report import Report
from core.tables.sheets import Merged, Valueless
from core.text import fold, fold_word, tidy_lines

#: The first column of a file of bad rows.
PROBLEM = Column("load_problem", gettext_lazy("Why it was not loaded"), export_only=True)
#: Starts that cell where the line, left as it is, would now pass and be misread.
HELD = "(!)"
_DITTO = frozenset({"同上", "仝上", "〃", "ditto", "Ditto"})
_TOTAL = re.compile(
    r"((grand|sub)?totals?|sum|合計|總計|小計|共計|總和|average|mean|平均值?)(共?\d+[筆座件處項])?"
    r"|共\d+[筆座件處項]"
)
_FIGURE = re.compile(r"[-−+]?\d")
_REMARK = re.compile(r"#|(備?註|附註|說明|資料來源|[製填]表(人|日期)?|notes?|source)\d*:")
_MAY_BE_EITHER = re.compile(r"[#計和均共註明源表]|total|sum|average|mean|note|source")


class _Cleaned(dict[str, str]):
    """Tidies each different text once, and notes those that call for a closer look at a line."""

    def __init__(self) -> None:
        self.watched = {text.casefold() for text in _DITTO}
        self.telling: set[str] = set()

    def __missing__(self, cell: str) -> str:
        is_tidy = cell.isascii() and cell.isprintable() and " " not in cell
        text = self[cell] = cell if is_tidy else tidy_lines(cell)
        if (lower := text.casefold()) in self.watched or _MAY_BE_EITHER.search(lower):
            self.telling.add(text)
        return text


def lined_up(
    header: Header, report: Report, most: int | None = None
) -> tuple[list[Line], dict[int, str]]:
    """The lines of data, and by line number why some of them cannot be read at all.

    The others are as wide as the header, and their cells that mean "as above" are written out.
    """
    cleaned = _Cleaned()
    lines = list(islice(_data_lines(header, cleaned, report), most))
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
    return lines, broken


def _repeat(lines: list[Line], index: int, marks: frozenset[str], broken: dict[int, str]) -> None:
    above = ""
    for line, cells in lines:
        if index < len(cells):
            above = cells[index] = above if cells[index] in marks else cells[index]
        if line in broken:
            above = ""  # it may have named another asset, which the rows under it mean


def _data_lines(header: Header, cleaned: _Cleaned, report: Report) -> Iterator[Line]:
    """The lines under the header, but for blank ones, repeats of it, totals and footnotes."""
    lines, titles = header.grid.lines(), []
    for line, cells in lines:
        if line >= header.line:
            titles.append([tidy_lines(text) for text in _filled(cells) if text])
        if line >= header.end:
            break
    cleaned.watched |= {text.casefold() for texts in titles for text in texts[:1]}
    repeats = [list(map(fold_word, texts)) for texts in titles]
    is_text, are_records = bool(header.grid.delimiter), header.grid.header_line is not None
    for line, cells in lines:
        if isinstance(cells, BadLine):
            yield line, cells
            continue
        if is_text:
            cells = list(map(cleaned.__getitem__, cells))
            is_blank = not any(cells)
        else:
            cells = [cleaned[cell] if type(cell) is str else cell for cell in cells]
            is_blank = all(cell == "" or type(cell) is Merged for cell in cells)
        if is_blank:
            continue
        if are_records or cleaned.telling.isdisjoint(cells):
            yield line, cells
        elif word := _total_or_remark(cells, header):
            report.warn(_("Passed over as a total or a remark: “%(text)s”.") % {"text": word}, line)
        elif list(map(fold_word, _filled(cells))) not in repeats:
            yield line, cells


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


def _filled(cells: list[Any]) -> list[str]:
    return [as_text(cell) for cell in cells if cell != "" and not isinstance(cell, Merged)]


def _total_or_remark(cells: list[Any], header: Header) -> str:
    first, *rest = _filled(cells)
    if not rest and _REMARK.match(fold(first)):
        return first
    # A subtotal may follow the name of what it sums, in the place of a code.
    codes = (h.index for h in header.headings if h.column and isinstance(h.column.type, Code))
    start = next(index for index, cell in enumerate(cells) if _filled([cell]))
    for index in (start, *(index for index in codes if index < len(cells))):
        if isinstance(word := cells[index], str) and _TOTAL.fullmatch(fold_word(word)):
            after = _filled([c for c in cells[index + 1 :] if not isinstance(c, Valueless)])
            if all(_FIGURE.match(text) or says_unknown(text) for text in after):
                return word
    return ""
