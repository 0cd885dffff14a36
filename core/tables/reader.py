"""A file to rows of typed values, each of which knows the line that it came from."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import lru_cache, partial
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from core.tables import files
from core.tables.cells import CellType, Column, Date, Label, Number, as_text
from core.tables.files import BadLine, Grid, Line
from core.tables.header import Header, Heading, Layout, find_header
from core.tables.notation import BadCell, Notation, date_order_shown, decimal_mark_shown
from core.tables.report import Report, UnreadableFile
from core.tables.workbooks import Merged, Valueless
from core.text import fold, fold_word, plain, tidy_lines

_TOTAL = re.compile(r"(grand|sub)?totals?|sum|合計|總計|小計|共計|總和|average|mean|平均值?")
_FIGURE = re.compile(r"[-−+]?\d")
_REMARK = re.compile(r"#|(備?註|附註|說明|資料來源|notes?|source)\d*:")


@dataclass(frozen=True)
class Spelling:
    """What the user states about a file, where the file cannot tell."""

    encoding: str = ""
    sheet: str = ""
    decimal_mark: str = ""
    date_order: str = ""


@dataclass(slots=True)
class Row:
    line: int
    values: dict[str, Any] = field(default_factory=dict)  # blank and unknown cells are left out
    bad: bool = False


@dataclass
class Table:
    report: Report
    headings: dict[str, str]  # a column's name, and its header as the file has it
    rows: list[Row] = field(default_factory=list)

    def fail(self, row: Row, column: str, cause: Label) -> None:
        row.bad = True
        self.report.error(str(cause), row.line, self.place(column))

    def fail_fields(self, row: Row, error: ValidationError) -> None:
        """Report a model's objections, whose fields are named as the columns are."""
        for name, causes in error.message_dict.items():
            for cause in causes:
                value = row.values.get(name)
                if isinstance(value, int | float | Decimal | date):  # a range's message omits it
                    cause = f"{as_text(value)}: {cause}"
                self.fail(row, "" if name == "__all__" else name, cause)

    def warn(self, row: Row, column: str, cause: Label) -> None:
        self.report.warn(str(cause), row.line, self.place(column))

    def place(self, column: str) -> str:
        heading = self.headings.get(column, column)
        return heading if heading == column else f"{heading} [{column}]"


def read_table(
    content: bytes,
    columns: Sequence[Column],
    report: Report,
    *,
    spelling: Spelling,
    defaults: Mapping[str, Any],
    layout: Layout | None = None,
) -> Table:
    """Read every row. `defaults` stand in for blank cells and for missing columns."""
    grids = files.grids(content, spelling.encoding, report)
    return read_grids(grids, columns, report, spelling=spelling, defaults=defaults, layout=layout)


def read_grids(
    grids: Sequence[Grid],
    columns: Sequence[Column],
    report: Report,
    *,
    spelling: Spelling,
    defaults: Mapping[str, Any],
    layout: Layout | None = None,
) -> Table:
    """The same, from whichever of the grids holds the table."""
    if not grids:
        raise UnreadableFile(_("The file is empty."))
    header = find_header(grids, columns, spelling.sheet, report, layout)
    columns = [column for column in columns if column.name not in header.supplied]
    used = _used_headings(header)
    table = Table(report, {column.name: heading.text for heading, column, _type in used})
    _require_columns(header, table, columns, defaults)

    lines = list(_data_lines(header, report))
    _note_unused(header, lines, report)
    notation = _notation(header, used, lines, spelling)
    usual_width = Counter(len(cells) for _line, cells in lines).most_common(1)
    above: dict[str, Any] = {}
    # Most columns repeat a few values, so each is read once.
    value_of = {
        column.name: lru_cache(4096, typed=True)(partial(_value, cell_type, notation))
        for _heading, column, cell_type in used
    }
    for line, cells in lines:
        row = Row(line)
        table.rows.append(row)
        if not _fits(row, cells, header, usual_width[0][0], table):
            above.clear()  # it may have named another asset, which the rows under it mean
            continue
        for heading, column, _type in used:
            cell = cells[heading.index] if heading.index < len(cells) else ""
            if column.carries_down:
                cell = above[column.name] = above.get(column.name, "") if cell == "" else cell
            try:
                value = value_of[column.name](cell)
            except BadCell as error:
                table.fail(row, column.name, str(error))
            else:
                if value is not None:
                    row.values[column.name] = value
        row.values = {**defaults, **row.values}
        if not row.bad:
            for column in columns:
                if column.required and not column.may_be_blank and column.name not in row.values:
                    table.fail(row, column.name, _("This cell must not be blank."))
    report.rows = len(table.rows)
    _note_overruled(table, defaults)
    return table


_Used = list[tuple[Heading, Column, CellType]]


