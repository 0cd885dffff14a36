from typing import Any

from django.db.models import DateField, Func


class AddMonths(Func):
    """A date plus calendar months. A day that the month lacks becomes its last day."""

    arity = 2
    output_field = DateField()

    def as_postgresql(self, compiler: Any, connection: Any, **extra: Any) -> Any:
        template = "(%(expressions)s))::date"
        return self.as_sql(
            compiler, connection, template=template, arg_joiner=" + make_interval(months => "
        )

    def as_sqlite(self, compiler: Any, connection: Any, **extra: Any) -> Any:
        # SQLite lets 31 January run on into March. The inner SELECT works each argument out once.
        template = (
            "(SELECT MIN(date(day, months || ' months'),"
            " date(day, 'start of month', (months + 1) || ' months', '-1 day'))"
            " FROM (SELECT %(expressions)s AS months))"
        )
        return self.as_sql(compiler, connection, template=template, arg_joiner=" AS day, ")
