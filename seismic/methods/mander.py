"""A bridge's own fragility from the size and the steel of its columns, by Mander's method."""

from dataclasses import dataclass
from math import pi

import numpy as np

from seismic.methods._data import Floats, read

PARAMETERS = read("mander")
_G = 9.81


@dataclass(frozen=True)
class Column:
    pier_type: str  # single_column or frame
    height_m: float
    diameter_m: float
    steel_ratio: float  # of the main bars
    axial_load_ratio: float
    fy_mpa: float
    fc_mpa: float

    @property
    def kp(self) -> float:
        """The base shear coefficient of a column as tall as it is wide."""
        steel = self.steel_ratio * self.fy_mpa / (self.axial_load_ratio * self.fc_mpa)
        return PARAMETERS["fixity"][self.pier_type] * 0.8 * (1 + 0.64 * steel)


def medians(column: Column, *, seismic: bool, k3d: float = 1) -> Floats:
    """Median Sa(1.0) in g of each damage state, (4,). The ground enters through the demand."""
    design = {
        k: np.array(v) for k, v in PARAMETERS["seismic" if seismic else "conventional"].items()
    }
    strength = design["strength"] / np.where(design["over_kp"], column.kp, 1)
    # Our reading: a column does not regain strength as its damage grows.
    capacity = np.minimum.accumulate(strength) * column.kp * column.diameter_m / column.height_m
    drift_m = design["drift"] * column.height_m
    long_period = 2 * pi * np.sqrt(capacity * drift_m / _G) * k3d * design["long"]
    return np.maximum(0.4 * capacity * design["short"], long_period)
