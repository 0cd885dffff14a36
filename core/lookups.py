"""Two questions that the ORM asks slowly of a long table."""

from collections.abc import Collection
from typing import Any

import orjson
from django.db import connection
from django.db.models import BigIntegerField, Expression, Model, QuerySet

from core.arrays import AsList


class Ids(Expression):
    """For `__in`: any number of ids as one parameter, where a list takes one for each."""

    output_field = BigIntegerField()

    def __init__(self, ids: Collection[int]) -> None:
        super().__init__()
        self._json = orjson.dumps(sorted(ids)).decode()

    def as_sql(self, compiler: Any, connection: Any) -> Any:
        return "(SELECT value FROM json_each(%s))", [self._json]

    def as_postgresql(self, compiler: Any, connection: Any) -> Any:
        return "(SELECT unnest(%s::bigint[]))", [f"{{{self._json[1:-1]}}}"]


def ids_of(rows: QuerySet) -> list[int]:
    """In no order."""
    return list(rows.order_by().aggregate(ids=AsList("pk"))["ids"])


def distinct_values(model: type[Model], name: str) -> list[Any]:
    """Of an indexed column with few values. It steps from each to the next, and reads no others."""
    field: Any = model._meta.get_field(name)
    table, column = map(connection.ops.quote_name, (model._meta.db_table, field.column))
    with connection.cursor() as cursor:
        cursor.execute(
            f"WITH RECURSIVE steps (step) AS (SELECT min({column}) FROM {table} UNION ALL "
            f"SELECT (SELECT min({column}) FROM {table} WHERE {column} > step) "
            "FROM steps WHERE step IS NOT NULL) SELECT step FROM steps WHERE step IS NOT NULL"
        )
        return [value for (value,) in cursor.fetchall()]
