"""Ground motion in g, after Jean (2001) with the Freeway Bureau's (2004) site factors."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from seismic.methods._data import Floats, Table, read

PARAMETERS = read("shaking")
GROUNDS = ("firm", "medium", "soft", "basin")  # in the order in which they amplify


@dataclass(frozen=True)
class Shaking:
    """Peak ground acceleration, and spectral acceleration at 0.3 s and 1.0 s: shape (n,), in g."""

    pga: Floats
    sa03: Floats
    sa10: Floats


def on_firm_ground(magnitude: float, distance_km: ArrayLike, table: Table = PARAMETERS) -> Shaking:
    """For a local magnitude, at distances R = √(map distance² + depth²)."""

    def motion(a0: float, a: float, b: float, c: float, d: float) -> Floats:
        reach_km = np.asarray(distance_km, float) + b * np.exp(c * magnitude)
        return a0 * np.exp(a * magnitude) * reach_km**-d

    return Shaking(**{name: motion(*row) for name, row in table["attenuation"].items()})


def on_site(firm: Shaking, ground: ArrayLike, table: Table = PARAMETERS) -> Shaking:
    """With the factor of each site's ground, which is one of `GROUNDS`."""
    is_on = {name: np.asarray(ground) == name for name in GROUNDS}
    if not np.any(list(is_on.values()), axis=0).all():
        raise ValueError(f"ground must be one of {GROUNDS}")

    def amplified(name: str) -> Floats:
        factors, motion = table["site_factors"][name], getattr(firm, name)
        factor = np.ones(np.broadcast(motion, is_on["firm"]).shape)
        for each in GROUNDS[1:]:
            if is_on[each].any():
                np.copyto(
                    factor, np.interp(motion, factors["at"], factors[each]), where=is_on[each]
                )
        return motion * factor

    return Shaking(amplified("pga"), amplified("sa03"), amplified("sa10"))
