"""A run's figures as one value: an array to a column, in NumPy's .npz format."""

from collections.abc import Iterable, Mapping
from io import BytesIO
from typing import Any
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile

import numpy as np
from numpy.typing import NDArray

Columns = dict[str, NDArray[Any]]


def pack(columns: Mapping[str, NDArray[Any]]) -> bytes:
    content = BytesIO()
    with ZipFile(content, "w", compresslevel=1) as archive:
        for name, values in columns.items():
            archive.compression = ZIP_DEFLATED if _repeats(values) else ZIP_STORED
            with archive.open(f"{name}.npy", "w") as file:
                np.lib.format.write_array(file, values, allow_pickle=False)
    return content.getvalue()


def unpack(content: bytes | memoryview, names: Iterable[str] | None = None) -> Columns:
    """All the columns, or those of `names` that the run has."""
    with np.load(BytesIO(content)) as stored:
        return {name: stored[name] for name in names or stored if name in stored}


def _repeats(values: NDArray[Any]) -> bool:
    """Computed figures hardly shrink, and are slow to deflate."""
    sample = values[:: len(values) // 200 + 1]
    return values.dtype.kind != "f" or len(np.unique(sample)) < sample.size / 2
