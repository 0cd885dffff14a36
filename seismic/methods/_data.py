import tomllib
from collections.abc import Mapping
from dataclasses import fields, replace
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]
Words = NDArray[np.str_]
#: The content of a data file, or of several by their names.
Table = Mapping[str, Any]
_Arrays = TypeVar("_Arrays", bound=Any)


@cache
def read(name: str) -> dict[str, Any]:
    return tomllib.loads((Path(__file__).parents[1] / "data" / f"{name}.toml").read_text("utf-8"))


def take(arrays: _Arrays, rows: Ints | slice) -> _Arrays:
    """Some rows of a dataclass of arrays."""
    return replace(arrays, **{f.name: getattr(arrays, f.name)[rows] for f in fields(arrays)})
