"""Calendar months. A day that a month lacks becomes its last day."""

from datetime import date, timedelta
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

_DAY = np.timedelta64(1, "D")


def add_months(days: NDArray[np.datetime64], months: ArrayLike) -> NDArray[np.datetime64]:
    """NaT stays NaT."""
    month = days.astype("datetime64[M]")
    later = month + np.asarray(months)
    return np.minimum(later + (days - month), later + 1 - _DAY)


def first_not_due_before(day: date, months: int) -> date:
    """The earliest date that, with the months added, is not before `day`."""
    back: Any = add_months(np.array(day, "datetime64[D]"), -months).item()
    return back if back.day == day.day else back + timedelta(1)
