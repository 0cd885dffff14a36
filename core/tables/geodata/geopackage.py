"""A GeoPackage is an SQLite database. Only its plain tables are read, and nothing in it is run."""

import sqlite3
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from core.tables.geodata.layer import Layer

MARK = b"SQLite format 3"
_LAYERS = """
    SELECT table_name, column_name, organization, organization_coordsys_id, definition
    FROM gpkg_geometry_columns LEFT JOIN gpkg_spatial_ref_sys USING (srs_id)
    JOIN sqlite_master ON name = table_name COLLATE NOCASE AND type = 'table'
"""
_ENVELOPE_BYTES = (0, 32, 48, 48, 64)  # by bits 1 to 3 of a shape's flags


def layers(content: bytes) -> list[Layer]:
    with TemporaryDirectory() as folder:
        path = Path(folder, "map.gpkg")
        path.write_bytes(content)
        with closing(sqlite3.connect(f"{path.as_uri()}?immutable=1", uri=True)) as database:
            database.execute("PRAGMA trusted_schema = OFF")
            database.setlimit(sqlite3.SQLITE_LIMIT_LENGTH, len(content))
            database.set_authorizer(_only_reading)
            return [_layer(database, *row) for row in database.execute(_LAYERS).fetchall()]


def _only_reading(action: int, table: Any, column: Any, schema: Any, view: str | None) -> int:
    reads = action in (sqlite3.SQLITE_SELECT, sqlite3.SQLITE_READ) and view is None
    return sqlite3.SQLITE_OK if reads else sqlite3.SQLITE_DENY


def _layer(
    database: sqlite3.Connection, table: str, column: str, authority: Any, code: Any, wkt: Any
) -> Layer:
    import shapely

    quoted = table.replace('"', '""')
    rows = database.execute(f'SELECT * FROM "{quoted}"')
    names = [column if d[0].lower() == column.lower() else d[0] for d in rows.description]
    records = [dict(zip(names, row, strict=True)) for row in rows]
    blobs = [record.pop(column) for record in records]
    for record in records:
        record.pop("fid", None)  # the row's number
    shapes = shapely.from_wkb([_without_header(blob) if blob else None for blob in blobs])
    is_defined = wkt and wkt != "undefined" and code not in (0, -1, 99999)
    system = str(code) if str(authority).upper() == "EPSG" else wkt if is_defined else ""
    return Layer(table, records, shapes, system)


def _without_header(blob: bytes) -> bytes:
    return blob[8 + _ENVELOPE_BYTES[blob[3] >> 1 & 7] :]
