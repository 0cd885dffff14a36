"""The `grid.xml` of a USGS ShakeMap, versions 3 and 4, plain or zipped."""

import math
import re
import zipfile
import zlib
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta, timezone
from enum import StrEnum
from io import BytesIO
from typing import TypeVar
from xml.etree.ElementTree import Element, ParseError
from xml.parsers.expat import errors as expat

import numpy as np
from defusedxml import DefusedXmlException, ElementTree
from numpy.typing import ArrayLike

from seismic.methods._data import Floats, Ints
from seismic.methods.shaking import Shaking

MAX_BYTES = 200 * 2**20  # unzipped
_MOTIONS = ("PGA", "PSA03", "PSA10")
_TO_G: dict[str, Callable[[Floats], Floats]] = {
    # The format's unit is per cent of g, and the USGS's own crops leave it unsaid.
    **dict.fromkeys(("pctg", "%g", ""), lambda values: values / 100),
    **dict.fromkeys(("ln(pctg)", "ln(%g)"), lambda values: np.exp(values) / 100),
    "g": lambda values: values,
    "ln(g)": np.exp,
}
_MOST_G = 15  # beyond any record: the column is not in the unit that it claims
_NODE_TOLERANCE = 0.25  # of a cell: the rows' positions are rounded
_EDGE_TOLERANCE = 1e-9
# Version 3 ends a time with the name of its network's zone.
_ZONE_HOURS = {"UTC": 0, "GMT": 0, "PST": -8, "PDT": -7, "MST": -7, "MDT": -6, "HST": -10}
_ENDS_EARLY = {
    expat.codes[name]
    for name in (
        expat.XML_ERROR_NO_ELEMENTS,
        expat.XML_ERROR_UNCLOSED_TOKEN,
        expat.XML_ERROR_PARTIAL_CHAR,
    )
}
_Value = TypeVar("_Value")


class Fault(StrEnum):
    """Why a file is refused. The values are in English, for use without the application."""

    TOO_LARGE = "it holds more than %(limit)d MB"
    BAD_ARCHIVE = "the archive is damaged, or does not hold one grid.xml"
    ENTITIES = "it declares XML entities"
    NOT_XML = "line %(line)d is not well-formed XML"
    CUT_OFF = "it is cut off at line %(line)d"
    NOT_A_GRID = "it has no <%(element)s>"
    BAD_ATTRIBUTE = "%(attribute)s of <%(element)s> cannot be %(text)r"
    NO_COLUMN = "it needs exactly one %(column)s column"
    BAD_UNIT = "%(column)s is in %(text)r"
    ROW_COUNT = "it has %(found)d rows of %(expected)d"
    BAD_ROW = "row %(row)d is not %(expected)d numbers"
    MISPLACED_ROW = "row %(row)d is off the grid, or repeats a point"
    BAD_VALUE = "%(column)s in row %(row)d cannot be %(text)s"


class Unreadable(ValueError):
    def __init__(self, fault: Fault, **facts: object) -> None:
        super().__init__(fault % facts)
        self.fault, self.facts = fault, facts


@dataclass(frozen=True, eq=False)
class ShakeMap:
    event_id: str
    version: int
    processed_at: datetime | None
    is_actual: bool  # not a scenario or a test
    origin_time: datetime
    description: str
    magnitude: float
    depth_km: float
    lon: float
    lat: float
    #: West, south, east, north. Across the date line, east is above 180.
    bounds: tuple[float, float, float, float]
    #: PGA, Sa(0.3) and Sa(1.0) in g: shape (3, south to north, west to east).
    motions: Floats = field(repr=False)

    def at(self, lon: ArrayLike, lat: ArrayLike) -> Shaking:
        """Bilinear, in g, and NaN off the grid. The map includes site effects: add no factor."""
        _, rows, columns = self.motions.shape
        x, y = _in_cells(self.bounds, columns, rows, lon, lat)
        inside = _within(x, columns, _EDGE_TOLERANCE) & _within(y, rows, _EDGE_TOLERANCE)
        i, east = _cell(np.where(inside, x, 0), columns)
        j, north = _cell(np.where(inside, y, 0), rows)
        below = self.motions[:, j, i] * (1 - east) + self.motions[:, j, i + 1] * east
        above = self.motions[:, j + 1, i] * (1 - east) + self.motions[:, j + 1, i + 1] * east
        return Shaking(*np.where(inside, below * (1 - north) + above * north, np.nan))


