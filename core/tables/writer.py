"""Sheets to CSV or xlsx. Text stays text: no cell that a user wrote can run as a formula."""

import csv
import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from io import BytesIO, StringIO
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from core.tables.cells import Column, Label, as_text

CONTENT_TYPES = {
    "csv": "text/csv; charset=utf-8",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}
_RUNS_AS_FORMULA = re.compile(r"'*[=+\-@\t\r]")
_XLSX_ROWS = 1_048_576
_WIDEST_COLUMN = 70
_ROWS_MEASURED = 1000  # for the columns' widths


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
    """A file's content. CSV holds the first sheet only.

    `in_words` gives headers and terms in the active language, in place of their English names.
    """
    if file_format == "xlsx":
        return _workbook(sheets, in_words)
    # Without the byte-order mark, a Taiwanese Excel reads the file as Big5.
    return csv_text(sheets[0], in_words=in_words, line_end="\r\n").encode("utf-8-sig")


def csv_text(sheet: Sheet, *, in_words: bool = False, line_end: str = "\n") -> str:
    text = StringIO()
    lines = ([_csv_cell(cell) for cell in cells] for cells in _lines(sheet, in_words))
    csv.writer(text, lineterminator=line_end).writerows(lines)
    return text.getvalue()


def unguard(text: str) -> str:
    """Undo the apostrophe that keeps a CSV cell from running, so that an export loads back."""
    return text[1:] if text.startswith("'") and _RUNS_AS_FORMULA.match(text) else text


def column_letter(columns: Sequence[Column], name: str) -> str:
    from xlsxwriter.utility import xl_col_to_name

    return xl_col_to_name([column.name for column in columns].index(name))


def _lines(sheet: Sheet, in_words: bool) -> Iterator[list[Any]]:
    yield [str(column.label) if in_words else column.name for column in sheet.columns]
    for row in sheet.rows:
        cells = [(column, row.get(column.name)) for column in sheet.columns]
        yield [
            column.type.in_words(value) if in_words and value not in (None, "") else value
            for column, value in cells
        ]


def _csv_cell(value: Any) -> str:
    if isinstance(value, Formula):
        value = value.value
    if value is None:
        return ""
    if isinstance(value, Decimal):
        return f"{value.normalize():f}"
    if isinstance(value, int | float | date):
        return as_text(value)
    text = str(value)
    return f"'{text}" if _RUNS_AS_FORMULA.match(text) else text


def _workbook(sheets: Sequence[Sheet], in_words: bool) -> bytes:
    from xlsxwriter import Workbook

    content = BytesIO()
    with Workbook(content, {"constant_memory": True}) as workbook:
        for sheet in sheets:
            _worksheet(workbook, sheet, in_words)
    return content.getvalue()


def _worksheet(workbook: Any, sheet: Sheet, in_words: bool) -> None:
    page = workbook.add_worksheet(str(sheet.name))
    heading = workbook.add_format({"bold": True, "font_color": "white", "bg_color": "#12344d"})
    day = workbook.add_format({"num_format": "yyyy-mm-dd", "align": "left"})
    wrapped = workbook.add_format({"text_wrap": True, "valign": "top"})
    numbers = [workbook.add_format({"num_format": c.number_format}) for c in sheet.columns]
    widths = [0] * len(sheet.columns)
    last_row = 0
    for last_row, cells in enumerate(_lines(sheet, in_words)):
        if last_row >= _XLSX_ROWS:
            raise ValidationError(_("There are more rows than a workbook holds. Export as CSV."))
        for index, value in enumerate(cells):
            if value is None or value == "":
                continue
            if last_row <= _ROWS_MEASURED:
                widths[index] = max(widths[index], _width(value))
            if isinstance(value, Formula):
                stored = "" if value.value is None else float(value.value)
                page.write_formula(last_row, index, value.text, numbers[index], stored)
            elif isinstance(value, date):
                page.write_datetime(last_row, index, value, day)
            elif isinstance(value, int | float | Decimal) and not isinstance(value, bool):
                page.write_number(last_row, index, float(value), numbers[index])
            else:
                style = (
                    heading
                    if last_row == 0
                    else wrapped
                    if widths[index] > _WIDEST_COLUMN
                    else None
                )
                page.write_string(last_row, index, as_text(value), style)
    for index, width in enumerate(widths):
        page.set_column(index, index, min(width, _WIDEST_COLUMN) + 4)
    page.freeze_panes(1, 0)
    page.autofilter(0, 0, last_row, len(widths) - 1)
    page.set_paper(9)  # A4
    page.set_landscape()
    page.fit_to_pages(1, 0)
    page.repeat_rows(0)


def _width(value: Any) -> int:
    text = _csv_cell(value)
    if text.isascii():
        return len(text)
    return sum(2 if unicodedata.east_asian_width(letter) in "WF" else 1 for letter in text)
