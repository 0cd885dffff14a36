"""Rows that are held a column at a time, and so can be written a column at a time."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any

from core.tables.cells import CellType, Code, Column

_BLOCK = 4096  # rows: few enough to stay in the processor's cache
_PLAIN_TEXTS = re.compile(r"(\0(?![-=+@＝＋－＠'\s])[^\0,\"\r\n]*)*+")  # each after a NUL

Spelling = Callable[[Column, Any], bytes]


@dataclass(frozen=True)
class ColumnRows:
    """NumPy arrays of one length, by name. A blank is NaN, an empty text or a masked value."""

    arrays: Mapping[str, Any]

    def __iter__(self) -> Iterator[dict[str, Any]]:
        for cells in zip(*map(_cells, self.arrays.values()), strict=True):
            yield dict(zip(self.arrays, cells, strict=True))

    def csv(self, columns: Sequence[Column], spelled: Spelling, line_end: str) -> Iterator[bytes]:
        """The lines, a block at a time. `spelled` gives any cell but a float."""
        for start in range(0, len(self.arrays[columns[0].name]), _BLOCK):
            block = [(each, self.arrays[each.name][start : start + _BLOCK]) for each in columns]
            parts = []
            for are_floats, run in groupby(block, lambda pair: pair[1].dtype.kind == "f"):
                if are_floats:
                    parts.append(_figures([array for _column, array in run]))
                else:
                    parts += [_texts(column, array, spelled) for column, array in run]
            yield line_end.encode().join([*map(b",".join, zip(*parts, strict=True)), b""])


def _cells(array: Any) -> list[Any]:
    if array.dtype.kind == "f":
        return [None if value != value else value for value in array.tolist()]
    return array.tolist()


def _figures(arrays: Sequence[Any]) -> list[bytes]:
    """Each row of these columns, with commas between, in digits that read back exactly."""
    import numpy as np
    import orjson

    listed = orjson.dumps(np.column_stack(arrays).copy(), option=orjson.OPT_SERIALIZE_NUMPY)
    return listed[2:-2].translate(None, b"nul").split(b"],[")  # NaN is null


def _texts(column: Column, array: Any, spelled: Spelling) -> list[bytes]:
    if array.dtype.kind in "Ub" and not hasattr(array, "mask") and (array == array[0]).all():
        return [spelled(column, array[0].item())] * len(array)
    values = array.tolist()
    if array.dtype.kind == "U" and type(column.type) in (CellType, Code):
        joined = "\0" + "\0".join(values)
        if _PLAIN_TEXTS.fullmatch(joined) and joined.count("\0") == len(values):
            return joined.encode().split(b"\0")[1:]
    cells = {value: spelled(column, value) for value in set(values)}
    return list(map(cells.__getitem__, values))
