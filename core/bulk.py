"""Making, checking and storing many records of one model.

Django handles each cell on its own, through a dozen calls, which was most of the time of a load.
These work a column at a time and deal with each distinct value once. They send no signals.
"""

import gc
import json
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cache
from io import BytesIO
from itertools import chain
from operator import itemgetter
from types import NoneType
from typing import Any, TypeVar

from django.core.exceptions import ValidationError
from django.db import DEFAULT_DB_ALIAS, connections, models
from django.db.models.base import ModelState

Values = Mapping[str, Any]  # by a field's `attname`: `site_id`, and not `site`
_Record = TypeVar("_Record", bound=models.Model)
_Columns = Mapping[str, Sequence[Any]]  # by the name in the database
_ESCAPES = {"\\": r"\\", "\t": r"\t", "\n": r"\n", "\r": r"\r"}
_ESCAPED = re.compile(r"[\\\t\n\r]")
_CELLS_A_STATEMENT = 30_000  # SQLite takes 32,766
_WORTH_COPYING = 200  # rows
# Equal decimals may differ in their digits, and a dictionary is no key.
_PLAIN = (str, int, float)
_SENT_AS_THEY_ARE = (
    (models.CharField | models.TextField, str),
    (models.IntegerField | models.ForeignKey, int),
    (models.FloatField, float),
    (models.BooleanField, bool),
)


@contextmanager
def no_cycle_collection() -> Iterator[None]:
    """For work that makes a million objects, which the collector would search in vain."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def new(model: type[_Record], **values: Any) -> _Record:
    """`model(**values)`, for values that are not other records."""
    fixed, made = _defaults(model)
    row = fixed | values
    for name, make in made:
        if name not in values:
            row[name] = make()
    if len(row) > len(fixed):
        raise TypeError(f"{model.__name__} has no {row.keys() - fixed.keys()}")
    record = model.__new__(model)  # as unpickling does
    record.__dict__ = row
    record._state = ModelState()
    return record


class FieldChecker:
    """`clean_fields` for the named fields of many records. A value that has passed is known."""

    def __init__(self, model: type[models.Model]) -> None:
        self._fields: dict[str, Any] = {field.name: field for field in model._meta.concrete_fields}
        self._passed: dict[str, dict[Any, Any]] = {name: {} for name in self._fields}

    def __call__(self, record: models.Model, names: Iterable[str]) -> None:
        errors = {}
        for name in names:
            value, passed = getattr(record, name), self._passed[name]
            may_be_known = isinstance(value, _PLAIN)
            if may_be_known and type(passed.get(value)) is type(value):  # as 1 == 1.0 == True
                continue
            field = self._fields[name]
            if field.blank and value in field.empty_values:
                continue
            try:
                cleaned = field.clean(value, record)
            except ValidationError as error:
                errors[name] = error.error_list
            else:
                setattr(record, name, cleaned)
                if may_be_known and cleaned == value:
                    passed[value] = cleaned
        if errors:
            raise ValidationError({name: errors[name] for name in self._fields if name in errors})


def insert(records: Sequence[models.Model]) -> None:
    """Store new records and give them their ids, as `bulk_create` does. Call in a transaction."""
    if not records:
        return
    model = type(records[0])
    for field in model._meta.concrete_fields:
        if field.is_relation:
            _take_ids(field, records)
    key = model._meta.pk.attname
    keyless = [row for row in map(vars, records) if row[key] is None]
    insert_values(model, [row for row in map(vars, records) if row[key] is not None])
    for row, pk in zip(keyless, insert_values(model, keyless), strict=True):
        row[key] = pk
    for record in records:
        record._state.adding, record._state.db = False, DEFAULT_DB_ALIAS


def insert_values(model: type[models.Model], rows: Sequence[Values]) -> list[Any]:
    """Store rows that all name the same fields, with no record made. Return their ids."""
    if not rows:
        return []
    columns = {}
    for field in _stored_fields(model):
        if field.attname in rows[0]:
            cells = [*map(itemgetter(field.attname), rows)]
        elif callable(field.default) and field.has_default():
            cells = [field.default() for _row in rows]
        else:
            cells = [field.get_default()] * len(rows)
        if cells.count(None) < len(cells):
            columns[field.column] = _prepared(field, cells)
    connection = connections[DEFAULT_DB_ALIAS]
    step = _CELLS_A_STATEMENT // len(columns)
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql" and len(rows) >= _WORTH_COPYING:
            return _copy(cursor, model._meta, columns, len(rows))
        batches = (
            {name: cells[at : at + step] for name, cells in columns.items()}
            for at in range(0, len(rows), step)
        )
        return [pk for batch in batches for pk in _insert(cursor, model._meta, batch)]


def update(model: type[models.Model], rows: Iterable[tuple[Values, Values]]) -> int:
    """For each pair, set the first values where the second hold. Return how many rows that was."""
    alike = defaultdict(list)
    for values, where in rows:
        alike[tuple(values), tuple(where)].append((*values.values(), *where.values()))
    connection, found = connections[DEFAULT_DB_ALIAS], 0
    quoted = connection.ops.quote_name
    fields = {field.attname: field for field in _stored_fields(model)}
    for (names, conditions), lines in alike.items():
        named = [fields[name] for name in (*names, *conditions)]
        equal = [f"{quoted(field.column)} = %s" for field in named]
        columns = map(_prepared, named, zip(*lines, strict=True))
        with connection.cursor() as cursor:
            cursor.executemany(
                f"UPDATE {quoted(model._meta.db_table)} SET {', '.join(equal[: len(names)])} "
                f"WHERE {' AND '.join(equal[len(names) :])}",
                [*zip(*columns, strict=True)],
            )
            found += cursor.rowcount
    return found


@cache
def _defaults(model: type[models.Model]) -> tuple[dict[str, Any], list[tuple[str, Callable]]]:
    """Every field in order, with its default; and those whose default is made anew each time."""
    fields: Any = model._meta.concrete_fields
    made = [(f.attname, f.default) for f in fields if f.has_default() and callable(f.default)]
    return {f.attname: None if f.attname in dict(made) else f.get_default() for f in fields}, made


def _stored_fields(model: Any) -> list[Any]:
    return [field for field in model._meta.concrete_fields if not field.generated]


def _insert(cursor: Any, table: Any, columns: _Columns) -> list[Any]:
    quoted, rows = cursor.db.ops.quote_name, [*zip(*columns.values(), strict=True)]
    places = f"({','.join(['%s'] * len(columns))})"
    cursor.execute(
        f"INSERT INTO {quoted(table.db_table)} ({', '.join(map(quoted, columns))}) "
        f"VALUES {','.join([places] * len(rows))} RETURNING {quoted(table.pk.column)}",
        [*chain.from_iterable(rows)],
    )
    return [pk for (pk,) in cursor.fetchall()]


def _copy(cursor: Any, table: Any, columns: _Columns, count: int) -> list[Any]:
    """PostgreSQL's quick way. It returns no ids, so they are drawn first."""
    quoted, key = cursor.db.ops.quote_name, table.pk.column
    if key not in columns:
        cursor.execute(
            "SELECT array_agg(nextval(name)) "
            "FROM CAST(pg_get_serial_sequence(%s, %s) AS regclass) name, generate_series(1, %s)",
            [quoted(table.db_table), key, count],
        )
        columns = {key: cursor.fetchone()[0], **columns}
    lines = map("\t".join, zip(*map(_for_copy, columns.values()), strict=True))
    with cursor.db.wrap_database_errors:
        cursor.copy_expert(
            f"COPY {quoted(table.db_table)} ({', '.join(map(quoted, columns))}) FROM STDIN",
            BytesIO("\n".join([*lines, ""]).encode()),
            2**20,
        )
    return list(columns[key])


