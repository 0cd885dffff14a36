"""The stock by grade, today and at the ends of past years. Schemes are never merged."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from django.db.models import Count
from django.utils import timezone

from core.tables.cells import Label
from ratings.schemes import SCHEMES, in_force
from ratings.schemes.base import Scheme

YEARS = 5
_LEVELS = (4, 3, 2, 1)
_HEIGHT, _PITCH = 100, 48  # of the chart's tallest column, and from one column to the next
_ROOM_FOR_A_FIGURE = 13


class Share(NamedTuple):
    level: int
    name: Label
    assets: int


class Block(NamedTuple):
    """One colour of one column. Its place is in the chart's units."""

    share: Share
    top: int
    height: int

    @property
    def baseline(self) -> int | None:
        return self.top + self.height // 2 + 4 if self.height >= _ROOM_FOR_A_FIGURE else None


class Column(NamedTuple):
    year: int | None  # None: today
    left: int
    blocks: list[Block]


@dataclass(frozen=True)
class Grades:
    scheme: Scheme
    by_year: dict[int | None, Counter[int]]  # in order of time, and so today (None) is last

    @property
    def total(self) -> int:
        return self.by_year[None].total()

    @property
    def today(self) -> list[Share]:
        return self._shares(self.by_year[None])

    @property
    def trend(self) -> list[Column]:
        """Stacked counts, with the worst at the bottom. Empty if there is only today."""
        tallest = max(counts.total() for counts in self.by_year.values())
        first_left = (YEARS + 1 - len(self.by_year)) * _PITCH
        columns = [
            Column(year, first_left + place * _PITCH, list(self._blocks(counts, tallest)))
            for place, (year, counts) in enumerate(self.by_year.items())
        ]
        return columns if len(columns) > 1 else []

    def _shares(self, counts: Counter[int]) -> list[Share]:
        return [Share(level, self.scheme.level_name(level), counts[level]) for level in _LEVELS]

    def _blocks(self, counts: Counter[int], tallest: int) -> Iterator[Block]:
        top = _HEIGHT + 2 * len(_LEVELS)
        for share in self._shares(counts):
            if share.assets:
                height = max(2, round(_HEIGHT * share.assets / tallest))  # one asset still shows
                top -= height
                yield Block(share, top, height)


def of_stock(conditions: Any, periods: Any, scheme: str) -> tuple[Sequence[Grades], int]:
    """For each scheme in use, or for the one named; and how many assets any of those grades."""
    today: dict[str, Counter[int]] = {}
    graded = 0
    for *_where, name, level, is_worst, count in _counted(conditions, "condition_counts"):
        today.setdefault(name, Counter())[level] += count
        graded += count * (name == scheme if scheme else is_worst)
    past = _past(periods)
    grades = [
        Grades(in_force(name), {**past.get(name, {}), None: today[name]})
        for name in SCHEMES
        if name in today and scheme in ("", name)
    ]
    return grades, graded


def _past(periods: Any) -> dict[str, dict[int | None, Counter[int]]]:
    this_year = timezone.localdate().year
    found: dict[str, dict[int | None, Counter[int]]] = {}
    listed = _counted(periods, "grade_period_counts")
    for year in range(this_year - YEARS, this_year):
        for _site, _kind, scheme, level, first, last, count in listed:
            if first <= year <= last:
                found.setdefault(scheme, {}).setdefault(year, Counter())[level] += count
    return found


def _counted(rows: Any, index: str) -> list[tuple]:
    """By every column of the index, so that nothing need be sorted."""
    [fields] = (each.fields for each in rows.model._meta.indexes if each.name == index)
    return list(rows.order_by().values_list(*fields).annotate(count=Count("*")))
