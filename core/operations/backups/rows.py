"""A table's rows as JSON Lines that mean the same to SQLite and to PostgreSQL, and back."""

from collections.abc import Callable, Iterable, Iterator
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import partial
from math import isfinite
from typing import Any
from uuid import UUID

import orjson
from django.db import DEFAULT_DB_ALIAS, connections, models
from django.db.models.functions import Cast
from django.utils.dateparse import parse_duration
from django.utils.duration import duration_iso_string

Row = list[Any]
# The types that JSON lacks are written as text. Each is read back by one of these.
_READERS: dict[str, Callable[[str], Any]] = {
    "BinaryField": lambda text: bytes.fromhex(text.removeprefix("\\x")),
    "DateField": date.fromisoformat,
    "DateTimeField": datetime.fromisoformat,
    "DecimalField": Decimal,
    "DurationField": parse_duration,
    "TimeField": time.fromisoformat,
    "UUIDField": UUID,
}
_COPY_ESCAPES = str.maketrans({"\\": "\\\\", "\t": "\\t", "\n": "\\n", "\r": "\\r"})


def fields_of(model: type[models.Model]) -> dict[str, models.Field]:
    """By column. A generated column is the database's to fill."""
    return {f.column: f for f in model._meta.local_fields if f.column and not f.generated}


def lines(model: type[models.Model], alias: str) -> Iterator[bytes]:
    """Each row as an array in the order of `fields_of`, with few in memory at a time."""
    fields = list(fields_of(model).values())
    kinds = [_kind(field) for field in fields]
    # JSON is kept as its text, so that its null stays apart from the database's.
    columns = [
        Cast(field.attname, models.TextField()) if kind == "JSONField" else field.attname
        for field, kind in zip(fields, kinds, strict=True)
    ]
    floats = [position for position, kind in enumerate(kinds) if kind == "FloatField"]
    rows: models.QuerySet = models.QuerySet(model, using=alias).order_by(model._meta.pk.attname)
    for stored in rows.values_list(*columns).iterator(1 if "BinaryField" in kinds else 500):
        row = list(stored)
        for position in floats:
            if row[position] is not None and not isfinite(row[position]):
                row[position] = str(row[position])  # or it would be written as null
        yield orjson.dumps(row, default=_as_text, option=orjson.OPT_APPEND_NEWLINE)


def insert(model: type[models.Model], columns: list[str], source: Iterable[bytes]) -> int:
    """Store what `lines` gave. Return the number of rows."""
    connection = connections[DEFAULT_DB_ALIAS]
    quote, rows = connection.ops.quote_name, map(orjson.loads, source)
    target = f"{quote(model._meta.db_table)} ({', '.join(map(quote, columns))})"
    with connection.cursor() as cursor, connection.wrap_database_errors:
        if connection.vendor == "postgresql":
            cursor.cursor.copy_expert(f"COPY {target} FROM STDIN", _CopyText(rows))
        else:
            fields = [fields_of(model)[column] for column in columns]
            statement = f"INSERT INTO {target} VALUES ({', '.join(['%s'] * len(columns))})"
            cursor.cursor.executemany(statement, _for_sqlite(fields, rows))
        return cursor.rowcount


def last_id(model: type[models.Model], alias: str) -> int | None:
    if (sequence := _sequence(model, alias)) is None:
        return None
    with connections[alias].cursor() as cursor:
        if connections[alias].vendor == "postgresql":
            cursor.execute(
                "SELECT pg_sequence_last_value(pg_get_serial_sequence(%s, %s)::regclass)", sequence
            )
        else:
            cursor.execute("SELECT max(seq) FROM sqlite_sequence WHERE name = %s", sequence[:1])
        return cursor.fetchone()[0]


def continue_ids(model: type[models.Model], after: int | None) -> None:
    """Make the next id higher than `after`, and than any in the table."""
    if (sequence := _sequence(model, DEFAULT_DB_ALIAS)) is None:
        return
    highest = models.QuerySet(model).aggregate(highest=models.Max("pk"))["highest"]
    if not (last := max(after or 0, highest or 0)):
        return
    with connections[DEFAULT_DB_ALIAS].cursor() as cursor:
        if cursor.db.vendor == "postgresql":
            cursor.execute("SELECT setval(pg_get_serial_sequence(%s, %s), %s)", [*sequence, last])
        else:
            cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", sequence[:1])
            cursor.execute("INSERT INTO sqlite_sequence VALUES (%s, %s)", [sequence[0], last])


def _sequence(model: type[models.Model], alias: str) -> list[str] | None:
    """The table and column by which the database knows a model's sequence, if it has one."""
    if (field := model._meta.auto_field) is None:
        return None
    connection, table = connections[alias], model._meta.db_table
    quoted = connection.ops.quote_name(table) if connection.vendor == "postgresql" else table
    return [quoted, str(field.column)]


def _kind(field: Any) -> str:
    return _kind(field.target_field) if field.is_relation else field.get_internal_type()


def _as_text(value: object) -> str:
    match value:
        case Decimal():
            return f"{value:f}"
        case bytes() | memoryview():
            return f"\\x{value.hex()}"
        case timedelta():
            return duration_iso_string(value)
    raise TypeError(f"A backup cannot hold a {type(value).__name__}")


def _for_sqlite(fields: list[models.Field], rows: Iterable[Row]) -> Iterator[Row]:
    connection = connections[DEFAULT_DB_ALIAS]

    def prepared(field: models.Field, read: Callable[[str], Any], text: str) -> Any:
        return field.get_db_prep_save(read(text), connection)

    converters: list[tuple[int, Callable[[Any], Any]]] = []
    for position, field in enumerate(fields):
        if (kind := _kind(field)) == "FloatField":
            converters.append((position, float))
        elif kind in _READERS:
            converters.append((position, partial(prepared, field, _READERS[kind])))
    for row in rows:
        for position, convert in converters:
            if row[position] is not None:
                row[position] = convert(row[position])
        yield row


class _CopyText:
    """Rows as a file in the text format of PostgreSQL's COPY, which reads every type's text."""

    def __init__(self, rows: Iterator[Row]) -> None:
        self._rows = rows

    def read(self, size: int) -> str:
        text = ""
        while len(text) < size and (row := next(self._rows, None)):
            values = ("\\N" if each is None else str(each).translate(_COPY_ESCAPES) for each in row)
            text += "\t".join(values) + "\n"
        return text
