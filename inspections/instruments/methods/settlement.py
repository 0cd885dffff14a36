"""Settlement of a point from its levels. Positive is sinking, and negative is rising."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date

from inspections.instruments.methods.trend import fall_per_year, settled


@dataclass(frozen=True)
class Settlement:
    total_mm: float  # from the first level to the latest
    rate_mm_per_year: float  # by least squares through all the levels

    @property
    def is_sinking(self) -> bool:
        return self.rate_mm_per_year > 0 and self.total_mm >= 0


def settlement(elevations_m: Mapping[date, float]) -> Settlement | None:
    """The elevations must be on one datum. None with fewer than two dates."""
    rate = fall_per_year({day: 1000 * metres for day, metres in elevations_m.items()})
    if rate is None:
        return None
    first, latest = elevations_m[min(elevations_m)], elevations_m[max(elevations_m)]
    return Settlement(settled(1000 * (first - latest)), rate)