def read(content: bytes) -> ShakeMap:
    """Raises `Unreadable`. A grid must give PGA, Sa(0.3) and Sa(1.0) at every point."""
    root = _parse(_unzipped(content) if content.startswith(b"PK") else content)
    event, extent = _child(root, "event"), _child(root, "grid_specification")
    bounds = _bounds(extent)
    columns, rows = (_attribute(extent, name, _whole(2)) for name in ("nlon", "nlat"))
    fields = _fields(root)
    table = _table(_child(root, "grid_data").text or "", columns * rows, len(fields))

    lon, lat = (table[:, _column(fields, name)] for name in ("LON", "LAT"))
    motions = np.empty((len(_MOTIONS), rows * columns))
    motions[:, _nodes(bounds, columns, rows, lon, lat)] = [
        _in_g(table, fields, name) for name in _MOTIONS
    ]
    return ShakeMap(
        event_id=(root.get("event_id") or event.get("event_id") or "").strip(),
        version=_attribute(root, "shakemap_version", _whole(0), default="1"),
        processed_at=_time_if_any(root.get("process_timestamp", "")),
        is_actual=(root.get("shakemap_event_type") or "ACTUAL").strip().upper() == "ACTUAL",
        origin_time=_attribute(event, "event_timestamp", _time),
        description=" ".join(event.get("event_description", "").split()),
        magnitude=_attribute(event, "magnitude", _number(-math.inf, math.inf)),
        depth_km=_attribute(event, "depth", _number(-10, 800)),  # a focus can be above sea level
        lon=math.remainder(_attribute(event, "lon", _number(-360, 360)), 360),
        lat=_attribute(event, "lat", _number(-90, 90)),
        bounds=bounds,
        motions=motions.reshape(-1, rows, columns),
    )


def _unzipped(content: bytes) -> bytes:
    try:
        with zipfile.ZipFile(BytesIO(content)) as archive:
            names = [name for name in archive.namelist() if name.lower().endswith(".xml")]
            grids = [name for name in names if name.lower().rpartition("/")[2] == "grid.xml"]
            [name] = grids or names
            with archive.open(name) as member:
                unzipped = member.read(MAX_BYTES + 1)
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError) as error:
        raise Unreadable(Fault.BAD_ARCHIVE) from error
    return unzipped


