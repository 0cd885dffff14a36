"""The bare problem: each item starts in one year or in none, and every cap holds.

Money is whole cents here, so that whether something fits is never a matter of rounding.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]
NEVER = -1  # the start of what is not funded


@dataclass(frozen=True, eq=False)
class Usage:
    """What each option takes from each cap. Option `item × years + start` is one column."""

    matrix: Any  # sparse, by column. Its first rows are the years' whole caps.
    price_levels: Floats  # (years,)

    @property
    def years(self) -> int:
        return len(self.price_levels)

    @cached_property
    def lists(self) -> tuple[list[int], list[int], list[int]]:
        """One option at a time, lists are many times quicker than arrays."""
        return self.matrix.indptr.tolist(), self.matrix.indices.tolist(), self.matrix.data.tolist()

    def of(self, starts: Ints) -> Ints:
        items = np.flatnonzero(starts != NEVER)
        return self.matrix[:, items * self.years + starts[items]].sum(axis=1)

    def excess(self, caps: Ints) -> Ints:
        """How far each option alone would pass the cap that it passes most, (n, years)."""
        over = self.matrix.copy()
        over.data = np.maximum(over.data - caps[over.indices], 0)
        return over.max(axis=0).toarray().reshape(-1, self.years)

    def lacking(self, items: Ints, starts: Ints, caps: Ints) -> Ints:
        """The money to add for each option of these items, if all others stay: (items, years).

        It is what the tightest cap lacks in each year of the work, summed over those years.
        """
        years, left = self.years, caps - self.of(starts)
        options = self.matrix[:, (items[:, None] * years + np.arange(years)).ravel()]
        own = self.matrix[:, np.repeat(items * years + np.maximum(starts[items], 0), years)]
        own.data *= np.repeat(np.repeat(starts[items] != NEVER, years), np.diff(own.indptr))
        more = (options - own).tocsr()
        room = np.repeat(left, np.diff(more.indptr))
        more.data = np.where(more.data > 0, np.maximum(more.data - room, 0), 0)
        tightest = more[:years]
        for first in range(years, len(caps), years):
            tightest = tightest.maximum(more[first : first + years])
        return tightest.sum(axis=0).reshape(-1, years)


@dataclass(frozen=True, eq=False)
class Knapsack:
    values: Floats  # (n, years): −inf where the item may not start then
    required: Flags  # (n,)
    usage: Usage
    caps: Ints

    def worth(self, starts: Ints) -> float:
        items = np.flatnonzero(starts != NEVER)
        return float(self.values[items, starts[items]].sum())

    def holds(self, starts: Ints) -> bool:
        funded = starts[self.required] != NEVER
        return bool(funded.all() and (self.usage.of(starts) <= self.caps).all())

    def fitting(self) -> "Knapsack":
        """Without the options that would not fit even alone."""
        too_large = self.usage.excess(self.caps) > 0
        return replace(self, values=np.where(too_large, -np.inf, self.values))

    def part(self, items: Ints, starts: Ints) -> "Knapsack":
        """The choice among some items, while the others stay as `starts` has them."""
        years, others = self.usage.years, starts.copy()
        others[items] = NEVER
        columns = (items[:, None] * years + np.arange(years)).ravel()
        usage = Usage(self.usage.matrix[:, columns], self.usage.price_levels)
        left = self.caps - self.usage.of(others)
        return Knapsack(self.values[items], self.required[items], usage, left)


@dataclass(frozen=True, eq=False)
class Found:
    """What one method came to."""

    starts: Ints | None = None
    bound: float = np.inf  # proven, on the worth of any plan


class Packing:
    """Items placed one by one, and the room that they leave."""

    def __init__(self, usage: Usage, caps: Ints, starts: Ints | None = None) -> None:
        self._usage = usage
        if starts is None:
            starts = np.full(usage.matrix.shape[1] // usage.years, NEVER)
        self._starts: list[int] = starts.tolist()
        self._left: list[int] = (caps - usage.of(starts)).tolist()

    @property
    def starts(self) -> Ints:
        return np.array(self._starts, np.int64)

    @property
    def left(self) -> Ints:
        return np.array(self._left, np.int64)

    def place(self, item: int, years: Iterable[int]) -> bool:
        """Start an item in the first of these years that has room. With none, it stays as it is."""
        was = self._starts[item]
        self._take(item, was, -1)
        start = next((year for year in years if self._fits(item, year)), NEVER)
        self._starts[item] = was if start == NEVER else start
        self._take(item, self._starts[item], 1)
        return start != NEVER

    def _fits(self, item: int, year: int) -> bool:
        ends, rows, amounts = self._usage.lists
        option = item * self._usage.years + year
        for at in range(ends[option], ends[option + 1]):
            if amounts[at] > self._left[rows[at]]:
                return False
        return True

    def _take(self, item: int, year: int, sign: int) -> None:
        if year != NEVER:
            ends, rows, amounts = self._usage.lists
            option = item * self._usage.years + year
            for at in range(ends[option], ends[option + 1]):
                self._left[rows[at]] -= sign * amounts[at]
