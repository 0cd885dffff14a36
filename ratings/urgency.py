"""The four classes in which all schemes meet, most urgent first."""

from datetime import date, timedelta
from functools import lru_cache

from django.db.models import TextChoices
from django.utils.translation import gettext_lazy as _


class Urgency(TextChoices):
    EMERGENCY = "emergency", _("Emergency")
    # No class, but the lack of one (U = 0). It may prove an emergency, so it is listed next.
    UNDETERMINED = "undetermined", _("For an engineer to judge")
    ONE_YEAR = "one_year", _("Within 1 year")
    THREE_YEARS = "three_years", _("Within 3 years")
    ROUTINE = "routine", _("Routine upkeep")


DEADLINE_CLASSES = tuple(each for each in Urgency if each != Urgency.UNDETERMINED)
_YEARS_ALLOWED: dict[str, int] = {Urgency.EMERGENCY: 0, Urgency.ONE_YEAR: 1, Urgency.THREE_YEARS: 3}


@lru_cache(maxsize=16_384)
def due_date(urgency: str, found_on: date) -> date | None:
    """When a repair falls due. Routine upkeep has no deadline."""
    if urgency not in _YEARS_ALLOWED:
        return None
    month_start = found_on.replace(year=found_on.year + _YEARS_ALLOWED[urgency], day=1)
    return month_start + timedelta(days=found_on.day - 1)  # 29 February becomes 1 March
