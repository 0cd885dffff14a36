"""A GIS file's bytes to its layers. The content tells the format, and not the name."""

import sqlite3
import warnings
import zlib
from collections import defaultdict
from dataclasses import replace
from io import BytesIO
from pathlib import PurePosixPath
from typing import Any
from zipfile import BadZipFile, ZipFile, ZipInfo

from django.utils.translation import gettext as _

from core.tables import limits
from core.tables.geodata import geojson, geopackage, kml, shapefile, systems
from core.tables.geodata.layer import TITLE, Layer, decoded
from core.tables.report import UnreadableFile

_WHOLE = (".geojson", ".json", ".gpkg", ".kml")
SUFFIXES = (*_WHOLE, ".kmz", ".shp", ".zip")
_DAMAGE = (
    *(BadZipFile, zlib.error, EOFError, sqlite3.Error, SyntaxError, RuntimeError),
    *(ValueError, LookupError, TypeError, AttributeError, OverflowError),
)


def is_map(name: str) -> bool:
    return PurePosixPath(name).suffix.lower() in SUFFIXES


def read(content: bytes, *, crs: str = "", encoding: str = "") -> Any:
    """All its layers as one GeoDataFrame in WGS84. `crs` is for a file that names no system."""
    import geopandas
    import shapely

    records, shapes = [], []
    for layer in layers(content, encoding):
        system = systems.of_layer(layer, crs)
        shapes += [*shapely.transform(layer.shapes, system.to_wgs84, interleaved=False)]
        if not (abs(shapely.get_coordinates(shapes)) <= (180, 90)).all():
            raise UnreadableFile(system.beyond_reach())
        records += [{"name": r[TITLE]} | r if TITLE in r else r for r in layer.records]
    return geopandas.GeoDataFrame(records, geometry=shapes, crs=4326)


def layers(content: bytes, encoding: str) -> list[Layer]:
    """Those that hold records: at least one."""
    import shapely

    try:
        with warnings.catch_warnings(action="ignore"):
            found = (_zipped if content.startswith(b"PK") else _of_file)(content, encoding)
    except (*_DAMAGE, shapely.errors.ShapelyError) as error:
        raise UnreadableFile(_("The file is damaged, or is not a map of a known type.")) from error
    if not (found := [layer for layer in found if layer.records]):
        raise UnreadableFile(_("The file holds no shapes."))
    if sum(len(layer.records) for layer in found) > limits.ROWS:
        raise limits.too_many_rows()
    return found


def _of_file(content: bytes, encoding: str) -> list[Layer]:
    if content.startswith(shapefile.MARK):
        raise UnreadableFile(_("Zip the .shp together with its .shx, .dbf and .prj files."))
    if content.startswith(geopackage.MARK):
        return geopackage.layers(content)
    text = decoded(content, encoding).strip()
    return kml.layers(text) if text.startswith("<") else geojson.layers(text)


def _zipped(content: bytes, encoding: str) -> list[Layer]:
    found = []
    with ZipFile(BytesIO(content)) as archive:
        for name, members in _maps_in(archive).items():
            parts = {suffix: archive.open(m).read(m.file_size) for suffix, m in members.items()}
            if ".shp" in parts:
                found.append(shapefile.layer(name.name, parts, encoding))
                continue
            for suffix in parts.keys() & _WHOLE:
                held = _of_file(parts[suffix], encoding)
                found += [replace(layer, name=layer.name or name.name) for layer in held]
    return found


def _maps_in(archive: ZipFile) -> dict[PurePosixPath, dict[str, ZipInfo]]:
    """The members that may belong to a map, by their name and then by their suffix."""
    found: defaultdict[PurePosixPath, dict[str, ZipInfo]] = defaultdict(dict)
    for member in archive.infolist():
        path = PurePosixPath(member.filename.lower())
        if path.suffix in (*_WHOLE, *shapefile.PARTS) and not path.name.startswith("._"):
            found[path.with_suffix("")][path.suffix] = member
    # As a file may be: these are held whole, unlike a workbook's sheets.
    limits.check_size(sum(each.file_size for parts in found.values() for each in parts.values()))
    return found
