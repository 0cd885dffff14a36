"""Deterioration as a Markov chain: four grades, each passing to the next with yearly chance p.

Grades are 1 (sound) to 4 (worst), and the worst is never left. In t years a member so takes a
binomial number of steps, until it reaches the worst.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

WORST = 4
_DROP = 1.920729  # of the log-likelihood at the ends of a 95% interval: half of χ² with 1 degree
_TINY = 1e-12


class Passage(NamedTuple):
    """What became of a member with no repair. With only its age known, it began at grade 1."""

    before: int
    after: int
    years: float


@dataclass(frozen=True)
class Estimate:
    p: float
    #: The 95% likelihood interval, which takes members as independent. None: p is only assumed.
    low: float | None = None
    high: float | None = None
    observations: int = 0
    worsened: int = 0


@dataclass(frozen=True)
class Enough:
    """How much it takes for a group to have a rate of its own."""

    observations: int = 30
    worsened: int = 5

    def __call__(self, estimate: Estimate | None) -> bool:
        return estimate is not None and (
            estimate.observations >= self.observations and estimate.worsened >= self.worsened
        )


def shares(p: ArrayLike, years: ArrayLike, grade: ArrayLike = 1) -> NDArray[np.float64]:
    """The share in each grade, (..., 4), of members that were in `grade` so many whole years ago.

    The three arguments are broadcast together.
    """
    chance, t, start = np.broadcast_arrays(np.asarray(p, float), years, grade)
    if not ((chance >= 0) & (chance <= 1) & (t >= 0) & (t % 1 == 0)).all():
        raise ValueError("p must be from 0 to 1, and years a whole number from 0.")
    if not np.isin(start, range(1, WORST + 1)).all():
        raise ValueError(f"Grades are from 1 to {WORST}.")
    result, ways = np.zeros((*t.shape, WORST)), np.ones(t.shape)
    for steps in range(WORST - 1):
        exactly = ways * chance**steps * (1 - chance) ** np.maximum(t - steps, 0)
        ends_in = (start + steps)[..., None] == np.arange(1, WORST)
        result[..., :-1] += ends_in * exactly[..., None]
        ways = ways * np.maximum(t - steps, 0) / (steps + 1)
    result[..., -1] = np.maximum(1 - result.sum(axis=-1), 0)
    return result


def fit(passages: Mapping[Passage, int]) -> Estimate | None:
    """The most likely p, given how many members made each passage. None: they say nothing of it.

    A member that got better must have been repaired, and one in the worst grade cannot get worse:
    both are left out. Years need not be whole. The chain takes at most a step a year, so a faster
    fall counts as that.
    """
    from scipy.optimize import brentq, minimize_scalar

    rows = [
        (*each, count)
        for each, count in passages.items()
        if each.before <= each.after and each.before < WORST and each.years > 0 and count
    ]
    if not rows:
        return None
    before, after, years, counts = np.array(rows, float).T
    steps = after - before
    likelihood = _log_likelihood(steps, np.maximum(years - steps, 0), after == WORST, counts)
    # Over ln p, so that a rare step is found as precisely as a common one.
    best = minimize_scalar(
        lambda log_p: -likelihood(np.exp(log_p)),
        bounds=np.log([_TINY, 1 - _TINY]),
        options={"xatol": 1e-10},
    )
    p, level = float(np.exp(best.x)), -best.fun - _DROP

    def end(limit: float) -> float:
        if likelihood(limit) >= level:
            return float(round(limit))
        return brentq(lambda each: likelihood(each) - level, p, limit)

    worsened = int(counts[steps > 0].sum())
    return Estimate(p if worsened else 0.0, end(_TINY), end(1 - _TINY), int(counts.sum()), worsened)


def pooled(own: Estimate | None, wider: Estimate, enough: Enough) -> Estimate:
    """A group's own estimate if it has enough behind it, or else that of the wider group.

    Many members of which few got worse do say something: the wider rate is then held within the
    group's own interval, so that it neither contradicts them nor falls to zero.
    """
    if own is None or own.observations < enough.observations:
        return wider
    if enough(own):
        return own
    p = min(max(wider.p, own.low or 0), own.high or 1)
    return wider if p == wider.p else replace(own, p=p)


def _log_likelihood(
    steps: NDArray[np.float64],
    stays: NDArray[np.float64],
    at_worst: NDArray[np.bool_],
    counts: NDArray[np.float64],
) -> Callable[[float], float]:
    """Without its constant. To end in the worst grade is to take at least that many steps."""
    from scipy.special import betainc

    taken, stayed = (each[~at_worst] @ counts[~at_worst] for each in (steps, stays))

    def of(p: float) -> float:
        at_least = betainc(steps[at_worst], stays[at_worst] + 1, p)
        return taken * np.log(p) + stayed * np.log1p(-p) + np.log(at_least) @ counts[at_worst]

    return of
