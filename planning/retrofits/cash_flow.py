"""Reads a cash flow from a file. Nothing is stored, so it is not a kind of `load`."""

import re
from collections.abc import Mapping
from decimal import Decimal
from typing import Any, BinaryIO

import numpy as np
from django.conf import settings
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from core.tables.cells import CellType, Column, Number, Year
from core.tables.notation import ROC_OFFSET
from core.tables.reader import Row, Spelling, Table, read_table
from core.tables.report import Report, UnreadableFile
from core.text import fold
from planning.retrofits.methods.appraisal import CashFlow

YEARS, COUNTED = range(1900, 2401), range(200)
LARGEST = 1e18
_UNIT = re.compile(r"[(\[](.+)[)\]]")


class _Amount(Number):
    """In whatever unit its header names, which is then that of the results."""

    def convert(self, number: Decimal, unit: str) -> float:
        return round(float(number), 12)  # a cost of next to nothing would overflow the ratio

    def in_unit(self, unit: str) -> CellType:
        return self


YEAR = Column("year", gettext_lazy("Year"), Year(), ("年度", "年份", "年別", "年"), required=True)
COST = Column(
    "cost", gettext_lazy("Cost"), _Amount(), ("costs", "成本", "費用", "經費"), required=True
)
BENEFIT = Column(
    "direct_benefit", gettext_lazy("Direct benefit"), _Amount(), ("direct benefits",), required=True
)
COLUMNS = (YEAR, COST, BENEFIT)


def read(name: str, file: BinaryIO, options: Mapping[str, Any]) -> tuple[CashFlow | None, Report]:
    """The flow, or None if the report has errors. `options` are those of `forms.FileTerms`."""
    report = Report(name)
    mark = {"point": ".", "comma": ","}.get(options.get("decimal", ""), "")
    spelling = Spelling(options.get("encoding", ""), options.get("sheet", ""), mark)
    try:
        table = read_table(_content(file), COLUMNS, report, spelling=spelling, defaults={})
        _check(table)
    except UnreadableFile as error:
        report.error(error.cause, error.line, error.column)
    if report.errors:
        report.errors.sort(key=lambda message: message.line or 0)
        report.refused = True
        return None, report
    columns = (np.array([row.values[column.name] for row in table.rows]) for column in COLUMNS)
    return CashFlow(*columns), report


def _content(file: BinaryIO) -> bytes:
    content = file.read(settings.MAX_TABLE_BYTES + 1)
    if len(content) > settings.MAX_TABLE_BYTES:
        raise UnreadableFile(_("This file is too large to be a cash flow."))
    return content


def _check(table: Table) -> None:
    if not table.rows:
        raise UnreadableFile(_("There are no rows under the header."))
    if _unit_of(table, COST) != _unit_of(table, BENEFIT):
        cause = _("The headers give the cost and the benefit different units. Use one for both.")
        raise UnreadableFile(cause, column=table.place(COST.name))
    rows, allowed = [row for row in table.rows if "year" in row.values], YEARS
    # The ROC calendar has no year 0, so 0, 1, 2… can only be years from the start.
    if {0, 1 + ROC_OFFSET} <= {row.values["year"] for row in rows}:
        allowed = COUNTED
        for row in rows:
            row.values["year"] = row.values["year"] and row.values["year"] - ROC_OFFSET
        table.report.warn(_("The years are taken as counted from 0, not as ROC years."))
    lines: dict[int, int] = {}
    for row in rows:
        first_line = lines.setdefault(row.values["year"], row.line)
        if not row.bad:
            _check_row(table, row, allowed, first_line)


def _unit_of(table: Table, column: Column) -> str:
    found = _UNIT.search(fold(table.headings[column.name]))
    return found[1] if found and found[1] != column.name else ""


def _check_row(table: Table, row: Row, allowed: range, first_line: int) -> None:
    year = row.values["year"]
    if year not in allowed:
        cause = _("%(year)d is not a year from %(first)d to %(last)d.")
        table.fail(row, "year", cause % {"year": year, "first": allowed[0], "last": allowed[-1]})
    if first_line != row.line:
        cause = _("Year %(year)d is on line %(line)d too. Give each year once.")
        table.fail(row, "year", cause % {"year": year, "line": first_line})
    if row.values["cost"] < 0:
        table.fail(row, "cost", _("A cost cannot be negative. Give what is spent, with no sign."))
    for column in (COST, BENEFIT):
        if not abs(row.values[column.name]) <= LARGEST:
            table.fail(row, column.name, _("This amount is too large."))
