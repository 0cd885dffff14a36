"""Sheets to CSV or xlsx. Text stays text: no cell that a user wrote can run as a formula."""

import codecs
import csv
import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from io import BytesIO, StringIO
from math import ceil
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from core.tables.cells import Code, Column, Label, as_text
from core.tables.columnar import ColumnRows

CONTENT_TYPES = {
    "csv": "text/csv; charset=utf-8",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}
MAP_TYPES = {"geojson": "application/geo+json", "gpkg": "application/geopackage+sqlite3"}
_RUNS_AS_FORMULA = re.compile(r"'*(\s*[=+\-@＝＋－＠]|[\t\r\n])")
_QUOTED = re.compile(r'[,"\r\n]')
_XLSX_ROWS = 1_048_576
_WIDEST_COLUMN = 70
_LINE_POINTS = 15
_ROWS_MEASURED = 1000  # for the sizes of the cells


@dataclass(frozen=True)
class Formula:
    """A live formula in a workbook, stored with its value; in CSV, the value alone."""

    text: str
    value: Decimal | int | None  # None where the formula gives an empty text


@dataclass(frozen=True)
class Sheet:
    name: Label
    columns: Sequence[Column]
    rows: Iterable[Mapping[str, Any]]


def notes_sheet(notes: Iterable[tuple[Label, Any]]) -> Sheet:
    """The sheet on which a workbook says what its figures rest on."""
    columns = [Column("subject", _("Subject")), Column("note", _("Note"))]
    return Sheet(_("Assumptions"), columns, [{"subject": s, "note": n} for s, n in notes])


def write(sheets: Sequence[Sheet], file_format: str, *, in_words: bool = False) -> bytes:
    """A file's content. CSV and maps hold the first sheet only.

    `in_words` gives headers and terms in the active language, in place of their English names.
    """
    if file_format in MAP_TYPES:
        from core.tables import geodata  # which needs `Sheet`

        return geodata.write(sheets[0], f".{file_format}")
    if file_format == "xlsx":
        return _workbook(sheets, in_words)
    return b"".join(csv_pieces(sheets[0], in_words=in_words))


def csv_pieces(sheet: Sheet, *, in_words: bool = False) -> Iterator[bytes]:
    """A CSV file's content, for a caller that need not hold it whole."""
    yield codecs.BOM_UTF8  # without it, a Taiwanese Excel reads the file as Big5
    yield from _csv(sheet, in_words, "\r\n")


def csv_text(sheet: Sheet, *, in_words: bool = False, line_end: str = "\n") -> str:
    return b"".join(_csv(sheet, in_words, line_end)).decode()


def unguard(text: str) -> str:
    """Undo the apostrophe that keeps a CSV cell from running, so that an export loads back."""
    return text[1:] if text.startswith("'") and _RUNS_AS_FORMULA.match(text) else text


def column_letter(columns: Sequence[Column], name: str) -> str:
    from xlsxwriter.utility import xl_col_to_name

    return xl_col_to_name([column.name for column in columns].index(name))


def text_width(text: str) -> int:
    """In Latin letters: a Chinese character is as wide as two."""
    if text.isascii():
        return len(text)
    return sum(2 if unicodedata.east_asian_width(letter) in "WF" else 1 for letter in text)


def _lines(sheet: Sheet, in_words: bool) -> Iterator[list[Any]]:
    yield [str(column.label) if in_words else column.name for column in sheet.columns]
    for row in sheet.rows:
        if in_words:
            yield [_in_words(column, row.get(column.name)) for column in sheet.columns]
        else:
            yield [row.get(column.name) for column in sheet.columns]


def _csv(sheet: Sheet, in_words: bool, line_end: str) -> Iterator[bytes]:
    text, by_column = StringIO(), isinstance(sheet.rows, ColumnRows)
    lines = _lines(replace(sheet, rows=()) if by_column else sheet, in_words)
    csv.writer(text, lineterminator=line_end).writerows(map(_csv_cell, cells) for cells in lines)
    yield text.getvalue().encode()

    def spelled(column: Column, value: Any) -> bytes:
        cell = _csv_cell(_in_words(column, value) if in_words else value)
        return ('"' + cell.replace('"', '""') + '"' if _QUOTED.search(cell) else cell).encode()

    if isinstance(sheet.rows, ColumnRows):
        yield from sheet.rows.csv(sheet.columns, spelled, line_end)


def _in_words(column: Column, value: Any) -> Any:
    return value if value in (None, "") else column.type.in_words(value)


def _csv_cell(value: Any) -> str:
    if isinstance(value, str):
        return f"'{value}" if _RUNS_AS_FORMULA.match(value) else value
    if isinstance(value, Formula):
        value = value.value
    if value is None:
        return ""
    if isinstance(value, Decimal):
        return f"{value.normalize():f}"
    if isinstance(value, int | float | date):
        return as_text(value)
    return _csv_cell(str(value))


def _workbook(sheets: Sequence[Sheet], in_words: bool) -> bytes:
    from xlsxwriter import Workbook

    content = BytesIO()
    with Workbook(content, {"constant_memory": True}) as workbook:
        for sheet in sheets:
            _worksheet(workbook, sheet, in_words)
    return content.getvalue()


def _worksheet(workbook: Any, sheet: Sheet, in_words: bool) -> None:
    def style(**own: Any) -> Any:
        return workbook.add_format({"border": 1, "border_color": "#d8dfe4", "valign": "top", **own})

    page = workbook.add_worksheet(str(sheet.name))
    heading = style(bold=True, font_color="white", bg_color="#12344d", align="center")
    day, text = style(num_format="yyyy-mm-dd", align="left"), style(text_wrap=True)
    numbers = [style(num_format=column.number_format) for column in sheet.columns]
    as_typed = workbook.add_format({"num_format": "@"})  # or Excel makes 7 of a 007 that is added
    widths = [0] * len(sheet.columns)
    row = 0
    for row, cells in enumerate(_lines(sheet, in_words)):
        if row >= _XLSX_ROWS:
            raise ValidationError(_("There are more rows than a workbook holds. Export as CSV."))
        if row <= _ROWS_MEASURED:
            measured = [text_width(_csv_cell(value)) for value in cells]
            widths = list(map(max, widths, measured))
            if (lines := ceil(max(measured) / _WIDEST_COLUMN)) > 1:
                page.set_row(row, _LINE_POINTS * (lines + 1))
        for index, value in enumerate(cells):
            if value is None or value == "" or value != value:
                page.write_blank(row, index, None, numbers[index])
            elif isinstance(value, Formula):
                stored = "" if value.value is None else float(value.value)
                page.write_formula(row, index, value.text, numbers[index], stored)
            elif isinstance(value, date):
                page.write_datetime(row, index, value, day)
            elif isinstance(value, int | float | Decimal) and not isinstance(value, bool):
                page.write_number(row, index, float(value), numbers[index])
            elif (words := as_text(value)).startswith("<r>"):  # XlsxWriter would take it for markup
                page.write_rich_string(row, index, *words[:2], words[2:], text if row else heading)
            else:
                page.write_string(row, index, words, text if row else heading)
    for index, (width, column) in enumerate(zip(widths, sheet.columns, strict=True)):
        own = as_typed if isinstance(column.type, Code) else None
        page.set_column(index, index, min(width, _WIDEST_COLUMN) + 4, own)
    page.freeze_panes(1, 0)
    page.autofilter(0, 0, row, len(widths) - 1)
    page.set_paper(9)  # A4
    page.set_landscape()
    page.fit_to_pages(1, 0)
    page.repeat_rows(0)
