"""Bytes to rows of cells, whatever program saved them."""

import codecs
import csv
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from io import StringIO
from itertools import chain
from typing import Any

from django.utils.translation import gettext as _

from core.tables import workbooks
from core.tables.report import Report, UnreadableFile
from core.tables.writer import unguard

Line = tuple[int, list[Any]]  # the number that an editor or a spreadsheet shows, and the cells

TEXT_SUFFIXES = (".csv", ".tsv", ".txt")
WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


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
    header_line: int | None = None  # where it is known, and need not be looked for

    @classmethod
    def of(cls, headings: Sequence[str], lines: Iterable[Line], header_line: int = 0) -> "Grid":
        """Records that a loader has taken from a file itself, numbered from `header_line + 1`.

        A blank cell is "". A cell may be any hashable value that its column's type can read.
        """
        top, held = (header_line, list(headings)), list(lines)
        return cls(lambda: chain([top], held), header_line=header_line)


def grids(content: bytes, encoding: str, report: Report) -> list[Grid]:
    if not content.strip():
        raise UnreadableFile(_("The file is empty."))
    if content.startswith(workbooks.SIGNATURES):
        sheets = workbooks.read_sheets(content)
        return [Grid(partial(enumerate, rows, 1), sheet=name) for name, rows in sheets.items()]
    text = _decode(content, encoding, report)
    return [Grid(partial(_delimited, text, mark), delimiter=mark) for mark in ",\t;|"]


def _decode(content: bytes, stated: str, report: Report) -> str:
    marked = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    if marked or stated:
        candidates = [marked or stated]
    elif b"\0" in content:  # UTF-16 with no mark: ASCII line ends and commas show the byte order
        big_endian = content[0::2].count(0) > content[1::2].count(0)
        candidates = ["utf-16-be" if big_endian else "utf-16-le"]
    else:  # no detector: they take short Big5 files for Japanese
        candidates = ["utf-8", "cp950"]
    line = None
    for name in candidates:
        try:
            text = content.decode(name)
        except UnicodeDecodeError as error:
            line = max(line or 0, content.count(b"\n", 0, error.start) + 1)
            continue
        if name == "cp950" and not stated:
            report.warn(_("Read as Big5 (cp950). If names look wrong, state the encoding."))
        if "\0" not in text:
            return text
    cause = _(
        "This is not text in %(encodings)s. Save it as “CSV UTF-8”, or state its encoding "
        "(--encoding)."
    )
    raise UnreadableFile(cause % {"encodings": " / ".join(candidates)}, line)


def _delimited(text: str, delimiter: str) -> Iterator[Line]:
    text = re.sub(r"\r\r\n", "\n", text.rstrip("\x1a"))
    # Strict, or a quote that is never closed would swallow the rows after it without a word.
    reader = csv.reader(
        StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True, strict=True
    )
    line = 1
    try:
        for cells in reader:
            yield line, [unguard(cell) for cell in cells]
            line = reader.line_num + 1
    except csv.Error as error:
        cause = _("A quotation mark is misplaced or never closed (%(detail)s).")
        raise UnreadableFile(cause % {"detail": error}, line) from error
