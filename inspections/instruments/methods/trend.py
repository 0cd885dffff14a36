"""How a quantity that is measured on several days changes."""

from calendar import isleap
from collections.abc import Mapping
from datetime import date
from statistics import linear_regression

DAYS_A_YEAR = 365.25
_PLACES = 9  # finer than any instrument, so that no change comes out as exactly 0


def fall_per_year(values: Mapping[date, float]) -> float | None:
    """The least-squares rate at which the values go down. None with fewer than two dates."""
    if len(values) < 2:
        return None
    first = min(values)
    years = [years_between(first, day) for day in values]
    return settled(-linear_regression(years, list(values.values())).slope)


def years_between(earlier: date, later: date) -> float:
    return (later - earlier).days / DAYS_A_YEAR


def as_year(day: date) -> float:
    """2 July 2014 is 2014.5."""
    return day.year + (day.timetuple().tm_yday - 1) / (365 + isleap(day.year))


def settled(value: float) -> float:
    """Without the dust of floating-point arithmetic, and never -0."""
    return round(value, _PLACES) + 0.0
