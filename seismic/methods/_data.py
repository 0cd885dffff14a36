from collections.abc import Mapping
from dataclasses import fields, replace
from functools import cache
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from core import datafiles

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]
Words = NDArray[np.str_]
#: The content of a data file, or of several by their names.
Table = Mapping[str, Any]
_Arrays = TypeVar("_Arrays", bound=Any)


@cache
def read(name: str) -> dict[str, Any]:
    return datafiles.read("seismic", name)


def take(arrays: _Arrays, rows: Ints | slice) -> _Arrays:
    """Some rows of a dataclass of arrays."""
    return replace(arrays, **{f.name: getattr(arrays, f.name)[rows] for f in fields(arrays)})
