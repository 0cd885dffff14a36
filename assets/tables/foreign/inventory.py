import re
from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any, ClassVar

from django.utils.translation import gettext as _

from core.tables.cells import Label, as_text
from core.tables.files import BadLine, Grid, Line
from core.tables.notation import BadCell
from core.tables.report import Report


class Inventory(ABC):
    """One file of a foreign format, whose rows become those of an `assets` file."""

    label: ClassVar[Label]
    mark: ClassVar[re.Pattern[str]]  # a heading that no other file has
    quotes_singly: ClassVar[bool] = False

    def __init__(self, headings: Sequence[str], report: Report) -> None:
        self.headings, self._report, self._line = headings, report, 0
        #: The place in a row of each field that is read, by the format's name for it.
        self.places = {k: at for at, text in enumerate(headings) if (k := self.field_of(text))}
        self._notes: defaultdict[str, list[int]] = defaultdict(list)

    @classmethod
    def recognises(cls, headings: Sequence[str]) -> bool:
        return len(headings) > 1 and any(map(cls.mark.fullmatch, headings))

    @abstractmethod
    def field_of(self, heading: str) -> str | None:
        """None for a column that is not read."""

    @abstractmethod
    def facts(self, fields: dict[str, str]) -> dict[str, Any] | None:
        """A row's cells by the register's columns. None passes over it. Raises BadCell.

        Numbers may stay text, with their unit, for the reader to check.
        """

    def note(self, cause: str) -> None:
        """Warn of the present row. Rows with the same cause share one message."""
        self._notes[cause].append(self._line)

    def grid(self, header_line: int, lines: Iterable[Line], site: str | None) -> Grid:
        rows: list[tuple[int, dict[str, Any] | str]] = []
        for self._line, cells in lines:
            texts = [*map(as_text, cells)]
            if any(texts) and texts != self.headings and (row := self._row(texts)):
                rows.append((self._line, row))
        self._account(header_line)
        names = {"site": None, "code": None, "kind": None}
        names |= {name: None for _line, row in rows if isinstance(row, dict) for name in row}
        shared = {"kind": "bridge"} | ({"site": site} if site else {})

        def cells_of(row: dict[str, Any] | str) -> list[Any]:
            if isinstance(row, str):
                return BadLine([""] * len(names), row)
            return [shared.get(name) or row.get(name, "") for name in names]

        return Grid.of([*names], ((line, cells_of(row)) for line, row in rows), header_line)

    def _row(self, cells: list[str]) -> dict[str, Any] | str | None:
        """Its facts, or else why it is bad."""
        if len(cells) != len(self.headings):
            cause = _("This line has %(cells)d fields and the header has %(width)d.")
            return cause % {"cells": len(cells), "width": len(self.headings)}
        try:
            return self.facts(defaultdict(str, {k: cells[at] for k, at in self.places.items()}))
        except BadCell as error:
            return str(error)

    def _account(self, header_line: int) -> None:
        self._report.warn(_("Read as: %(format)s.") % {"format": self.label})
        used = set(self.places.values())
        if unused := [text for at, text in enumerate(self.headings) if text and at not in used]:
            cause = _("These columns were not used: %(columns)s.")
            self._report.warn(cause % {"columns": ", ".join(unused)}, header_line)
        for cause, (first, *others) in self._notes.items():
            listed = ", ".join(map(str, others[:10])) + ("…" if others[10:] else "")
            more = _("More such lines: %(count)d (%(lines)s).")
            more %= {"count": len(others), "lines": listed}
            self._report.warn(f"{cause} {more}" if others else cause, first)


def known(number: str, unit: str = "") -> str:
    """Blank for the 0 by which an inventory says that it does not know."""
    return "" if re.fullmatch(r"0*[.,]?0*", number) else f"{number} {unit}".strip()
