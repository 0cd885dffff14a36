"""The Japanese rank (1986), as the Freeway Bureau's retrofit feasibility study (2004) gives it."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from seismic.methods._data import Floats, Words


@dataclass(frozen=True)
class Rank:
    """A is vulnerable, then B and C. Where a factor is unknown, so is the rank: it is empty."""

    x: Floats
    y: Floats
    by_x: Words
    by_y: Words
    rank: Words  # the worse of the two


def rank(pa: ArrayLike, pb: ArrayLike, pc: ArrayLike, pd: ArrayLike) -> Rank:
    """From the engineer's four factors: X = PA·PB and Y = PC·PD."""
    x, y = np.round(np.array(np.broadcast_arrays(np.multiply(pa, pb), np.multiply(pc, pd))), 9)
    scale = np.where(np.equal(pc, 1), 1, 10)
    by_x, by_y = _rank(x, 60, 20), _rank(y, 10 * scale, 5 * scale)
    return Rank(x, y, by_x, by_y, np.where(by_x < by_y, by_x, by_y))


def _rank(value: Floats, for_a: ArrayLike, for_b: ArrayLike) -> Words:
    cases = [np.greater_equal(value, for_a), np.greater_equal(value, for_b), np.less(value, for_b)]
    return np.select(cases, np.array(["A", "B", "C"]), "")
