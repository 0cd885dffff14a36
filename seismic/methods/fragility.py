"""Lognormal fragility curves, whatever family their medians come from."""

import numpy as np
from numpy.typing import ArrayLike

from seismic.methods._data import Floats

STATES = ("slight", "moderate", "extensive", "complete")
_BLOCK = 16_384  # rows that stay in the processor's cache through all the steps


def exceedance(demand_g: Floats, medians_g: Floats, beta: ArrayLike) -> Floats:
    """P(state or worse) = Φ(ln(demand/median)/β). Demand is (n,); medians and result are (n, 4).

    Curves can cross, so each is capped at the one before it.
    """
    from scipy.special import ndtr  # here, so that importing these methods is quick

    chances = np.empty((len(demand_g), len(STATES)))
    medians, betas = (np.broadcast_to(each, chances.shape).T for each in (medians_g, beta))
    with np.errstate(divide="ignore"):  # no shaking: ln 0 = −∞, and Φ of that is 0
        for start in range(0, len(demand_g), _BLOCK):
            rows = slice(start, start + _BLOCK)
            block = np.divide(demand_g[rows], medians[:, rows], order="C")
            np.log(block, out=block)
            block /= betas[:, rows]
            for state in range(1, len(STATES)):
                np.minimum(block[state], block[state - 1], out=block[state])
            # Φ branches on its argument, and is quicker with a structure's like values together.
            chances[rows] = block.T
            ndtr(chances[rows], out=chances[rows])
    return chances


def state_shares(exceedance: Floats) -> Floats:
    """The chance of ending in each state, (n, 4). What is left of 1 is no damage."""
    shares = exceedance.copy(order="K")
    shares[:, :-1] -= exceedance[:, 1:]
    return np.maximum(shares, 0, out=shares)  # rounding can leave −10⁻¹⁷ where curves meet


def either(first: Floats, second: Floats) -> Floats:
    """The exceedance from two independent causes."""
    return first + second - first * second


def skew_and_arching(skew_deg: Floats, spans: Floats, a: Floats, b: Floats) -> Floats:
    """√cos(skew) × K3D, which multiplies every median but the slight one.

    K3D = 1 + a/(spans − b), and 1 for one span or an unknown (NaN) number of them.
    """
    arching = np.divide(a, spans - b, out=np.zeros(len(spans)), where=spans > 1)
    return np.sqrt(np.cos(np.radians(skew_deg))) * (1 + arching)
