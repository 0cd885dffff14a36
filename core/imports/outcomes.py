"""What a check or a load found, as plain values that are stored and then shown."""

from contextlib import suppress
from dataclasses import asdict
from datetime import date
from decimal import Decimal
from math import ceil
from typing import Any

from core.tables.bad_rows import bad_rows
from core.tables.cells import Choice, Column, as_text
from core.tables.files import Line
from core.tables.headings import Heading
from core.tables.lines import PROBLEM, lined_up
from core.tables.loading import Load, Loader
from core.tables.reader import Row
from core.tables.report import Message, Report, Source, UnreadableFile
from core.tables.sheets import Merged

MESSAGES = 500
ROWS = 20
POSITIONS = 5000
_EXAMPLES = 3
_LONGEST_TEXT = 80


def verdict(report: Report) -> dict[str, Any]:
    def listed(messages: list[Message]) -> list[dict[str, Any]]:
        return [{"line": m.line, "column": m.column, "cause": m.cause} for m in messages[:MESSAGES]]

    return {
        "file": report.file,
        "saved": report.saved,
        "refused": report.refused,
        "detail": report.verdict,
        "rows": report.rows,
        "bad_rows": report.bad_rows,
        "totals": report.totals,
        "created": [*map(asdict, report.created)],
        "changed": [*map(asdict, report.changed)],
        "unlisted": report.unlisted,
        "problems": listed(report.errors),
        "problem_count": len(report.errors),
        "warnings": listed(report.brief_warnings),
        "warning_count": len(report.warnings),
    }


def of_check(load: Load) -> dict[str, Any]:
    """Values for the fields of an `Import`. Its outcome still lacks the `verdict`."""
    source, loader = load.report.source, load.loader
    lines = _first_lines(source) if source else []
    headings = [h for h in source.header.headings if h.column is not PROBLEM] if source else []
    known = {column.name for column in load.loader_class.columns if not column.export_only}
    described = [_described(heading, lines, known) for heading in headings]
    positions = list(loader.positions()) if loader else []
    to_mend = bad_rows(loader) if loader else []
    return {
        "outcome": {
            "columns": [each for each in described if each["text"] or each["examples"]],
            "preview": _preview(loader, source, lines) if loader and source else None,
            "position_count": len(positions),
            "rows_to_mend": len(to_mend[1:]),
        },
        "positions": [
            (float(lon), float(lat), label)
            for lon, lat, label in positions[:: ceil(len(positions) / POSITIONS) or 1]
        ],
        "bad_rows": to_mend,
    }


def _first_lines(source: Source) -> list[Line]:
    with suppress(UnreadableFile):  # the report says so
        return lined_up(source.header, Report(""), ROWS)[0]
    return []


def _described(heading: Heading, lines: list[Line], known: set[str]) -> dict[str, Any]:
    texts = (_cell(cells, heading.index) for _line, cells in lines)
    column = heading.column
    return {
        "heading": heading.key or heading.text,
        "text": heading.text,
        "column": column.name if column and column.name in known else "",
        "unit": heading.unit,
        "mapped": heading.is_mapped,
        # As a distance over a grid of readings is: no mapping can change it.
        "fixed": bool(column and not heading.key),
        "examples": list(dict.fromkeys(filter(None, texts)))[:_EXAMPLES],
    }


def _preview(loader: Loader, source: Source, lines: list[Line]) -> dict[str, Any]:
    """The first rows, as they were understood. Columns that are blank in them are left out."""
    rows, cells = loader.table.rows[:ROWS], dict(lines)
    shown: list[tuple[Column, int | None]] = [
        (column, None)
        for column in loader.columns
        if column.name in source.defaults and column.name not in loader.table.headings
    ]
    shown += [
        (h.column, h.index) for h in source.header.headings if h.column and h.index in source.types
    ]
    texts = [
        (
            str(column.label),
            [_value(row, column, _cell(cells.get(row.line, []), i)) for row in rows],
        )
        for column, i in shown
    ]
    filled = [(label, values) for label, values in texts if any(values)]
    return {
        "columns": [label for label, _values in filled],
        "rows": [
            {"line": row.line, "bad": row.bad, "cells": [values[n] for _label, values in filled]}
            for n, row in enumerate(rows)
        ],
    }


def _value(row: Row, column: Column, written: str) -> str:
    value = row.values.get(column.name)
    if value is None:
        return written if row.bad else ""
    if isinstance(column.type, Choice):
        return column.type.in_words(value)
    is_plain = isinstance(value, str | int | float | Decimal | date)
    return as_text(value)[:_LONGEST_TEXT] if is_plain else written


def _cell(cells: list[Any], index: int | None) -> str:
    cell = cells[index] if index is not None and index < len(cells) else ""
    return as_text(cell.value if isinstance(cell, Merged) else cell)[:_LONGEST_TEXT]
