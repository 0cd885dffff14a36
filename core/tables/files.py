"""Bytes to rows of cells, whatever program saved them."""

import csv
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from io import BytesIO, TextIOWrapper
from itertools import chain
from typing import Any

from django.utils.translation import gettext as _

from core.tables import encodings, limits, workbooks
from core.tables.report import Report, UnreadableFile
from core.tables.writer import unguard

Line = tuple[int, list[Any]]  # the number that an editor or a spreadsheet shows, and the cells

TEXT_SUFFIXES = (".csv", ".tsv", ".txt")
WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")
_WEB_PAGE = re.compile(r"\s*<(\?xml|!doctype|html|table|meta)\b", re.IGNORECASE)


class BadLine(list[Any]):
    """The cells of a line that is known to be bad before they are read, and the reason."""

    def __init__(self, cells: Iterable[Any], cause: str) -> None:
        super().__init__(cells)
        self.cause = cause


@dataclass(frozen=True)
class Grid:
    """One way to see a file as a table: a sheet of a workbook, or text cut at one delimiter."""

    lines: Callable[[], Iterator[Line]]
    sheet: str = ""
    delimiter: str = ""
    hidden: bool = False
    header_line: int | None = None  # where it is known, and need not be looked for

    @classmethod
    def of(cls, headings: Sequence[str], lines: Iterable[Line], header_line: int = 0) -> "Grid":
        """Records that a loader has taken from a file itself, numbered from `header_line + 1`.

        A blank cell is "". A cell may be any hashable value that its column's type can read.
        """
        top, held = (header_line, list(headings)), list(lines)
        return cls(lambda: chain([top], held), header_line=header_line)


def grids(content: bytes, encoding: str, report: Report) -> list[Grid]:
    if not content or content.isspace():
        raise UnreadableFile(_("The file is empty."))
    if content.startswith(workbooks.SIGNATURES):
        return [
            Grid(partial(enumerate, sheet.rows, 1), sheet=sheet.name, hidden=sheet.hidden)
            for sheet in workbooks.read_sheets(content)
        ]
    limits.check_text(content)
    text = encodings.decode(content, encoding, report)
    if _WEB_PAGE.match(text):  # what many web systems send as "Excel"
        raise UnreadableFile(_("This is a web page or XML. Open it in Excel and save it as xlsx."))
    # As UTF-8 again: a StringIO would take four bytes a character, for each delimiter tried.
    held = text.replace("\r\r\n", "\n").rstrip("\x1a").encode(errors="replace")
    return [Grid(partial(_delimited, held, mark), delimiter=mark) for mark in ",\t;|"]


def _bare(cell: str) -> str:
    """Without the apostrophe or the `="007"` that kept a spreadsheet from changing it."""
    if match := re.fullmatch(r'="([^"]*)"', cell):
        return match[1]
    return unguard(cell) if cell[:1] == "'" else cell


def _delimited(content: bytes, delimiter: str) -> Iterator[Line]:
    text = TextIOWrapper(BytesIO(content), "utf-8", newline="")
    guarded = b"'" in content or b'="' in content
    # Strict, or a quote that is never closed would swallow the rows after it without a word.
    reader = csv.reader(text, delimiter=delimiter, skipinitialspace=True, strict=True)
    line = 1
    try:
        for cells in reader:
            if len(cells) > limits.COLUMNS:
                raise limits.too_many_cells(line)
            yield line, [_bare(c) if c[:1] in "'=" else c for c in cells] if guarded else cells
            line = reader.line_num + 1
    except csv.Error as error:
        cause = _("A quotation mark is misplaced or never closed (%(detail)s).")
        raise UnreadableFile(cause % {"detail": error}, line) from error
