"""Rows that are held a column at a time, and so can be written a column at a time."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class ColumnRows:
    """NumPy arrays of one length, by name. A blank is NaN, an empty text or a masked value."""

    arrays: Mapping[str, Any]

    def __iter__(self) -> Iterator[dict[str, Any]]:
        for cells in zip(*map(_cells, self.arrays.values()), strict=True):
            yield dict(zip(self.arrays, cells, strict=True))


def _cells(array: Any) -> list[Any]:
    if array.dtype.kind == "f":
        return [None if value != value else value for value in array.tolist()]
    return array.tolist()
