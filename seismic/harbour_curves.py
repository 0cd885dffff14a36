"""Fragility of harbour structures, which the app that checks them supplies to a loss run."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from django.db.models import QuerySet

from assets.models import Asset


@dataclass(frozen=True)
class HarbourCurves:
    #: What they rest on: `section`, `analysis` (an engineer's own) or `coefficient`.
    basis: str
    #: The site's PGA in g at which it first reaches grades II, III and IV. Infinite for a grade
    #: that its check never reaches, and 0 for one that it has with no earthquake.
    medians_g: Sequence[float]
    #: The same once it is strengthened to just meet its class. None where that is not known.
    retrofitted_g: Sequence[float] | None = None


#: Given the harbour assets of a run, the curves of those that have any, by id.
Source = Callable[[QuerySet[Asset]], Mapping[int, HarbourCurves]]
_sources: list[Source] = []


def supply(source: Source) -> None:
    _sources.append(source)


def of(assets: QuerySet[Asset]) -> dict[int, HarbourCurves]:
    return {pk: curves for source in _sources for pk, curves in source(assets).items()}