def _used_headings(header: Header) -> _Used:
    used: _Used = []
    seen: dict[str, str] = {}
    for heading in header.headings:
        column = heading.column
        if column is None or column.export_only:
            continue
        if column.name in seen:
            cause = _("“%(first)s” and “%(second)s” both mean %(column)s. Rename or remove one.")
            names = {"first": seen[column.name], "second": heading.text, "column": column.name}
            raise UnreadableFile(cause % names, header.line, heading.text)
        seen[column.name] = heading.text
        try:
            cell_type = column.type.in_unit(heading.unit) if heading.unit else column.type
        except BadCell as error:
            raise UnreadableFile(str(error), header.line, heading.text) from error
        used.append((heading, column, cell_type))
    return used


def _require_columns(
    header: Header, table: Table, columns: Sequence[Column], defaults: Mapping[str, Any]
) -> None:
    missing = [
        column
        for column in columns
        if column.required and column.name not in table.headings and column.name not in defaults
    ]
    if missing:
        cause = _("This required column is missing: %(labels)s. The header has: %(found)s.")
        details = {
            "labels": ", ".join(str(column.label) for column in missing),
            "found": ", ".join(heading.text for heading in header.headings if heading.text),
        }
        cause %= details
        if options := [f"--{column.name}" for column in missing if column.has_option]:
            hint = _("A value for the whole file can be given instead (%(options)s).")
            cause += " " + hint % {"options": ", ".join(options)}
        raise UnreadableFile(cause, header.line, ", ".join(column.name for column in missing))


def _data_lines(header: Header, report: Report) -> Iterator[Line]:
    """The lines under the header, but for blank ones, repeats of it, totals and footnotes."""
    titles = [fold_word(heading.text) for heading in header.headings if heading.text]
    for line, cells in header.grid.lines():
        if line <= header.line:
            continue
        if isinstance(cells, BadLine):
            yield line, cells
            continue
        cells = [_cleaned(cell) for cell in cells]
        filled = [as_text(cell) for cell in cells if cell != "" and not isinstance(cell, Merged)]
        if not filled or (len(filled) == len(titles) and list(map(fold_word, filled)) == titles):
            continue
        first, *rest = filled
        is_total = _TOTAL.fullmatch(fold_word(first)) and all(map(_FIGURE.match, rest))
        if is_total or (not rest and _REMARK.match(fold(first))):
            report.warn(
                _("Passed over as a total or a remark: “%(text)s”.") % {"text": first}, line
            )
        else:
            yield line, cells


@lru_cache(maxsize=8192, typed=True)
def _cleaned(cell: Any) -> Any:
    return tidy_lines(cell) if isinstance(cell, str) else cell


def _fits(row: Row, cells: list[Any], header: Header, usual_width: int, table: Table) -> bool:
    """Refuse a row that a stray delimiter has shifted, rather than read it into wrong columns."""
    if isinstance(cells, BadLine):
        table.fail(row, "", cells.cause)
        return False
    width = len(header.headings)
    counts = {"cells": len(cells), "width": width}
    if len(cells) > max(width, usual_width) or any(cell != "" for cell in cells[width:]):
        cause = _(
            "This line has %(cells)d cells and the header has %(width)d. "
            "Put text that holds a comma in quotation marks."
        )
        table.fail(row, "", cause % counts)
        return False
    if len(cells) < min(width, usual_width):
        cause = _("This line has %(cells)d cells of %(width)d. The last ones are taken as blank.")
        table.warn(row, "", cause % counts)
    return True


def _value(cell_type: CellType, notation: Notation, cell: Any) -> Any:
    if isinstance(cell, Merged):
        cell = _cleaned(cell.value)
        if cell != "" and isinstance(cell_type, Number):
            raise BadCell(_("A number is merged across rows. Give each row its own."))
    if isinstance(cell, Valueless):
        cause = _("Cell %(cell)s holds an error, or a formula that was saved without its result.")
        raise BadCell(cause % {"cell": cell})
    return None if cell == "" else cell_type.read(cell, notation)


def _notation(header: Header, used: _Used, lines: list[Line], spelling: Spelling) -> Notation:
    def texts(kind: type[CellType]) -> set[str]:
        indexes = [heading.index for heading, _column, held in used if isinstance(held, kind)]
        cells = {cells[i] for _line, cells in lines for i in indexes if i < len(cells)}
        return {plain(cell) for cell in cells if isinstance(cell, str)}

    return Notation(
        spelling.decimal_mark or decimal_mark_shown(texts(Number), header.grid.delimiter),
        spelling.date_order or date_order_shown(texts(Date)),
    )


def _note_unused(header: Header, lines: list[Line], report: Report) -> None:
    unused = [
        heading.text or f"#{heading.index + 1}"
        for heading in header.headings
        if heading.column is None
        and any(heading.index < len(cells) and cells[heading.index] != "" for _n, cells in lines)
    ]
    if unused:
        cause = _("These columns were not used: %(columns)s.")
        report.warn(cause % {"columns": ", ".join(unused)}, header.line)


def _note_overruled(table: Table, defaults: Mapping[str, Any]) -> None:
    for name, given in defaults.items():
        for row in table.rows if name in table.headings else ():
            if fold(as_text(row.values.get(name, given))) != fold(as_text(given)):
                cause = _("The file's own values are used, not “%(given)s”.")
                table.warn(row, name, cause % {"given": given})
                break
