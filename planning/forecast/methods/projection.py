"""The condition of a stock of members in years to come, and what repairs do to it."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from planning.forecast.methods.members import SOUND
from ratings.methods.deterioration import WORST, shares

Ints = NDArray[np.int64]
_YEARS = 10_000  # a grade and a year make one number, which orders them by the grade first
_STATES = (WORST + 1) * _YEARS


class Cohorts(NamedTuple):
    """Members that share a rate and were last known in one grade in one year. Each is (n,)."""

    rate: Ints  # a place among the rates
    grade: Ints
    year: Ints
    members: Ints


class Defects(NamedTuple):
    """Open defects, each of shape (n,). Those of one member have the same `member`."""

    id: Ints
    member: Ints
    rate: Ints
    grade: Ints
    year: Ints  # last seen
    members: Ints  # more than 1 for a defect that was counted on unnumbered members


def project(cohorts: Cohorts, p: NDArray[Any], years: Sequence[int]) -> NDArray[np.float64]:
    """The expected members in each grade at the end of each year, (years, 4), with no work."""
    elapsed = np.maximum(np.subtract.outer(np.asarray(years), cohorts.year), 0)
    return np.einsum("c,ycg->yg", cohorts.members, shares(p[cohorts.rate], elapsed, cohorts.grade))


def repaired(
    defects: Defects, repair_years: Ints, p: NDArray[Any], years: Sequence[int]
) -> NDArray[np.float64]:
    """What repairs add to `project`, (years, 4). A repair year of 0 is never.

    A member takes the grade of its worst remaining defect. With none left it is sound, and starts
    to deteriorate again.
    """
    # Each member's defects from the last repaired to the first, so that the running worst is the
    # member's state just before each repair, and the row above has its state just after.
    order = np.lexsort((-np.where(repair_years > 0, repair_years, _YEARS), defects.member))
    rows, when = Defects(*(column[order] for column in defects)), repair_years[order]
    before = (
        np.maximum.accumulate(rows.member * _STATES + rows.grade * _YEARS + rows.year) % _STATES
    )
    is_last = np.diff(rows.member, prepend=-1) != 0
    after = np.where(is_last, SOUND * _YEARS + when, np.roll(before, 1))

    change = np.zeros((len(years), WORST))
    for year in np.unique(when[when > 0]):
        now = when == year
        moved = project(_cohorts(rows, after, now), p, years)
        moved -= project(_cohorts(rows, before, now), p, years)
        change += moved * (np.asarray(years) >= year)[:, None]
    return change


def _cohorts(rows: Defects, states: Ints, chosen: NDArray[np.bool_]) -> Cohorts:
    kinds, of_row = np.unique((rows.rate * _STATES + states)[chosen], return_inverse=True)
    members = np.bincount(of_row, rows.members[chosen]).astype(np.int64)
    return Cohorts(kinds // _STATES, kinds % _STATES // _YEARS, kinds % _YEARS, members)
