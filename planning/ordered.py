"""Which work order a defect is in. `planning.orders` knows, and supplies the answer here."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from django.db.models import JSONField, Value

from core.tables.cells import Label


@dataclass(frozen=True)
class Order:
    """As much of a work order as the repair list shows."""

    id: int
    code: str
    status: str
    status_label: Label
    url: str


@dataclass(frozen=True)
class Source:
    #: An expression over `Need`s, so that a list needs no further query. NULL: in no order.
    expression: Callable[[], Any]
    read: Callable[[Any], Order | None]  # takes the expression's value
    defects: Callable[[], Any]  # the ids of all that are in an order, as a subquery


_source = Source(lambda: Value(None, JSONField()), lambda value: None, list)


def supply(source: Source) -> None:
    global _source
    _source = source


def expression() -> Any:
    return _source.expression()


def read(value: Any) -> Order | None:
    return _source.read(value) if value else None


def defects() -> Any:
    return _source.defects()
