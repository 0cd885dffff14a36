"""An asset's grades through the years."""

from collections.abc import Iterable
from datetime import MAXYEAR
from itertools import groupby, pairwise
from typing import NamedTuple


class Period(NamedTuple):
    level: int
    first_year: int
    last_year: int


def periods(levels: Iterable[tuple[int, int]]) -> list[Period]:
    """From (year, level) pairs in order of time. A year's last stands until another replaces it."""
    at_year_end = dict(levels)
    firsts = [next(years) for _level, years in groupby(at_year_end, at_year_end.get)]
    return [Period(at_year_end[a], a, b - 1) for a, b in pairwise([*firsts, MAXYEAR + 1])]
