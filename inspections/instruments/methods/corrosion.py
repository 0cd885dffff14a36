"""Corrosion rate and remaining life of steel, from its thickness."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from math import floor

from inspections.instruments.methods._data import CORROSION
from inspections.instruments.methods.trend import as_year, fall_per_year, settled, years_between

TYPICAL_MM_PER_YEAR: Mapping[str, list[float]] = CORROSION["typical_mm_per_year"]
_LEAST_AGE = 1  # years: the year built is only known to within half of one


@dataclass(frozen=True)
class Corrosion:
    """Rates are in mm a year, and positive where the steel gets thinner. None is unknown."""

    measured_rate: float | None = None
    lifetime_rate: float | None = None
    rate: float | None = None  # the higher of the two, on which the remaining life rests
    below_required: bool | None = None
    remaining_years: float | None = None  # from the latest measurement
    end_year: int | None = None  # in which the required thickness is reached


def corrosion(
    measured_mm: Mapping[date, float],
    *,
    original_mm: float | None = None,
    required_mm: float | None = None,
    year_built: int | None = None,
) -> Corrosion:
    """Remaining life = (measured − required) / rate, which is general practice.

    Steel at or under its required thickness has no life left, whatever the rate. Where no loss
    shows, the life is unknown: a gauge that finds none does not prove that there is none.
    """
    day = max(measured_mm)
    latest = measured_mm[day]
    rates = fall_per_year(measured_mm), _lifetime_rate(latest, day, original_mm, year_built)
    rate = max((each for each in rates if each is not None), default=None)
    if required_mm is None:
        return Corrosion(*rates, rate)
    if latest <= required_mm:
        return Corrosion(*rates, rate, below_required=latest < required_mm, remaining_years=0)
    if rate is None or rate <= 0:
        return Corrosion(*rates, rate, below_required=False)
    years = settled((latest - required_mm) / rate)
    return Corrosion(*rates, rate, False, years, floor(as_year(day) + years))


def _lifetime_rate(
    measured_mm: float, day: date, original_mm: float | None, year_built: int | None
) -> float | None:
    if original_mm is None or year_built is None:
        return None
    age = years_between(date(year_built, 7, 1), day)
    return settled((original_mm - measured_mm) / age) if age >= _LEAST_AGE else None
