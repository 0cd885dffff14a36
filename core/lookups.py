"""Two questions that the ORM asks slowly of a long table."""

from collections.abc import Collection
from typing import Any

import orjson
from django.db import connection
from django.db.models import F, Lookup, Model, Q, QuerySet

from core.arrays import AsList


class _Among(Lookup):
    """Its right side is a JSON list."""

    prepare_rhs = False

    def as_sql(self, compiler: Any, connection: Any) -> Any:
        column, values = self.process_lhs(compiler, connection)
        return f"{column} IN (SELECT value FROM json_each(%s))", [*values, self.rhs]

    def as_postgresql(self, compiler: Any, connection: Any) -> Any:
        column, values = self.process_lhs(compiler, connection)
        return f"{column} = ANY(%s::bigint[])", [*values, f"{{{self.rhs[1:-1]}}}"]


def among(field: str, ids: Collection[int]) -> Q:
    """Like `__in`, but any number of ids are one parameter."""
    return Q(_Among(F(field), orjson.dumps(sorted(ids)).decode())) if ids else Q(pk__in=())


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
