"""Many rows of a model as NumPy arrays, one to a field."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import orjson
from django.db.models import Aggregate, QuerySet, TextField
from numpy.typing import NDArray


class AsList(Aggregate):
    """A whole column, sent as one text, which is read much faster than a cell at a time.

    Its values are as JSON has them. Those of one query are all in the same order.
    """

    function = "json_group_array"
    output_field = TextField()

    def as_postgresql(self, compiler: Any, connection: Any) -> Any:
        sql, values = self.as_sql(compiler, connection, function="json_agg")
        return f"({sql})::text", values

    def get_db_converters(self, connection: Any) -> list[Any]:
        return [lambda text, *_: orjson.loads(text or "[]")]


def read(rows: QuerySet, names: Sequence[str]) -> dict[str, NDArray[Any]]:
    """In no order, but all in the same one. A field that can be null gives floats, with NaN."""
    listed = rows.order_by().aggregate(**{f"all_{name}": AsList(name) for name in names})
    return {
        name: _array(values, _type_of(rows.model._meta.get_field(name)))
        for name, values in zip(names, listed.values(), strict=True)
    }


def _type_of(field: Any) -> Any:
    types = {"CharField": np.str_, "BooleanField": np.bool_, "FloatField": np.float64}
    return np.float64 if field.null else types.get(field.get_internal_type(), np.int64)


def _array(values: list[Any], dtype: Any) -> NDArray[Any]:
    if values and values[0] == values[-1] and values.count(values[0]) == len(values):
        return np.array(values[:1], dtype).repeat(len(values))  # a fact that nobody has entered
    return np.array(values, dtype)
