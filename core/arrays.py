"""Many rows of a model as NumPy arrays, one to a field."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import orjson
from django.db.models import Aggregate, QuerySet, TextField
from numpy.typing import NDArray


class _AsJson(Aggregate):
    """A whole column as one text, which is read much faster than a cell at a time."""

    function = "json_group_array"
    output_field = TextField()

    def as_postgresql(self, compiler: Any, connection: Any) -> Any:
        sql, values = self.as_sql(compiler, connection, function="json_agg")
        return f"({sql})::text", values


class AsList(_AsJson):
    """The values as JSON has them. The lists of one query are all in the same order."""

    empty_result_set_value: Any = ()

    def get_db_converters(self, connection: Any) -> list[Any]:
        return [lambda text, *_: _parsed(text)]


def read(rows: QuerySet, names: Sequence[str]) -> dict[str, NDArray[Any]]:
    """In no order, but all in the same one. A field that can be null gives floats, with NaN."""
    listed = rows.order_by().aggregate(**{f"all_{name}": _AsJson(name) for name in names})
    return {  # parsed one at a time: as Python's objects they take much more memory
        name: _array(_parsed(text), _type_of(rows.model._meta.get_field(name)))
        for name, text in zip(names, listed.values(), strict=True)
    }


def _parsed(text: str | None) -> list[Any]:
    return orjson.loads(text or "[]")


def _type_of(field: Any) -> Any:
    types = {"CharField": np.str_, "BooleanField": np.bool_, "FloatField": np.float64}
    return np.float64 if field.null else types.get(field.get_internal_type(), np.int64)


def _array(values: list[Any], dtype: Any) -> NDArray[Any]:
    if values and values[0] == values[-1] and values.count(values[0]) == len(values):
        return np.array(values[:1], dtype).repeat(len(values))  # a fact that nobody has entered
    return np.array(values, dtype)
