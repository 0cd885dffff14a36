from collections.abc import Iterable
from math import floor

from django import template
from django.utils.translation import pgettext

from seismic.screening import choices

register = template.Library()
_COLOURS = {"at_once": 4, "soon": 2, "routine": 1}


@register.filter
def label(value: str, of: str) -> str:
    """A value's words, in the set of choices that is named."""
    return getattr(choices, of)(value).label


@register.filter
def colour(level: str) -> int:
    return _COLOURS[level]


@register.filter
def listed(things: Iterable[object]) -> str:
    return pgettext("between items", ", ").join(map(str, things))


@register.filter
def ratio(value: float) -> str:
    """Rounded down, so that what falls short of 1 never reads as 1.00."""
    return f"{floor(round(value * 100, 6)) / 100:.2f}"


@register.simple_tag
def span(low: float, high: float, places: int = 1) -> str:
    """One figure, or the range of one that rests on unknown items."""
    ends = dict.fromkeys(f"{end:.{places}f}" for end in (low, high))
    return "–".join(ends)
