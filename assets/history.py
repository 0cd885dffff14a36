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
_sources: dict[Source, bool] = {}


def supply(source: Source, *, in_service: bool = True) -> None:
    """`in_service`: its events took place on the structure, so a retirement cannot precede them."""
    _sources[source] = in_service


def of(asset: Asset) -> list[Event]:
    """Newest first."""
    events = (event for source in _sources for event in source(asset))
    return sorted(events, key=lambda event: event.moment, reverse=True)


def last_in_service(asset: Asset) -> Event | None:
    """The latest event that shows the asset to have been in service."""
    sources = (source for source, in_service in _sources.items() if in_service)
    events = (event for source in sources for event in source(asset))
    return max(events, key=lambda event: event.moment, default=None)
