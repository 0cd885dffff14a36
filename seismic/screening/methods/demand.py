"""The earthquake that a bridge must withstand, and the capacity that is set against it.

Source: Freeway Bureau retrofit feasibility study (2004), §5.3, ch. 7 and ch. 21. All in g.
"""

import numpy as np
from numpy.typing import ArrayLike

from seismic.methods._data import Floats
from seismic.screening.methods.facts import Range, Rules, read

RULES: Rules = read("checks")["demand"]


def return_period_years(life_years: ArrayLike) -> Floats:
    """Of the earthquake that has one chance in ten of being exceeded within this life."""
    return 1 / (1 - np.power(0.9, np.divide(1, life_years)))


def remaining_life_pga(pga_475: ArrayLike, life_years: ArrayLike, exponent: float) -> Floats:
    """a = a475·(Tr/475)^k."""
    return np.multiply(pga_475, (return_period_years(life_years) / 475) ** exponent)


def demand_pga(zone_pga: ArrayLike, life_years: ArrayLike, rules: Rules = RULES) -> Range:
    """Z·I for the remaining life, over the range of k. A capacity is set against the high end.

    It is rounded to 0.001 g, so that 50 years (a return period of 475.06) give just Z·I.
    """
    design = np.multiply(zone_pga, rules["importance_factor"])
    exponents = (rules["least_exponent"], rules["greatest_exponent"])
    ends = [remaining_life_pga(design, life_years, k) for k in exponents]
    return Range(*np.maximum(np.round(np.sort(ends, axis=0), 3), 0.001))


def collapse_pga(yield_multiple: ArrayLike, ductility_factor: ArrayLike) -> Floats:
    """Ac = 0.1g·αy·Fu."""
    return np.round(0.1 * np.multiply(yield_multiple, ductility_factor), 9)


def margin(collapse: ArrayLike, capacity_ratio: ArrayLike, demand: ArrayLike) -> Floats:
    """The lesser of Ac over the demand and the engineer's own ratio. Below 1 is deficient."""
    return np.fmin(np.round(np.divide(collapse, demand), 9), capacity_ratio)
