"""The magnitude of the earthquake that an assignment follows, which only a later app knows."""

from collections.abc import Callable, Mapping
from typing import Any

#: Given a queryset of assignments: magnitudes by the assignment's id.
Source = Callable[[Any], Mapping[int, float]]

_sources: list[Source] = []


def add(source: Source) -> None:
    _sources.append(source)


def of(assignments: Any) -> dict[int, float]:
    return {pk: found for source in _sources for pk, found in source(assignments).items()}
