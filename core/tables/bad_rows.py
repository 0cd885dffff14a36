"""The lines that a load refused, as a table that loads once they are mended.

Each line has to stand without the file around it. So what it took from the line above, from the
options, from the header's units and mapping, and from the notation of the others is written in.
"""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from math import isfinite
from typing import Any

from django.utils.translation import gettext as _

from core.tables.cells import CellType, Code, Column, Date, Number, as_text
from core.tables.headings import Heading, Vocabulary
from core.tables.lines import HELD, PROBLEM, lined_up
from core.tables.loading import Loader
from core.tables.notation import BadCell, Notation, read_number
from core.tables.reader import Row
from core.tables.report import Report, Source
from core.tables.sheets import Labelled, Merged, Percent, Valueless
from core.tables.writer import Sheet
from core.text import fold, plain

Cells = list[str | float]
_WITH_A_MARK = re.compile(r"(\D*)(\d[\d' ]*[.,]\d.*)")  # after a sign, or such as $ or EL.


def bad_rows(loader: Loader) -> list[Cells]:
    """The header and the lines, or nothing. A good line is there if its record has a bad one."""
    source = loader.report.source
    wanted = _wanted(loader.table.rows, loader.record_columns())
    if source is None or not wanted:
        return []
    causes = defaultdict(list)
    for error in loader.report.errors:
        causes[error.line].append(f"{error.column}: {error.cause}" if error.column else error.cause)
    headings = [each for each in source.header.headings if each.column is not PROBLEM]
    given = {name: as_text(value) for name, value in source.defaults.items()}
    standing_in = {h.index: given.pop(h.column.name, "") for h in headings if h.column}
    vocabulary = Vocabulary(loader.columns)
    titles = (_title(each, source, vocabulary, loader.table.units_given) for each in headings)
    table: list[Cells] = [[str(PROBLEM.label), *given, *titles]]
    lines, broken, _remarks = lined_up(source.header, Report(""))
    width = len(source.header.headings)
    for line, cells in (pair for pair in lines if pair[0] in wanted):
        cells = [*cells, *[""] * (width - len(cells))]
        typed = [(cells[h.index], source.types.get(h.index)) for h in headings]
        is_held = line in broken or any(_would_pass(*pair, source.notation) for pair in typed)
        own = [
            standing_in.get(h.index, "") if cell == "" else _alone(cell, held, source.notation)
            for h, (cell, held) in zip(headings, typed, strict=True)
        ]
        why = " ".join(causes[line]) or _("It is loaded together with a bad line.")
        note = _("Line %(line)d: %(cause)s") % {"line": line, "cause": why}
        note = f"{HELD} {note}" if is_held else note
        table.append([note, *given.values(), *own, *map(as_text, cells[width:])])
    return table


def sheet_of(table: Sequence[Cells]) -> Sheet:
    """To be written `in_words`, which gives the headings as they are."""
    titles = [*table[0], *[""] * (max(map(len, table)) - len(table[0]))]
    columns = [Column(str(index), str(title)) for index, title in enumerate(titles)]
    rows = ({str(index): cell for index, cell in enumerate(cells)} for cells in table[1:])
    return Sheet(_("Bad lines"), columns, rows)


def _wanted(rows: Sequence[Row], together: Sequence[str]) -> set[int]:
    """The lines that are bad, or may be of one record with a line that is."""

    def key(row: Row, names: Sequence[str]) -> tuple[str, ...]:
        return tuple(fold(as_text(row.values.get(name))) for name in names)

    bad = [row for row in rows if row.bad]
    keys = defaultdict(set)  # by the columns that could be read
    for row in bad if together else ():
        known = tuple(name for name in together if name in row.values)
        keys[known].add(key(row, known))
    related = (row for row in rows if any(key(row, names) in keys[names] for names in keys))
    return {row.line for row in (*bad, *related)}


def _title(
    heading: Heading, source: Source, vocabulary: Vocabulary, given: Mapping[str, str]
) -> str:
    column, by_layout = heading.column, source.header.supplied and not heading.is_mapped
    if column and column.name in given:
        return f"{column.name} ({given[column.name]})"
    if by_layout or vocabulary.meaning(heading.text) == (column, heading.unit):
        return heading.text
    if column is None:
        return _("Not used: %(heading)s") % {"heading": heading.text}
    return f"{column.name} ({heading.unit})" if heading.unit else column.name


def _alone(cell: Any, held: CellType | None, notation: Notation) -> str | float:
    """A cell, spelled so that it means the same in any file."""
    cell = cell.value if isinstance(cell, Merged) else cell
    if isinstance(cell, Labelled):
        return cell.shown.strip() if held and held.takes_units else cell.number
    if isinstance(cell, Valueless):
        return "#VALUE!"
    if isinstance(cell, Percent) and isinstance(held, Number) and "%" in held.units:
        return f"{100 * cell:.15g}%"
    if isinstance(cell, float) and isfinite(cell):
        return float(cell)
    text = as_text(cell)
    with suppress(BadCell):
        if isinstance(held, Date) and (day := held.read(cell, notation)):
            return day.isoformat()
        if isinstance(held, Number) and (match := _WITH_A_MARK.fullmatch(plain(text))):
            number, unit = read_number(match[2], notation)
            return f"{match[1]}{number:f} {unit}".strip()
    return text


def _would_pass(cell: Any, held: CellType | None, notation: Notation) -> bool:
    """Whether it was refused only for how the file holds it: merged, as a date, or unclearly."""
    if isinstance(held, Code):
        return held.is_spoilt(cell)
    if not isinstance(held, Number):
        return False
    if isinstance(cell, Merged):
        return cell.value != ""
    match = _WITH_A_MARK.fullmatch(plain(cell)) if isinstance(cell, str) else None
    return bool(match and _is_number(match[2], Notation()) and not _is_number(match[2], notation))


def _is_number(text: str, notation: Notation) -> bool:
    with suppress(BadCell):
        return bool(read_number(text, notation))
    return False
