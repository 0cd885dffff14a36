import numpy as np
from numpy.typing import NDArray

from core import datafiles

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]

SHIPPED = datafiles.read("planning.retrofits", "retrofit")
