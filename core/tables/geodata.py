"""A GIS file's bytes to a GeoDataFrame in WGS84."""

import json
import re
import warnings
from io import BytesIO
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory
from typing import Any
from zipfile import BadZipFile, ZipFile

from django.conf import settings
from django.utils.translation import gettext as _

from core.tables.report import UnreadableFile

SUFFIXES = (".geojson", ".json", ".gpkg", ".kml", ".shp", ".zip")
_SHAPEFILE = (".shp", ".shx", ".dbf", ".prj", ".cpg")
_SHAPEFILE_MARK = b"\0\0\x27\x0a"
_TWD67, _TWD97 = 3828, 3826


def with_companions(shp: Path) -> bytes:
    """A Shapefile is several files. These are all of them, zipped."""
    content = BytesIO()
    with ZipFile(content, "w") as archive:
        archive.writestr(shp.name, shp.read_bytes())
        for each in shp.parent.iterdir():
            if each.stem == shp.stem and each.suffix.lower() in _SHAPEFILE[1:]:
                archive.writestr(each.name, each.read_bytes())
    return content.getvalue()


def read(content: bytes, *, crs: str = "", encoding: str = "") -> Any:
    """`crs` is an EPSG code, for a file that does not name its own.

    The format is told here, and never left to GDAL: some of its formats can name other files.
    """
    try:
        with TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
            frame = _frame(content, Path(folder), encoding)
    except (BadZipFile, RuntimeError, ValueError, KeyError, TypeError, AttributeError) as error:
        raise UnreadableFile(_("The file is damaged, or is not a map of a known type.")) from error
    if frame.empty or "geometry" not in frame:
        raise UnreadableFile(_("The file holds no shapes."))
    return _in_wgs84(frame, crs)


def _frame(content: bytes, folder: Path, encoding: str) -> Any:
    import geopandas
    from defusedxml import ElementTree

    start = content.removeprefix(b"\xef\xbb\xbf").lstrip()[:16]
    if start.startswith(_SHAPEFILE_MARK):
        raise UnreadableFile(_("Zip the .shp together with its .shx, .dbf and .prj files."))
    if start.startswith(b"PK"):
        return _shapefile(content, folder, encoding)
    if start.startswith(b"SQLite format 3"):
        return _layers(folder / "map.gpkg", content)
    if start.startswith(b"<"):
        try:
            root = ElementTree.fromstring(content).tag
        except SyntaxError as error:
            raise ValueError from error
        if not root.endswith("kml") or b"OGRVRT" in content:
            raise ValueError(root)
        return _layers(folder / "map.kml", content)
    document = json.loads(_text(content, encoding))
    named = re.search(r"EPSG:+(\d+)", json.dumps(document.get("crs")))
    features = [document] if document["type"] == "Feature" else document["features"]
    return geopandas.GeoDataFrame.from_features(features, crs=named and int(named[1]))


def _text(content: bytes, encoding: str) -> str:
    try:
        return content.decode(encoding or json.detect_encoding(content))
    except UnicodeDecodeError:
        return content.decode(encoding or "cp950")


def _layers(path: Path, content: bytes) -> Any:
    import geopandas
    import pandas

    path.write_bytes(content)
    layers = geopandas.list_layers(path).dropna(subset="geometry_type")
    return pandas.concat([geopandas.read_file(path, layer=name) for name in layers["name"]])


def _shapefile(content: bytes, folder: Path, encoding: str) -> Any:
    import geopandas

    with ZipFile(BytesIO(content)) as archive:
        members = {PurePosixPath(each.filename.lower()): each for each in archive.infolist()}
        shapes = [n for n in members if n.suffix == ".shp" and not n.name.startswith("._")]
        if len(shapes) != 1:
            raise UnreadableFile(_("The zip archive must hold one Shapefile."))
        for suffix in _SHAPEFILE:
            member = members.get(shapes[0].with_suffix(suffix))
            if member is None and suffix in _SHAPEFILE[:3]:
                raise UnreadableFile(_("The Shapefile's %(part)s is missing.") % {"part": suffix})
            if member and member.file_size > settings.MAX_TABLE_BYTES:
                cause = _("The file is larger than %(limit)d MB. Split it.")
                raise UnreadableFile(cause % {"limit": settings.MAX_TABLE_BYTES // 2**20})
            if member:
                (folder / f"map{suffix}").write_bytes(archive.read(member))
    path = folder / "map.shp"
    if not path.read_bytes().startswith(_SHAPEFILE_MARK):
        raise ValueError(shapes[0])
    if encoding or path.with_suffix(".cpg").exists():
        return geopandas.read_file(path, encoding=encoding or None)
    frame = geopandas.read_file(path, encoding="ISO-8859-1")  # the bytes as they are
    texts = frame.select_dtypes(["object", "string"]).columns
    as_stored = "\n".join(map(str, [*frame.columns, *frame[texts].to_numpy().flat])).encode(
        "latin-1"
    )
    is_utf8 = as_stored.decode("utf-8", "ignore").encode() == as_stored
    return geopandas.read_file(path, encoding="utf-8" if is_utf8 else "cp950")


def _in_wgs84(frame: Any, stated: str) -> Any:
    import pyproj
    import shapely

    try:
        given = pyproj.CRS.from_epsg(stated.upper().removeprefix("EPSG:")) if stated else None
    except pyproj.exceptions.CRSError as error:
        raise UnreadableFile(_("“%(text)s” is no EPSG code.") % {"text": stated}) from error
    source: Any = frame.crs or given
    if given and source.to_epsg() not in (None, given.to_epsg()):
        cause = _("The file says that it is in EPSG:%(code)s. Leave the coordinate system blank.")
        raise UnreadableFile(cause % {"code": source.to_epsg()})
    source, shapes = given or source or pyproj.CRS(4326), frame.geometry.to_numpy()
    # Straight to WGS84, TWD67 would take a transformation that is some 850 m out.
    for target in (_TWD97, 4326) if source.to_epsg() == _TWD67 else (4326,):
        try:
            step = pyproj.Transformer.from_crs(source, target, always_xy=True, allow_ballpark=False)
        except pyproj.exceptions.ProjError as error:
            cause = _("Positions in %(system)s cannot be converted exactly. Save it in WGS84.")
            raise UnreadableFile(cause % {"system": source.name}) from error
        shapes = shapely.transform(shapes, step.transform, interleaved=False)
        source = target
    if not (abs(shapely.get_coordinates(shapes)) <= (180, 90)).all():
        raise UnreadableFile(
            _(
                "Its positions are not longitudes and latitudes. State its coordinate system "
                "(--crs), such as 3826 for TWD97."
            )
        )
    return frame.set_crs(4326, allow_override=True).set_geometry(shapes, crs=4326)
