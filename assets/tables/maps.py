"""The register as GIS files. Later apps `add` what they know of each record to its maps."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from django.db.models import QuerySet

from assets.models import Asset
from core.tables.cells import Column, Label
from core.tables.writer import Sheet

Cells = Mapping[str, Any]


@dataclass(frozen=True)
class Addition:
    columns: Sequence[Column]
    #: Given the assets exported: cells by an asset's id or, for units, by that and the unit's code.
    cells: Callable[[QuerySet[Asset]], Mapping[Any, Cells]]
    #: For a record that `cells` does not have.
    otherwise: Cells


_additions: defaultdict[str, list[Addition]] = defaultdict(list)


def add(kind: str, addition: Addition) -> None:
    """`kind` is `assets` or `units`."""
    _additions[kind].append(addition)


def added_columns(kind: str) -> list[Column]:
    return [column for addition in _additions[kind] for column in addition.columns]


def sheet(
    kind: str,
    label: Label,
    columns: Sequence[Column],
    assets: QuerySet[Asset],
    rows: Iterable[tuple[Any, Cells]],
) -> Sheet:
    """`rows` are each paired with the key under which an `Addition` has their cells."""

    def joined() -> Iterator[Cells]:
        found = [(each.cells(assets), each.otherwise) for each in _additions[kind]]
        for key, row in rows:
            yield {**row, **{n: v for by, rest in found for n, v in by.get(key, rest).items()}}

    return Sheet(label, [*columns, *added_columns(kind)], joined())
