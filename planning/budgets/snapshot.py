"""A solution's candidates and lines, each stored as one columnar value.

Amounts are cents, with −1 for unknown. Years are calendar years, with 0 for none.
"""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from planning.budgets.models import Plan, Solution
from seismic import columnar

_WORDS = ".words"
_AT_ONCE = 5000


@dataclass(frozen=True, eq=False)
class Rows(Sequence[dict[str, Any]]):
    """Columns that read as rows. A row is built when it is asked for, so a page costs a page."""

    columns: columnar.Columns

    def __len__(self) -> int:
        return len(next(iter(self.columns.values())))

    def __getitem__(self, index: Any) -> Any:
        if not isinstance(index, slice):
            return {name: values[[index]].tolist()[0] for name, values in self.columns.items()}
        cells = zip(*(values[index].tolist() for values in self.columns.values()), strict=True)
        return [dict(zip(self.columns, row, strict=True)) for row in cells]

    def __iter__(self) -> Iterator[dict[str, Any]]:
        for start in range(0, len(self), _AT_ONCE):
            yield from self[start : start + _AT_ONCE]

    def where(self, chosen: NDArray[Any]) -> "Rows":
        return Rows({name: values[chosen] for name, values in self.columns.items()})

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
    return Rows({name: values[own["owner"]] for name, values in owners.items()} | own)


def _read(plan: Plan, *names: str) -> list[Rows]:
    """In one query, so that a solve that finishes meanwhile cannot give parts of two results."""
    return [_unpack(each) for each in Solution.objects.values_list(*names).get(plan=plan)]


def _unpack(content: bytes) -> Rows:
    columns = columnar.unpack(content)
    for name in [name for name in columns if name + _WORDS in columns]:
        words = np.array(json.loads(columns.pop(name + _WORDS).tobytes()), object)
        columns[name] = words[columns[name]]
    return Rows(columns)
