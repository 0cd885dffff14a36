"""The grid form of potentials: depths down the side and distances along the top, or the reverse.

Each heading along the top becomes a column of its own, so the shared reader does the rest, and
its messages name the file's own lines and headings.
"""

import re
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

from django.utils.translation import gettext as _

from core.tables.cells import METRES, CellType, Column, Number, as_text
from core.tables.header import LINES_SEARCHED, Header, Heading
from core.tables.notation import BadCell, Notation
from core.tables.report import UnreadableFile
from core.text import fold, fold_word
from inspections.instruments.tables.columns import (
    DEPTH,
    DISTANCE,
    MILLIVOLTS,
    POTENTIAL,
    SEABED_WORDS,
    START_WORDS,
)

_IN_A_GRID = {DEPTH.name, DISTANCE.name, POTENTIAL.name}
_DEPTH_FIRST = re.compile(r"(?:(?!distance|距離).)*(?:depth|水深|深度)")
_SUMMARY = re.compile(r"(?:average|avg|mean|min|max|total|sum|平均|最大|最小|合計|總計)")


@dataclass(frozen=True)
class Crossing:
    """A potential, and where the heading over it says that it was read."""

    values: dict[str, Any]


@dataclass(frozen=True)
class _UnderHeading(Number):
    across: Column = DISTANCE
    heading: str = ""
    line: int = 0

    def read(self, cell: Any, notation: Notation) -> Crossing | None:
        potential = super().read(cell, notation)
        if potential is None:
            return None
        try:
            place = self.across.type.read(self.heading, notation) if self.heading else None
        except BadCell as error:
            raise UnreadableFile(str(error), self.line, self.heading) from error
        if place is None:
            raise UnreadableFile(_("These readings have no heading."), self.line, self.heading)
        return Crossing({self.across.name: place, POTENTIAL.name: potential})


@dataclass(frozen=True)
class _EitherWay(CellType):
    """Refuses the file, but only once this row has been chosen as its header."""

    line: int

    def read(self, cell: Any, notation: Notation) -> None:
        cause = _(
            "The grid does not show which way round it is. Put the depths in the first column, "
            "under the heading “depth”, and the distances in this row."
        )
        raise UnreadableFile(cause, self.line)


def as_grid(header: Header) -> Header:
    """A row as the top of a grid, if it can be one."""
    headings = header.headings
    first = next((each.index for each in headings if _is_place(each.text)), 0)
    if not first or any(_is_potential(each.text) for each in headings):
        return header
    corner = next((h for h in headings[:first] if h.column == DEPTH), headings[first - 1])
    others = {h.column.name for h in headings if h.column and h is not corner}
    if others & _IN_A_GRID or (corner.column and corner.column.name not in _IN_A_GRID):
        return header
    below = _columns_below(header)
    down = _down(corner, headings[first:], below[corner.index])
    across = DEPTH if down is DISTANCE else DISTANCE
    units = [fold(unit) for unit in re.findall(r"[(\[]([^)\]]+)", fold(corner.text))]
    under = _UnderHeading(
        MILLIVOLTS,
        header_unit=next((unit for unit in units if unit in MILLIVOLTS), ""),
        across=across,
        line=header.line,
    )

    def read_as(heading: Heading) -> Heading:
        if heading is corner:
            return _as_side(corner, down, units, header.line)
        if (
            heading.index < corner.index
            or heading.column
            or _SUMMARY.match(fold_word(heading.text))
        ):
            return heading
        # Readings under a mistyped heading are an error, and not a column to pass over.
        if _is_place(heading.text) or any(map(_is_potential, below[heading.index])):
            name = heading.text or f"#{heading.index + 1}"
            column = Column(name, name, replace(under, heading=heading.text))
            return Heading(heading.index, name, column)
        return heading

    supplied = (across.name, POTENTIAL.name)
    return replace(header, headings=list(map(read_as, headings)), supplied=supplied)


def _as_side(corner: Heading, down: Column | None, units: list[str], line: int) -> Heading:
    if down and corner.column and corner.column.name == down.name:
        return corner
    # Any unit but metres, in a corner that speaks of both sides, could be of either.
    if down is None or any(METRES.get(unit, "1") != "1" for unit in units):
        down = replace(DEPTH, type=_EitherWay(line))
    return Heading(corner.index, corner.text, down)


def _down(corner: Heading, top: list[Heading], side: list[str]) -> Column | None:
    """What the first column holds. None where nothing shows it."""
    top_words, side_words = {fold_word(each.text) for each in top}, set(map(fold_word, side))
    depths = top_words & START_WORDS or side_words & SEABED_WORDS
    distances = top_words & SEABED_WORDS or side_words & START_WORDS
    if distances and not depths:
        return DISTANCE
    return DEPTH if depths or _DEPTH_FIRST.match(fold(corner.text)) else None


def _columns_below(header: Header) -> list[list[str]]:
    columns: list[list[str]] = [[] for _heading in header.headings]
    with suppress(UnreadableFile):  # the reader reports it, when it gets there
        under = (cells for line, cells in header.grid.lines() if line > header.line)
        for cells in islice(under, LINES_SEARCHED):
            for column, cell in zip(columns, cells, strict=False):
                column.append(as_text(cell))
    return columns


def _is_place(text: str) -> bool:
    return any(_read(column, text) is not None for column in (DISTANCE, DEPTH))


def _is_potential(text: str) -> bool:
    return (_read(POTENTIAL, text) or 0) < 0


def _read(column: Column, text: str) -> Any:
    with suppress(BadCell):
        return column.type.read(text, Notation())
    return None
