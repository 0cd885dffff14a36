"""Calendar months, in Python and in a form that a database compares quickly."""

from calendar import monthrange
from datetime import date, timedelta
from typing import Any

from django.db.models import Func, IntegerField


def add_months(day: date, months: int) -> date:
    """A day that the month lacks becomes its last day."""
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    return date(year, month + 1, min(day.day, monthrange(year, month + 1)[1]))


def first_not_due_before(day: date, months: int) -> date:
    """The earliest date that, with the months added, is not before `day`."""
    back = add_months(day, -months)
    return back if back.day == day.day else back + timedelta(1)


def day_key(day: date) -> int:
    """A number that sorts as dates do, and to which a month always adds 32."""
    return (day.year * 12 + day.month) * 32 + day.day


class DayKey(Func):
    """`day_key` of a date. SQLite's own date arithmetic is several times slower."""

    arity = 1
    output_field = IntegerField()

    def as_postgresql(self, compiler: Any, connection: Any, **extra: Any) -> Any:
        parts = (f"date_part('{part}', {{0}})" for part in ("year", "month", "day"))
        return self._of(compiler, "((({} * 12 + {}) * 32 + {})::integer)".format(*parts))

    def as_sqlite(self, compiler: Any, connection: Any, **extra: Any) -> Any:
        template = "((substr({0}, 1, 4) * 12 + substr({0}, 6, 2)) * 32 + substr({0}, 9))"
        return self._of(compiler, template)

    def _of(self, compiler: Any, template: str) -> tuple[str, tuple]:
        day, parameters = compiler.compile(self.get_source_expressions()[0])
        return template.format(day), tuple(parameters) * 3
