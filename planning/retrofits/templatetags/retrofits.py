from typing import Any

from django import template

from core.figures import figure
from planning.retrofits.choices import FACTOR_LABELS, LINE_LABELS
from planning.retrofits.methods.sensitivity import Variation

register = template.Library()


@register.filter
def fixed(number: float | None, places: int) -> str:
    return "—" if number is None else f"{number:z,.{places}f}".replace("-", "−")


@register.filter
def line_label(name: str) -> Any:
    return LINE_LABELS[name]


@register.filter
def factor_label(name: str) -> Any:
    return FACTOR_LABELS[name]


@register.filter
def setting(variation: Variation) -> str:
    """What the factor was set to."""
    if variation.factor == "horizon":
        return str(variation.value)
    sign = "+" if variation.factor != "discount" and variation.value > 0 else ""
    return f"{sign}{figure(variation.value * 100)}%".replace("-", "−")
