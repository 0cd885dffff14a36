"""Medians of fragility: the PGAs in g at which grades II, III and IV are first reached."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import cache
from itertools import pairwise
from math import inf, sqrt

from seismic.ground.methods.movement import regression
from seismic.ground.methods.spectrum import KhRule, Level, Spectrum, seismic_coefficient
from seismic.wharves.methods import acceptance
from seismic.wharves.methods.pier import Pier
from seismic.wharves.methods.response import Site, responses
from seismic.wharves.methods.structure import Structure

Medians = tuple[float, ...]
_GRADES = (2, 3, 4)
_RUNGS_G = (0.001, 0.05, 0.1, 0.14, 0.2, 0.28, 0.4, 0.56, 0.8, 1.1, 1.6, 2.5, 5.0)
_WITHIN = 1.001


def of_structure(structure: Structure, site: Site) -> Medians:
    """The spectrum keeps the shape of level II. With none, a pier is put on its plateau."""
    corner_s = structure.period_s if isinstance(structure, Pier) else 1.0
    shape = site.spectra.get(Level.II) or Spectrum(1.0, corner_s)

    def grade_at(pga: float) -> int:
        factor = pga / shape.pga
        spectrum = replace(shape, ss=shape.ss * factor, sd1=shape.sd1 * factor)
        found = responses(structure, site, spectrum, site.liquefaction(pga))
        return max(each.loss_grade for each in found)

    return _first_reached(grade_at)


@cache
def of_coefficient(kt: float, wall: str) -> Medians:
    """Of a `gravity` or `sheet_pile` wall of which only the design coefficient is known.

    With no height, it is graded by the regression for d/H, and on a gravity wall's limits.
    """

    def grade_at(pga: float) -> int:
        if pga < kt:
            return 1
        found = regression(wall, kt / seismic_coefficient(pga, KhRule.CUBE_ROOT))
        return acceptance.movement_grade("gravity", found.movement_pct.mean, 1.0)

    return _first_reached(grade_at)


def agreeing_with(medians: Medians, analysed: Iterable[tuple[float, int]]) -> Medians:
    """Moved to agree with an engineer's grade at each PGA.

    The grades that were not reached rise together, and so stay as far apart as they were.
    """
    for pga, grade in sorted(analysed):
        reached, beyond = medians[: grade - 1], medians[grade - 1 :]
        factor = pga / beyond[0] if beyond and 0 < beyond[0] < pga else 1.0
        medians = (*(min(at, pga) for at in reached), *(max(at * factor, pga) for at in beyond))
    return medians


def reached_by(medians: Medians, analysed: Iterable[tuple[float, int]]) -> Medians:
    """Lowered, so that each of these grades is reached by its PGA. None is raised."""
    for pga, grade in analysed:
        medians = (*(min(at, pga) for at in medians[: grade - 1]), *medians[grade - 1 :])
    return medians


def strengthened(medians: Medians, importance: str, pgas: Mapping[Level, float]) -> Medians | None:
    """Raised just enough that it keeps each required grade up to that level's PGA."""
    asked = {level: acceptance.requirement(importance, level) for level in Level if importance}
    wanted = [(pgas.get(level), each.grade) for level, each in asked.items() if each]
    known = [(pga, grade) for pga, grade in wanted if pga]
    if not known or len(known) < len(wanted):
        return None
    if not medians[0]:  # no factor lifts a structure that fails unshaken
        return None
    factor = max(1.0, *(pga / medians[grade - 1] for pga, grade in known))
    return tuple(each * factor for each in medians)


def _first_reached(grade_at: Callable[[float], int]) -> Medians:
    """It climbs from below, as soil that liquefies in steps may let a grade fall back."""
    grade_at = cache(grade_at)

    def search(grade: int) -> float:
        if grade_at(_RUNGS_G[0]) >= grade:
            return 0.0
        reaching = (rungs for rungs in pairwise(_RUNGS_G) if grade_at(rungs[1]) >= grade)
        low, high = next(reaching, (inf, inf))
        while high > low * _WITHIN:
            middle = sqrt(low * high)
            low, high = (low, middle) if grade_at(middle) >= grade else (middle, high)
        return sqrt(low * high)

    return tuple(map(search, _GRADES))
