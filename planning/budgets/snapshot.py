"""A solution's candidates and lines, each stored as one columnar value.

Amounts are cents, with −1 for unknown. Years are calendar years, with 0 for none.
"""

import json
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from planning.budgets.models import Plan, Solution
from seismic import columnar

_WORDS = ".words"
_AT_ONCE = 5000
_Reader = Callable[[NDArray[Any]], NDArray[Any]]  # a column's values at some places


class _Columns(Mapping[str, NDArray[Any]]):
    """Of some rows. A column is copied out only when it is asked for."""

    def __init__(self, readers: Mapping[str, _Reader], places: NDArray[Any]) -> None:
        self.readers, self.places = readers, places
        self._copied: columnar.Columns = {}

    def __getitem__(self, name: str) -> NDArray[Any]:
        if name not in self._copied:
            self._copied[name] = self.readers[name](self.places)
        return self._copied[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self.readers)

    def __len__(self) -> int:
        return len(self.readers)


@dataclass(frozen=True, eq=False)
class Rows(Sequence[dict[str, Any]]):
    """Columns that read as rows. A row is built when it is asked for, so a page costs a page."""

    columns: _Columns

    @classmethod
    def of(cls, columns: columnar.Columns) -> "Rows":
        readers = {name: values.__getitem__ for name, values in columns.items()}
        return cls(_Columns(readers, np.arange(len(columns["year"]))))

    def __len__(self) -> int:
        return len(self.columns.places)

    def __getitem__(self, index: Any) -> Any:
        if not isinstance(index, slice):
            return self.where(np.array([index]))[:][0]
        cells = zip(*(each.tolist() for each in self.where(index).columns.values()), strict=True)
        return [dict(zip(self.columns, row, strict=True)) for row in cells]

    def __iter__(self) -> Iterator[dict[str, Any]]:
        for start in range(0, len(self), _AT_ONCE):
            yield from self[start : start + _AT_ONCE]

    def where(self, chosen: NDArray[Any] | slice) -> "Rows":
        return Rows(_Columns(self.columns.readers, self.columns.places[chosen]))

    def among(self, name: str, values: Iterable[Any]) -> NDArray[np.bool_]:
        wanted = set(values)
        return np.fromiter((each in wanted for each in self.columns[name].tolist()), bool)


def pack(columns: Mapping[str, NDArray[Any]]) -> bytes:
    """A column of texts is an array of objects. It is kept as its different texts, and numbers."""
    plain = {}
    for name, values in columns.items():
        if values.dtype == object:
            numbers: dict[str, int] = {}
            plain[name] = np.array([numbers.setdefault(v, len(numbers)) for v in values], np.int32)
            plain[name + _WORDS] = np.frombuffer(json.dumps([*numbers]).encode(), np.uint8)
        else:
            plain[name] = values
    return columnar.pack(plain)


def candidates(plan: Plan) -> Rows:
    """Funded work by its year, then the unfunded; each worst first."""
    return _read(plan, "candidates")[0]


def lines(plan: Plan) -> Rows:
    """In the order of their candidates, with those columns of theirs that a line lacks."""
    own, owners = (each.columns for each in _read(plan, "lines", "candidates"))
    inherited = {name: _through(own["owner"], read) for name, read in owners.readers.items()}
    return Rows(_Columns({**inherited, **own.readers}, own.places))


def _read(plan: Plan, *names: str) -> list[Rows]:
    """All of one result, even if a solve finishes meanwhile."""
    solution = Solution.objects.values_list("pk", "solved_at").get(plan=plan)
    try:
        return [Rows(_Columns(*_unpacked(*solution, name))) for name in names]
    except Solution.DoesNotExist:
        return _read(plan, *names)


@lru_cache(maxsize=2)  # one plan's. A solution is replaced and never changed, so it stays true.
def _unpacked(
    pk: int, solved_at: datetime, name: str
) -> tuple[Mapping[str, _Reader], NDArray[Any]]:
    stored = Solution.objects.values_list(name, flat=True).get(pk=pk, solved_at=solved_at)
    return _readers(columnar.unpack(stored))


def _readers(columns: columnar.Columns) -> tuple[Mapping[str, _Reader], NDArray[Any]]:
    readers: dict[str, _Reader] = {}
    for name, values in columns.items():
        if name + _WORDS in columns:
            words = np.array(json.loads(columns[name + _WORDS].tobytes()), object)
            readers[name] = _through(values, words.__getitem__)
        elif not name.endswith(_WORDS):
            readers[name] = values.__getitem__
    return readers, np.arange(len(columns["year"]))


def _through(pointers: NDArray[Any], read: _Reader) -> _Reader:
    return lambda places: read(pointers[places])
