from collections.abc import Iterable, Iterator
from typing import Any

from django import template

from planning.budgets import wording

register = template.Library()


@register.filter
def in_calendar(year: int, roc: bool) -> str:
    return str(wording.year_in(year, roc)) if year else "—"


@register.filter
def beside(these: Iterable[Any], those: Iterable[Any]) -> Iterator[tuple[Any, Any]]:
    return zip(these, those, strict=True)