def _parse(content: bytes) -> Element:
    if len(content) > MAX_BYTES:
        raise Unreadable(Fault.TOO_LARGE, limit=MAX_BYTES // 2**20)
    try:
        root = ElementTree.fromstring(content.lstrip())
    except DefusedXmlException as error:
        raise Unreadable(Fault.ENTITIES) from error
    except ParseError as error:
        fault = Fault.CUT_OFF if error.code in _ENDS_EARLY else Fault.NOT_XML
        raise Unreadable(fault, line=error.position[0]) from error
    except (LookupError, ValueError) as error:  # the encoding that it declares
        raise Unreadable(Fault.NOT_XML, line=1) from error
    if _tag(root) != "shakemap_grid":
        raise Unreadable(Fault.NOT_A_GRID, element="shakemap_grid")
    return root


def _tag(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _child(root: Element, tag: str) -> Element:
    child = root.find(f"{{*}}{tag}")
    if child is None:
        raise Unreadable(Fault.NOT_A_GRID, element=tag)
    return child


def _attribute(
    element: Element, name: str, convert: Callable[[str], _Value], default: str = ""
) -> _Value:
    try:
        return convert(element.get(name, default).strip())
    except (ValueError, OverflowError) as error:
        raise _bad_attribute(element, name) from error


def _bad_attribute(element: Element, name: str) -> Unreadable:
    text = element.get(name, "")[:40]
    return Unreadable(Fault.BAD_ATTRIBUTE, element=_tag(element), attribute=name, text=text)


def _number(least: float, most: float) -> Callable[[str], float]:
    def convert(text: str) -> float:
        if not least <= float(text) <= most:
            raise ValueError(text)
        return float(text)

    return convert


def _whole(least: int) -> Callable[[str], int]:
    return lambda text: int(_number(least, 1e6)(text))


def _time(text: str) -> datetime:
    named = re.fullmatch(rf"(.*?) ?({'|'.join(_ZONE_HOURS)})", text)
    moment = datetime.fromisoformat(named[1] if named else text)
    if moment.tzinfo is None:
        hours = _ZONE_HOURS[named[2]] if named else 0
        moment = moment.replace(tzinfo=timezone(timedelta(hours=hours)))
    return moment.astimezone(UTC)


def _time_if_any(text: str) -> datetime | None:
    try:
        return _time(text.strip())
    except (ValueError, OverflowError):
        return None


def _bounds(extent: Element) -> tuple[float, float, float, float]:
    west, east = (_attribute(extent, f"lon_{end}", _number(-360, 360)) for end in ("min", "max"))
    south, north = (_attribute(extent, f"lat_{end}", _number(-90, 90)) for end in ("min", "max"))
    if north <= south:
        raise _bad_attribute(extent, "lat_max")
    if east < west:  # across the date line
        east += 360
    if not 0 < east - west < 360:
        raise _bad_attribute(extent, "lon_max")
    turn = 360 * math.floor((west + 180) / 360)
    return west - turn, south, east - turn, north


def _fields(root: Element) -> list[Element]:
    """In the order of their columns."""
    fields = root.findall("{*}grid_field")
    fields.sort(key=lambda each: _attribute(each, "index", _whole(1)))
    for number, each in enumerate(fields, start=1):
        if _attribute(each, "index", _whole(1)) != number:
            raise _bad_attribute(each, "index")
    return fields


def _column(fields: list[Element], name: str) -> int:
    found = [n for n, each in enumerate(fields) if each.get("name", "").strip().upper() == name]
    if len(found) != 1:
        raise Unreadable(Fault.NO_COLUMN, column=name)
    return found[0]


def _table(text: str, rows: int, columns: int) -> Floats:
    lines = [line for line in text.splitlines() if line.strip()]
    if len(lines) != rows:
        raise Unreadable(Fault.ROW_COUNT, found=len(lines), expected=rows)
    table = _numbers(lines, columns)
    if table is None:
        row = next(n for n, line in enumerate(lines, start=1) if _numbers([line], columns) is None)
        raise Unreadable(Fault.BAD_ROW, row=row, expected=columns)
    return table


def _numbers(lines: list[str], columns: int) -> Floats | None:
    try:
        table = np.loadtxt(lines, comments=None, ndmin=2)
    except ValueError:
        return None
    return table if table.shape[1] == columns else None


def _in_g(table: Floats, fields: list[Element], name: str) -> Floats:
    column = _column(fields, name)
    unit = fields[column].get("units", "")
    convert = _TO_G.get(unit.replace(" ", "").lower())
    if convert is None:
        raise Unreadable(Fault.BAD_UNIT, column=name, text=unit[:40])
    with np.errstate(over="ignore"):
        values = convert(table[:, column])
    if (bad := np.flatnonzero(~((values >= 0) & (values <= _MOST_G)))).size:
        text = f"{table[bad[0], column]:g} {unit}".strip()
        raise Unreadable(Fault.BAD_VALUE, column=name, row=int(bad[0]) + 1, text=text)
    return values


def _nodes(bounds: tuple[float, ...], columns: int, rows: int, lon: Floats, lat: Floats) -> Ints:
    """Where each row belongs, by its own position, so that the rows' order does not matter."""
    x, y = _in_cells(bounds, columns, rows, lon, lat)
    i, j = np.rint(x), np.rint(y)
    placed = _within(i, columns, 0) & _within(j, rows, 0)
    with np.errstate(invalid="ignore"):
        placed &= np.maximum(abs(x - i), abs(y - j)) <= _NODE_TOLERANCE
        nodes = np.where(placed, j * columns + i, -1).astype(np.int64)
    first = np.zeros(len(nodes), bool)
    first[np.unique(nodes, return_index=True)[1]] = True
    if (bad := np.flatnonzero(~(placed & first))).size:
        raise Unreadable(Fault.MISPLACED_ROW, row=int(bad[0]) + 1)
    return nodes


def _in_cells(
    bounds: tuple[float, ...], columns: int, rows: int, lon: ArrayLike, lat: ArrayLike
) -> tuple[Floats, Floats]:
    """Positions as distances from the south-west corner, in cells."""
    west, south, east, north = bounds
    lon, lat = np.asarray(lon, float), np.asarray(lat, float)
    with np.errstate(invalid="ignore"):
        lon = lon - 360 * np.rint((lon - (west + east) / 2) / 360)
    x = (lon - west) / (east - west) * (columns - 1)
    return x, (lat - south) / (north - south) * (rows - 1)


def _within(cells: Floats, nodes: int, tolerance: float) -> np.ndarray:
    return (cells >= -tolerance) & (cells <= nodes - 1 + tolerance)


def _cell(cells: Floats, nodes: int) -> tuple[Ints, Floats]:
    """The node before each position, and the fraction of the way to the next."""
    before = np.clip(np.floor(cells), 0, nodes - 2).astype(np.int64)
    return before, np.clip(cells - before, 0, 1)
