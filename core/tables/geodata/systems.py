"""Coordinate systems. One with no exact way to WGS84 is refused: a rough one is far out."""

import re
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
from django.utils.translation import gettext as _
from numpy.typing import ArrayLike

from core.tables.geodata.layer import Layer
from core.tables.report import UnreadableFile
from core.text import fold

_WGS84, _TWD67, _TWD67_GRID, _TWD97_GRID = 4326, 3821, 3828, 3826
# How far outside its area a system is still taken to be meant. National files put Kinmen and
# Dongsha on the main island's grid. The shift from TWD67 holds for the main island alone.
_MARGIN_DEG, _TWD67_MARGIN_DEG = 4, 0.1
_OWN_CODE = re.compile(r'(?:AUTHORITY|ID)\["EPSG",\s*"?(\d+)"?\]\s*\]\Z')
_NAMES_A_FILE = re.compile(r"EXTENSION|PARAMETERFILE|GEOIDMODEL|PROJ4|PROJ[- ]|\+[a-z]", re.I)


class System:
    def __init__(self, crs: Any = None) -> None:
        """`crs` is pyproj's. With none it is WGS84, which costs no import."""
        self._crs: Any = None if crs is None or crs.to_epsg() == _WGS84 else crs

    def __str__(self) -> str:
        return self._crs.name if self._crs else "WGS 84"

    @cached_property
    def code(self) -> str:
        """Its EPSG code, or blank if it has none."""
        return str(self._crs.to_epsg() or "") if self._crs else str(_WGS84)

    @property
    def is_grid(self) -> bool:
        return bool(self._crs and self._crs.is_projected)

    @cached_property
    def is_twd67(self) -> bool:
        return bool(self._crs) and self._crs.geodetic_crs.to_epsg() == _TWD67

    def to_wgs84(self, x: ArrayLike, y: ArrayLike) -> tuple[Any, Any]:
        """Longitudes and latitudes, to a centimetre. NaN where the system does not reach."""
        lon, lat = np.asarray(x, float), np.asarray(y, float)
        if self._crs is None:
            return lon, lat
        for step in self._steps:
            lon, lat = step.transform(lon.tolist(), lat.tolist())
            lon, lat = np.array(lon), np.array(lat)
        reached = self._reaches(lon, lat)
        return np.where(reached, lon, np.nan).round(7), np.where(reached, lat, np.nan).round(7)

    def beyond_reach(self) -> str:
        cause = _("This position lies outside the area of %(system)s. Is that the right system?")
        return cause % {"system": self}

    @cached_property
    def _steps(self) -> list[Any]:
        import pyproj

        # Straight to WGS84, TWD67 would be some 850 m out. Only its grid has a published shift.
        way = [self._crs, *([_TWD67_GRID, _TWD97_GRID] if self.is_twd67 else []), _WGS84]
        try:
            return [
                pyproj.Transformer.from_crs(a, b, always_xy=True, allow_ballpark=False)
                for a, b in pairwise(way)
            ]
        except pyproj.exceptions.ProjError as error:
            cause = _(
                "Positions in %(system)s cannot be converted exactly. State the system's EPSG code "
                "(--crs), or save the file in WGS84."
            )
            raise UnreadableFile(cause % {"system": self}) from error

    def _reaches(self, lon: Any, lat: Any) -> Any:
        import pyproj

        code = _TWD67_GRID if self.is_twd67 else self._crs.to_epsg()
        area = code and pyproj.CRS(code).area_of_use
        west, south, east, north = area.bounds if area else (-180, -90, 180, 90)
        margin = _TWD67_MARGIN_DEG if self.is_twd67 else _MARGIN_DEG
        width = (east - west) % 360 or 360  # an area may cross the date line
        with np.errstate(invalid="ignore"):
            along = (lon - west + margin) % 360 <= width + 2 * margin
        return along & (lat >= south - margin) & (lat <= north + margin)


def stated(text: str) -> System:
    """The system of `3826` or `EPSG:3826`."""
    return System(_with_code(text) if text else None)


def of_layer(layer: Layer, given: str) -> System:
    """The system that a file names, or else the one given. With neither, it must hold degrees."""
    import shapely

    own = None if layer.system in ("", str(_WGS84)) and not given else _named(layer.system)
    if given:
        crs = _with_code(given)
        if own and own.to_epsg() not in (None, crs.to_epsg()):
            cause = _(
                "The file says that it is in EPSG:%(code)s. Leave the coordinate system blank."
            )
            raise UnreadableFile(cause % {"code": own.to_epsg()})
        return System(crs)
    if own is None and layer.system != str(_WGS84):
        in_degrees = (abs(shapely.get_coordinates(layer.shapes)) <= 360).all(axis=1)
        if layer.system or (in_degrees.size and not in_degrees.any()):
            raise UnreadableFile(not_stated())
    return System(own)


def not_stated() -> str:
    return _(
        "Its positions are not longitudes and latitudes. State its coordinate system "
        "(--crs), such as 3826 for TWD97."
    )


def _with_code(text: str) -> Any:
    import pyproj

    try:
        crs = pyproj.CRS.from_epsg(int(fold(text).removeprefix("epsg").removeprefix(":")))
    except (pyproj.exceptions.CRSError, ValueError) as error:
        cause = _(
            "“%(text)s” is no EPSG code. In metres, TWD97 is 3826, or 3825 in zone 119 (Penghu, "
            "Kinmen and Matsu), and TWD67 is 3828. In degrees, WGS84 and TWD97 are 4326, and "
            "TWD67 is 3821."
        )
        raise UnreadableFile(cause % {"text": text}) from error
    if not (crs.is_projected or crs.is_geographic):
        raise UnreadableFile(_("%(system)s is no system of positions.") % {"system": crs.name})
    return crs.to_2d()


def _named(system: str) -> Any:
    """From a file's EPSG code or WKT. None if that does not say where on Earth it is."""
    import pyproj

    if code := system if system.isdigit() else "".join(_OWN_CODE.findall(system)):
        return _with_code(code)
    if not system or _NAMES_A_FILE.search(system):
        return None
    try:
        crs = pyproj.CRS.from_wkt(system)
    except pyproj.exceptions.CRSError:
        return None
    crs = (crs.source_crs if crs.is_bound else crs) or crs  # a file's own shift may be rough
    return crs.to_2d() if crs.is_projected or crs.is_geographic else None
