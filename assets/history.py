"""An asset's timeline. The register and each later app supply their own events."""

import datetime as dt
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from django.utils import timezone

from assets.maps import Mark
from assets.models import Asset


@dataclass(frozen=True)
class Event:
    date: dt.date  # or an aware datetime, which orders the events of one day
    text: str
    url: str = ""
    mark: Mark | None = None
    by: str = ""
    year_only: bool = False  # the day and the month are not known

    @property
    def moment(self) -> dt.datetime:
        if isinstance(self.date, dt.datetime):
            return timezone.localtime(self.date)
        return dt.datetime.combine(self.date, dt.time.min, timezone.get_current_timezone())

    @property
    def day(self) -> str:
        """In ISO 8601, as exactly as it is known."""
        return str(self.date.year) if self.year_only else self.moment.date().isoformat()


Source = Callable[[Asset], Iterable[Event]]
_sources: list[Source] = []


def supply(source: Source) -> None:
    _sources.append(source)


def of(asset: Asset) -> list[Event]:
    """Newest first."""
    events = (event for source in _sources for event in source(asset))
    return sorted(events, key=lambda event: event.moment, reverse=True)
