"""The harbour index, from 0 (all severe) to 100 (all sound).

The harbour manual's own formula was not available, so this one is provisional.
"""

from collections.abc import Mapping, Sequence
from statistics import fmean

from ratings.methods._data import read

GRADES = read("harbour")["grades"]
SCORES: dict[str, float] = {grade: entry["score"] for grade, entry in GRADES.items()}


def type_score(grades: Sequence[str], scores: Mapping[str, float] = SCORES) -> float:
    """The mean score of a component type, given each member's worst open grade."""
    return fmean([scores[grade] for grade in grades])


def unit_index(scores: Sequence[float], weights: Sequence[float]) -> float | None:
    """The weighted mean of a unit's component types. None if it has none."""
    return fmean(scores, weights) if scores else None


def asset_index(indices: Sequence[float], lengths_m: Sequence[float | None]) -> float | None:
    """The mean of an asset's units by length; by equal weights if any length is unknown."""
    if not indices:
        return None
    known = [length for length in lengths_m if length]
    return fmean(indices, known if len(known) == len(indices) else None)
