"""The grid in which a whole survey is typed or pasted.

It travels as one field of tab-separated text: a field for each cell would pass Django's limit on
their number. Its cells are read as those of a file are.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from django.utils.translation import gettext as _

from assets import catalogue, unit_templates
from assets.queries import units_of
from core.tables.cells import Column, as_text
from core.tables.notation import BadCell, Notation
from core.text import tidy
from inspections.instruments import checking, queries, results
from inspections.instruments.choices import SEABED, SurveyKind, Zone
from inspections.instruments.models import Survey
from inspections.instruments.tables.columns import OF_A_READING, shown

_USUAL_DEPTHS = (1, 3, 5, 7, SEABED)  # and every 10 m along, as Keelung measures
_USUAL_STEP_M, _USUAL_LENGTH_M, _LONGEST_OFFERED_M = 10, 100, 500
_FEWEST_ROWS = 8


@dataclass
class Cell:
    text: str = ""
    errors: list[str] = field(default_factory=list)

    def fail(self, cause: str) -> None:
        if cause not in self.errors:
            self.errors.append(cause)


class EntryGrid(ABC):
    def __init__(self, survey: Survey, typed: str | None) -> None:
        """`typed` is what was sent. With None, the grid is filled in for the user to start from."""
        self.survey = survey
        self.columns = {column.name: column for column in OF_A_READING[survey.kind]}
        lines = (
            self.to_start_from() if typed is None else [t.split("\t") for t in typed.splitlines()]
        )
        width = max([len(self.columns), *map(len, lines)])
        self.cells = [
            [Cell(tidy(text)) for text in (*line, *[""] * (width - len(line)))]
            for line in lines or [[]]
        ]

    @abstractmethod
    def to_start_from(self) -> list[list[str]]:
        """The survey's own readings; for a new one, the places of the earlier surveys."""

    @abstractmethod
    def readings(self) -> Iterator[dict[str, Cell]]:
        """The cells of each reading that was filled in, by the names of their columns."""

    @property
    def text(self) -> str:
        return "\n".join("\t".join(cell.text for cell in line) for line in self.cells)

    @property
    def errors(self) -> list[str]:
        cause = _("Row %(row)d, column %(column)d: %(cause)s")
        return [
            cause % {"row": row, "column": column, "cause": error}
            for row, line in enumerate(self.cells, 1)
            for column, cell in enumerate(line, 1)
            for error in cell.errors
        ]

    def read(self) -> list[checking.Values]:
        """The readings' values. What is wrong is marked on its cell."""
        read = [(cells, values) for cells in self.readings() if (values := self._values(cells))]
        rows: list[checking.Values] = [values for _cells, values in read]
        for problem in checking.check(self.survey, rows)[1]:
            read[problem.index][0][problem.name].fail(problem.cause)
        return rows

    def _values(self, cells: dict[str, Cell]) -> dict[str, Any] | None:
        values = {}
        for name, cell in cells.items():
            holds = self.columns[name].type
            try:
                values[name] = holds.read(cell.text, Notation()) if cell.text else None
            except BadCell as error:
                cell.fail(str(error))
        *_place, measure = self.columns
        return values if len(values) == len(cells) and values[measure] is not None else None


class PointGrid(EntryGrid):
    """A row for each point."""

    def to_start_from(self) -> list[list[str]]:
        *facts, _measure = self.columns
        if self.survey.pk:
            rows = [reading.row() for reading in queries.readings_of(self.survey)]
        else:
            known = results.points(queries.history(self.survey.asset, self.survey.kind))
            rows = [{name: point.stated(name) for name in facts} for point in known]
        rows += [{}] * max(1, _FEWEST_ROWS - len(rows))
        return [[shown(c, row.get(name)) for name, c in self.columns.items()] for row in rows]

    def readings(self) -> Iterator[dict[str, Cell]]:
        for line in self.cells:
            for stray in line[len(self.columns) :]:
                if stray.text:
                    stray.fail(_("This is beyond the last column."))
            cells = dict(zip(self.columns, line, strict=False))
            if line[len(self.columns) - 1].text:
                yield cells

    @property
    def labelled(self) -> list[list[tuple[Column, Cell]]]:
        return [list(zip(self.columns.values(), line, strict=False)) for line in self.cells]

    @cached_property
    def suggestions(self) -> dict[str, Sequence[Any]]:
        asset = self.survey.asset
        possible = unit_templates.possible_components(asset.kind)
        return {
            "unit": [unit.code for unit in units_of(asset)],
            "component": [catalogue.COMPONENTS[key] for key in possible],
            "zone": Zone.labels,
        }


class PotentialGrid(EntryGrid):
    """Distances along the top, and depths down the side."""

    def to_start_from(self) -> list[list[str]]:
        survey = self.survey
        like = survey if survey.pk else survey.asset.surveys.filter(kind=survey.kind).first()
        if like is None:
            length = min(survey.asset.length_m or _USUAL_LENGTH_M, _LONGEST_OFFERED_M)
            top = ["", *map(str, range(0, int(length) + 1, _USUAL_STEP_M))]
            return [top, *([shown(self.columns["depth"], depth)] for depth in _USUAL_DEPTHS)]
        distances, rows = results.Protection(like, queries.readings_of(like)).grid
        lines = [["", *map(as_text, distances)]]
        for row in rows.values():
            depth = shown(self.columns["depth"], next(filter(None, row)).depth)
            lines.append([depth, *(as_text(r.value) if r and survey.pk else "" for r in row)])
        return lines

    def readings(self) -> Iterator[dict[str, Cell]]:
        (_corner, *distances), *lines = self.cells
        for depth, *potentials in lines:
            for distance, potential in zip(distances, potentials, strict=True):
                if potential.text:
                    yield {"distance_m": distance, "depth": depth, "potential_mv": potential}


def grid_for(survey: Survey, typed: str | None) -> EntryGrid:
    return (PotentialGrid if survey.kind == SurveyKind.POTENTIALS else PointGrid)(survey, typed)
