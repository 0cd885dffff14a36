"""How a report writes dates, figures and grades."""

from collections.abc import Iterable
from datetime import date, datetime

from django.utils import timezone

from core.documents.blocks import Badge, Cell, Number
from core.tables.notation import ROC_OFFSET
from core.text import in_language
from ratings.schemes.base import Grade

UNKNOWN = "—"


def day(when: date) -> str:
    """In Chinese, with the year of the Republic, by which Taiwan's offices file."""
    if when.year <= ROC_OFFSET:
        return when.isoformat()
    return in_language({"en": f"{when}", "zh": f"{when}（民國 {when.year - ROC_OFFSET} 年）"})


def moment(when: datetime) -> str:
    local = timezone.localtime(when)
    return f"{day(local.date())} {local:%H:%M}"


def listed(items: Iterable[object]) -> str:
    return in_language({"en": ", ", "zh": "、"}).join(map(str, items))


def sentences(*texts: object) -> str:
    return in_language({"en": " ", "zh": ""}).join(str(text) for text in texts if text)


def phrases(*texts: object) -> str:
    return " · ".join(str(text) for text in texts if text)


def badge(grade: Grade) -> Badge:
    return Badge(grade.mark, grade.level)


def measure(value: float | None, places: int | None = None) -> Cell:
    return None if value is None else Number(value, places)


def score(value: float | None) -> Cell:
    return UNKNOWN if value is None else Number(value, 1)


def share(value: float | None) -> Cell:
    """All but one of many is not rounded up to all."""
    if value is None:
        return UNKNOWN
    return Number(value if value == 1 else min(value, 0.999), 1, percent=True)
