"""A file to rows of typed values, each of which knows the line that it came from."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import lru_cache, partial
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from core.tables import files
from core.tables.cells import CellType, Column, Date, Label, Money, Number, as_text
from core.tables.files import Grid
from core.tables.header import Header, Heading, Layout, Spelling, find_header, no_header
from core.tables.lines import PROBLEM, lined_up
from core.tables.notation import BadCell, Notation, date_order_shown, decimal_mark_shown
from core.tables.report import Report, Source, UnreadableFile
from core.tables.sheets import Labelled, Merged, Valueless
from core.text import fold, plain, tidy_lines

__all__ = ["Row", "Spelling", "Table", "read_grids", "read_table"]

_ERRORS = frozenset({"#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!", "#N/A"})
_TAIWAN_DOLLARS = re.compile(r"nt\$|新台幣")
_Used = list[tuple[Heading, Column, CellType]]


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
    remarks: list[str] = field(default_factory=list)  # the lines that were passed over
    #: By column, the unit that an option gave it, which its bad lines have to carry in the heading.
    units_given: dict[str, str] = field(default_factory=dict)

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
    header = find_header(grids, [*columns, PROBLEM], spelling, report, layout)
    report.source = source = Source(header, defaults)
    _check_mapping(header, spelling, report)
    if not header.matches:
        raise no_header(columns)
    columns = [column for column in columns if column.name not in header.supplied]
    used = _used_headings(header, spelling)
    table = Table(report, {column.name: heading.text for heading, column, _type in used})
    _require_columns(header, table, columns, defaults)

    cells = _rows_and_cells(header, table)
    report.advance(15)
    _note_unused(header, cells, report)
    source.notation = notation = _notation(header, used, cells, spelling)
    source.types = {heading.index: cell_type for heading, _column, cell_type in used}
    rows = [row for row in table.rows if not row.bad]
    values = {
        column.name: _read_column(table, rows, column.name, own, partial(_value, held, notation))
        for heading, column, held in used
        if (own := cells[heading.index]).count("") < len(own)
    }
    for row, *own_values in zip(rows, *values.values(), strict=True):
        row.values.update(defaults)
        for name, value in zip(values, own_values, strict=True):
            if value is not None:
                row.values[name] = value
    if any(column.name == "currency" and not column.export_only for column in columns):
        for heading, column, held in used:
            if isinstance(held, Money):
                _take_currency(table, rows, column.name, cells[heading.index], header, heading)
    required = [c.name for c in columns if c.required and not c.may_be_blank]
    for row in (row for row in rows if not row.bad):
        for name in required:
            if name not in row.values:
                table.fail(row, name, _("This cell must not be blank."))
    report.rows = len(table.rows)
    _note_overruled(table, defaults)
    return table


def _rows_and_cells(header: Header, table: Table) -> list[tuple[Any, ...]]:
    """Give the table its rows, and return the cells of those that line up, a column at a time."""
    lines, broken, table.remarks = lined_up(header, table.report)
    table.rows = [Row(line, {}) for line, _cells in lines]
    for row in table.rows if broken else ():
        if row.line in broken:
            table.fail(row, "", broken[row.line])
    fitting = (cells for line, cells in lines if line not in broken)
    return list(zip(*fitting, strict=True)) or [()] * len(header.headings)


def _read_column(
    table: Table, rows: list[Row], name: str, cells: tuple[Any, ...], value_of: Callable[[Any], Any]
) -> list[Any]:
    """Each row's value, or None. Most columns repeat a few cells, so each is read once."""
    causes = []

    @lru_cache(None, typed=set(map(type, cells)) != {str})  # True is not 1
    def read(cell: Any) -> Any:
        try:
            return value_of(cell)
        except BadCell as error:
            causes.append(cause := BadCell(str(error)))  # without the frames it was raised in
            return cause

    values = list(map(read, cells))
    for index, value in enumerate(values if causes else ()):
        if type(value) is BadCell:
            table.fail(rows[index], name, str(value))
            values[index] = None
    return values


