"""The points and factors of the MOTC sheets, and the limits of the other checks."""

from collections.abc import Iterator
from itertools import pairwise
from math import isclose

from django.core.exceptions import ValidationError
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from core import parameters
from core.figures import figure
from core.parameters import Group, Parameter, Values, number
from seismic.screening.choices import Sheet
from seismic.screening.methods import demand, motc, seats
from seismic.screening.methods.facts import Rules
from seismic.screening.wording import ITEMS, STEPS

_TOPIC = _("Earthquakes")


def _points() -> Iterator[Parameter]:
    for sheet, lines in motc.SHEETS.items():
        for line, item in lines.items():
            label = format_lazy("{} {}", line, ITEMS[item].label)
            provisional = line not in motc.DATA["confirmed"]
            yield Parameter(
                line, label, motc.RULES[line], number(0, 100), Sheet(sheet).label, provisional
            )


def _check_points(values: Values) -> None:
    for sheet, lines in motc.SHEETS.items():
        if not isclose(total := sum(values[line] for line in lines), 100):
            cause = _("The points of a sheet must add up to 100. “%(sheet)s” has %(total)s.")
            raise ValidationError(cause % {"sheet": Sheet(sheet).label, "total": figure(total)})


def _factors() -> Iterator[Parameter]:
    for item, steps in motc.DATA["steps"].items():
        for step, factor in steps.items():
            label = STEPS[item][step]
            yield Parameter(f"{item}_{step}", label, factor, number(0, 1), ITEMS[item].label)
    for key, label, field in (
        ("full_pier_height_m", _("Pier height (m)"), number(1, 400)),
        ("full_pier_height_ratio", _("Tallest over shortest pier"), number(1.01, 10)),
    ):
        yield Parameter(key, label, motc.RULES[key], field, _("The factor reaches 1 at"))


def _check_factors(values: Values) -> None:
    for item, steps in motc.DATA["steps"].items():
        for worse, better in pairwise(f"{item}_{step}" for step in steps):
            if values[better] > values[worse]:
                cause = _("A better state cannot have a higher factor than the one before it.")
                raise ValidationError({better: cause})


def _limits() -> Iterator[Parameter]:
    for key, label, field in (
        ("importance_factor", _("Importance factor I"), number(0.5, 2)),
        ("service_life_years", _("Remaining life where none is entered (years)"), number(1, 200)),
        ("least_exponent", _("Least exponent k"), number(0.1, 1)),
        ("greatest_exponent", _("Greatest exponent k"), number(0.1, 1)),
    ):
        yield Parameter(key, label, demand.RULES[key], field, _("Seismic demand"), False)
    section = _("A longer seat is advised")
    for key, label, field, provisional in (
        ("sharp_skew_deg", _("From this skew (°)"), number(1, 89), True),
        ("liquefiable_above", _("Above this liquefaction index"), number(0, 100), True),
        ("tall_pier_period_s", _("From this period of the piers (s)"), number(0.1, 20), False),
    ):
        yield Parameter(key, label, seats.RULES[key], field, section, provisional)


POINTS = parameters.register(
    Group(
        "seismic-screening-points",
        _TOPIC,
        _("Screening: points"),
        _("The points of each line of the three MOTC sheets. Each sheet adds up to 100."),
        [*_points()],
        _check_points,
    )
)
FACTORS = parameters.register(
    Group(
        "seismic-screening-factors",
        _TOPIC,
        _("Screening: factors"),
        _("An item of the MOTC sheets scores its points times its factor."),
        [*_factors()],
        _check_factors,
    )
)
LIMITS = parameters.register(
    Group(
        "seismic-screening-limits",
        _TOPIC,
        _("Screening: demand and seat length"),
        _("The demand is Z·I·(Tr/475)^k, with whichever exponent k gives the more."),
        [*_limits()],
    )
)


def in_force() -> Rules:
    return {**POINTS.values(), **FACTORS.values(), **LIMITS.values()}


def provisional() -> set[str]:
    """The keys whose values no source confirms, and no administrator has changed."""
    values = in_force()
    every = (each for group in (POINTS, FACTORS, LIMITS) for each in group.parameters)
    return {each.key for each in every if each.provisional and values[each.key] == each.shipped}
