"""A sheet with `lon` and `lat` as a layer of points. A row with no position has no shape."""

from collections.abc import Mapping
from decimal import Decimal
from io import BytesIO
from typing import Any

import orjson
from django.utils import translation

from core.tables.cells import YES_OR_NO, Column, Number, Whole, Year, as_text
from core.tables.writer import Sheet


def write(sheet: Sheet, suffix: str) -> bytes:
    """Names and values are the English ones in every language, as scripts and styles name them."""
    with translation.override("en"):
        name = str(sheet.name).lower()
    columns = [column for column in sheet.columns if column.name not in ("lon", "lat")]
    return {".geojson": _geojson, ".gpkg": _geopackage}[suffix](name, columns, sheet.rows)


def _geojson(name: str, columns: list[Column], rows: Any) -> bytes:
    names = [column.name for column in columns]
    features = (
        {
            "type": "Feature",
            "geometry": (at := _position(row)) and {"type": "Point", "coordinates": at},
            "properties": {name: _value(row.get(name)) for name in names},
        }
        for row in rows
    )
    lines = b",\n".join(map(orjson.dumps, features))
    return b'{"type":"FeatureCollection","name":%b,"features":[\n%b\n]}\n' % (
        orjson.dumps(name),
        lines,
    )


def _geopackage(name: str, columns: list[Column], rows: Any) -> bytes:
    import geopandas
    import pandas
    import shapely

    cells: dict[str, list[Any]] = {column.name: [] for column in columns}
    points = []
    for row in rows:
        points.append((at := _position(row)) and shapely.Point(at))
        for key, values in cells.items():
            values.append(_value(row.get(key)))
    typed = {column.name: pandas.array(cells[column.name], _type_of(column)) for column in columns}
    content = BytesIO()
    geopandas.GeoDataFrame(typed, geometry=points, crs=4326).to_file(
        content, driver="GPKG", layer=name, geometry_type="Point", VERSION="1.2"
    )  # 1.2: a QGIS of some years ago warns of a later one
    return content.getvalue()


def _type_of(column: Column) -> str:
    """By the column and not by its values, so that an empty one has its type too."""
    if column.type is YES_OR_NO:
        return "boolean"
    if isinstance(column.type, Whole | Year):
        return "Int64"
    return "Float64" if isinstance(column.type, Number) else "string"


def _position(row: Mapping[str, Any]) -> list[float] | None:
    return None if row.get("lon") is None else [row["lon"], row["lat"]]


def _value(value: Any) -> Any:
    if value is None or type(value) in (str, int, float, bool):
        return None if value == "" else value
    return float(value) if isinstance(value, Decimal) else as_text(value)
