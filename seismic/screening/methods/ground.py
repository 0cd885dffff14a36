"""The period of the ground. Source: Freeway Bureau retrofit feasibility study (2004)."""

import re

import numpy as np
from numpy.typing import ArrayLike

_NUMBER = r"\s*([0-9]{1,4}(?:\.[0-9]{1,4})?)\s*"
_THICKEST_M, _VELOCITIES = 500, (30, 4000)


def period_s(thickness_m: ArrayLike, shear_velocity_m_s: ArrayLike) -> float:
    """TG = 4·Σ H/Vs, over the layers above the bedrock."""
    return float(4 * np.sum(np.divide(thickness_m, shear_velocity_m_s)))


def read_layers(text: str) -> list[tuple[float, float]]:
    """`4@150+8@220` is 4 m at 150 m/s over 8 m at 220 m/s. A ValueError has the part at fault."""
    layers = []
    for part in re.split("[+;]", text):
        match = re.fullmatch(f"{_NUMBER}@{_NUMBER}", part)
        thickness, velocity = map(float, match.groups()) if match else (0, 0)
        if not (0 < thickness <= _THICKEST_M and _VELOCITIES[0] <= velocity <= _VELOCITIES[1]):
            raise ValueError(part.strip() or text)
        layers.append((thickness, velocity))
    return layers
