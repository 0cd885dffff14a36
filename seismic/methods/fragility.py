"""Lognormal fragility curves, whatever family their medians come from."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from seismic.methods._data import Floats

STATES = ("slight", "moderate", "extensive", "complete")


def exceedance(demand_g: Floats, medians_g: Floats, beta: ArrayLike) -> Floats:
    """P(state or worse) = Φ(ln(demand/median)/β). Demand is (n,); medians and result are (n, 4).

    Curves can cross, so each is capped at the one before it.
    """
    with np.errstate(divide="ignore"):  # no shaking: ln 0 = −∞, and Φ of that is 0
        chance = ndtr(np.log(demand_g[:, None] / medians_g) / beta)
    return np.minimum.accumulate(chance, axis=1)


def state_shares(exceedance: Floats) -> Floats:
    """The chance of ending in each state, (n, 4). What is left of 1 is no damage."""
    shares = exceedance.copy()
    shares[:, :-1] -= exceedance[:, 1:]
    return shares