def _for_copy(cells: Sequence[Any]) -> Iterator[str]:
    texts = {cell: str(cell) for cell in set(cells)}
    if _ESCAPED.search("".join(texts.values())):
        texts = {c: _ESCAPED.sub(lambda m: _ESCAPES[m[0]], text) for c, text in texts.items()}
    return map((texts | {None: r"\N"}).__getitem__, cells)


def _take_ids(field: Any, records: Sequence[models.Model]) -> None:
    """A record may point to one that has been stored only since."""
    for record in records:
        own = vars(record)
        if own[field.attname] is None and (other := field.get_cached_value(record, None)):
            if other.pk is None:
                raise ValueError(f"{field} points to a record that is not stored.")
            own[field.attname] = other.pk


def _prepared(field: Any, cells: Sequence[Any]) -> Sequence[Any]:
    """A column as the database driver takes it."""
    if isinstance(field, models.JSONField):
        encode = (field.encoder or json.JSONEncoder)().encode
        return [None if cell is None else encode(cell) for cell in cells]
    plain = {NoneType, *(held for kind, held in _SENT_AS_THEY_ARE if isinstance(field, kind))}
    if set(map(type, cells)) <= plain:
        return cells
    connection = connections[DEFAULT_DB_ALIAS]
    prepared = {value: field.get_db_prep_save(value, connection) for value in set(cells)}
    return [*map(prepared.__getitem__, cells)]
