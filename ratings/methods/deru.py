"""The condition index (CI) and priority index (PI) of D.E.R.&U., from 0 (worst) to 100.

The formulas are common practice in Taiwan. No source at hand confirms them: they are provisional.
"""

from bisect import bisect_right
from collections.abc import Sequence
from statistics import fmean

from ratings.methods._data import read

_DATA = read("deru")
EXPONENT: float = _DATA["exponent"]
BANDS: tuple[float, ...] = tuple(_DATA["bands"])
EXTENTS_PCT: tuple[float, ...] = tuple(_DATA["extents_pct"])


def component_score(d: int, e: int = 0, r: int = 0, exponent: float = EXPONENT) -> float:
    """`100 − 100·D·E·R^a / (16·4^a)`. D = 1 is sound, and an undetermined R = 0 counts as 4.

    D = 0 (no such item) and E = 0 (not seen) have no score: leave them out.
    """
    if d == 1:
        return 100.0
    if not (2 <= d <= 4 and 1 <= e <= 4 and 0 <= r <= 4):
        raise ValueError(f"D{d} E{e} R{r} has no score")
    return 100 - 100 * d * e * ((r or 4) / 4) ** exponent / 16


def item_scores(scores: Sequence[float], bands: Sequence[float] = BANDS) -> tuple[float, float]:
    """An item's score for CI and for PI, from its components' scores.

    The first is their mean. The second is the mean of those below the first band that has any.
    """
    mean, lowest = sum(scores) / len(scores), min(scores)
    for limit in bands:
        if lowest < limit:
            return mean, fmean([score for score in scores if score < limit])
    return mean, mean


def weighted_index(scores: Sequence[float], weights: Sequence[float]) -> float | None:
    """CI or PI, from the items' scores for it. None with no items."""
    return fmean(scores, weights) if scores else None


def extent(share_pct: float) -> int:
    """E for the share of a component that a defect covers."""
    return 1 + bisect_right(EXTENTS_PCT, share_pct)
