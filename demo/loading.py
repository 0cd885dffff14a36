"""The demo's records go in the way a user's do: as files, through the loaders."""

from collections.abc import Mapping, Sequence
from io import BytesIO
from typing import Any

from core.access import OPERATOR, Actor
from core.tables import loading, writer
from core.tables.cells import Column


def load_file(
    kind: str, name: str, content: bytes, actor: Actor = OPERATOR, **options: Any
) -> None:
    report = loading.load(actor, kind, name, BytesIO(content), options)
    if report.refused:
        raise RuntimeError("\n".join(map(str, report.errors)))


def as_csv(rows: Sequence[Mapping[str, Any]]) -> bytes:
    columns = [Column(name, name) for name in {name: None for row in rows for name in row}]
    return writer.write([writer.Sheet("", columns, rows)], "csv")


def load_rows(kind: str, rows: Sequence[Mapping[str, Any]], **options: Any) -> None:
    load_file(kind, f"synthetic-{kind}.csv", as_csv(rows), **options)