def _value(cell_type: CellType, notation: Notation, cell: Any) -> Any:
    if isinstance(cell, Merged):
        cell = tidy_lines(cell.value) if isinstance(cell.value, str) else cell.value
        if cell != "" and isinstance(cell_type, Number):
            raise BadCell(_("A number is merged across rows. Give each row its own."))
    if isinstance(cell, Labelled):
        cell = cell.shown if cell_type.takes_units else cell.number
    if isinstance(cell, Valueless):
        cause = _("Cell %(cell)s holds an error, or a formula that was saved without its result.")
        raise BadCell(cause % {"cell": cell})
    if cell in _ERRORS:
        raise BadCell(_("“%(text)s” is a spreadsheet's error.") % {"text": cell})
    return None if cell == "" else cell_type.read(cell, notation)


def _take_currency(
    table: Table, rows: list[Row], name: str, cells: Sequence[Any], header: Header, heading: Heading
) -> None:
    """An amount that is marked NT$ is in TWD, and the row may not say otherwise."""
    above = " ".join([heading.text, heading.unit, *(t for texts in header.above for t in texts)])
    all_marked = bool(_TAIWAN_DOLLARS.search(fold(above)))
    for row, cell in zip(rows, cells, strict=True):
        text = cell.shown if type(cell) is Labelled else cell
        if name in row.values and (all_marked or (type(text) is str and "NT" in text)):
            currency = row.values.setdefault("currency", "TWD")
            if currency.upper() != "TWD":
                cause = _("This amount is in NT$, but the row's currency is %(currency)s.")
                table.fail(row, name, cause % {"currency": currency})


def _check_mapping(header: Header, spelling: Spelling, report: Report) -> None:
    if header.kept:
        report.warn(_("The mapping that you kept for these headings was used."), header.line)
    keys = {fold(heading.key) for heading in header.headings}
    if absent := [key for key in spelling.mapping if fold(key) not in keys]:
        cause = _("The mapping names headings that the file does not have: %(headings)s.")
        raise UnreadableFile(cause % {"headings": ", ".join(absent)}, header.line)
    targets = {fold(key): target for key, target in spelling.mapping.items()}
    for heading in header.headings:
        if heading.column is None and (target := targets.get(fold(heading.key))):
            cause = _("The mapping names “%(column)s”, which is no column of this kind of file.")
            raise UnreadableFile(cause % {"column": target}, header.line, heading.key)


def _used_headings(header: Header, spelling: Spelling) -> _Used:
    used: _Used = []
    seen: dict[str, str] = {}
    for heading in header.headings:
        column = heading.column
        if column is None or column.export_only:
            continue
        if column.name in seen:
            cause = _("“%(first)s” and “%(second)s” both mean %(column)s. Rename or remove one.")
            names = {"first": seen[column.name], "second": heading.text, "column": column.name}
            cause %= names
            if (
                spelling.takes_mapping and heading.key
            ):  # a distance over a grid of readings has none
                hint = _("Or set one to “Not used” (%(option)s).")
                cause += " " + hint % {"option": f'--mapping "{heading.key}="'}
            raise UnreadableFile(cause, header.line, heading.text)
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


def _notation(
    header: Header, used: _Used, cells: list[tuple[Any, ...]], spelling: Spelling
) -> Notation:
    def texts(kind: type[CellType]) -> Iterable[str]:
        held = (cells[heading.index] for heading, _column, each in used if isinstance(each, kind))
        different = {c.value if type(c) is Merged else c for c in set().union(*held)}
        return (c if c.isascii() else plain(c) for c in different if isinstance(c, str))

    return Notation(
        spelling.decimal_mark or decimal_mark_shown(texts(Number), header.grid.delimiter),
        spelling.date_order or date_order_shown(texts(Date)),
        order_is_inferred=not spelling.date_order,
    )


def _note_unused(header: Header, cells: list[tuple[Any, ...]], report: Report) -> None:
    unused = [
        heading.key or heading.text
        for heading, held in zip(header.headings, cells, strict=True)
        if heading.column is None and held.count("") < len(held)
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
