import tomllib
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]

SHIPPED = tomllib.loads((Path(__file__).parents[1] / "data" / "retrofit.toml").read_text("utf-8"))
