"""The position of a row: `lon` and `lat`, or `x` and `y` in a stated system, to WGS84."""

import math
from dataclasses import replace
from typing import Any

from django.utils.translation import gettext_lazy as _

from assets.tables import columns
from core.tables.cells import DEGREES, Column, Number
from core.tables.geodata import systems
from core.tables.reader import Row, Table
from core.tables.report import UnreadableFile
from core.text import plain

_SAME_PLACE_DEG = 0.0005  # about 50 m
_Pair = tuple[str, str]
_DEGREES, _GRID = ("lon", "lat"), ("x", "y")


def _spellings(*words: str) -> tuple[str, ...]:
    """As offices head them: 經度, TWD97經度, X_97. What follows in brackets counts as a unit."""
    datums = ("TWD97", "TWD67", "97", "67", "WGS84", "TM2")
    return (*words, *(text for w in words for d in datums for text in (d + w, w + d)))


_DATUMS = dict.fromkeys(("twd97", "twd67", "97", "67", "tm2", "二度分帶"), "1")
_IN_DEGREES = {**DEGREES, **_DATUMS, "dms": "1", "度分秒": "1", "decimal": "1"}
_ON_A_GRID = Number({**_DATUMS, **dict.fromkeys(("m", "公尺", "wgs84"), "1")})
# With the headings that name a datum, which only a loader that calls `settle` may take.
LON, LAT = (
    replace(c, type=kind(_IN_DEGREES), aliases=(*c.aliases, *_spellings(c.name, word)))
    for c, kind, word in (
        (columns.LON, columns.Longitude, "經度"),
        (columns.LAT, columns.Latitude, "緯度"),
    )
)
X = Column(
    "x",
    _("Easting (X)"),
    _ON_A_GRID,
    ("橫坐標", "橫座標", "E坐標", "E座標", *_spellings("X", "X坐標", "X座標", "坐標X", "座標X")),
)
Y = Column(
    "y",
    _("Northing (Y)"),
    _ON_A_GRID,
    ("縱坐標", "縱座標", "N坐標", "N座標", *_spellings("Y", "Y坐標", "Y座標", "坐標Y", "座標Y")),
)


def settle(table: Table, crs: str) -> None:
    """Leave each row's position in `lon` and `lat`, in WGS84. `crs` is what the user stated."""
    system = systems.stated(crs)
    columns.unswap_positions(table)
    on_grid = [row for row in table.rows if "x" in row.values or "y" in row.values]
    if on_grid and crs:
        _convert(table, on_grid, _GRID, system)
    elif on_grid:
        _pass_over(table, on_grid)
    if not (on_grid and system.is_grid):
        in_degrees = [row for row in table.rows if row.values.keys() >= {*_DEGREES}]
        _convert(table, [row for row in in_degrees if "x" not in row.values], _DEGREES, system)
    else:
        _check_headings(table, _DEGREES, systems.System())


def _pass_over(table: Table, rows: list[Row]) -> None:
    """With no system, `x` and `y` can be done without only beside `lon` and `lat`."""
    if row := next((row for row in rows if "lon" not in row.values and not row.bad), None):
        cause = _(
            "These positions need their coordinate system (--crs): 3826 for TWD97, 3828 for "
            "TWD67, or 4326 for degrees. The first two lie 850 m apart."
        )
        raise UnreadableFile(str(cause), row.line, table.place("x"))
    cause = _("These columns were not used: %(columns)s.")
    table.report.warn(cause % {"columns": ", ".join(map(table.place, _GRID))})


def _convert(table: Table, rows: list[Row], pair: _Pair, system: systems.System) -> None:
    for row in rows:
        for name in () if row.bad else set(pair) - row.values.keys():
            table.fail(row, name, _("A position needs both X and Y."))
    if not (rows := [row for row in rows if not row.bad]):
        return
    _check_headings(table, pair, system)
    x, y = ([row.values[name] for row in rows] for name in pair)
    if not system.is_grid and min(map(abs, x)) > 360:
        raise UnreadableFile(systems.not_stated(), rows[0].line, table.place(pair[0]))
    if system.is_grid and max(map(abs, x + y)) <= 180:
        cause = _("These positions are in degrees, but %(system)s (--crs) is a grid.")
        raise UnreadableFile(cause % {"system": system}, rows[0].line, table.place(pair[0]))
    places = _places(system, x, y)
    if not any(places) and all(swapped := _places(system, y, x)):
        cause = _("X holds northings and Y eastings. They were read swapped, to lie in %(system)s.")
        table.warn(rows[0], pair[0], cause % {"system": system})
        places = swapped
    for row, place in zip(rows, places, strict=True):
        if place is None:
            table.fail(row, pair[0], system.beyond_reach())
        elif pair == _DEGREES or not row.values.keys() >= {*_DEGREES}:
            row.values["lon"], row.values["lat"] = place
        elif math.dist(place, (row.values["lon"], row.values["lat"])) > _SAME_PLACE_DEG:
            cause = _("In %(system)s this is not where the row's longitude and latitude are.")
            table.fail(row, "x", cause % {"system": system})


def _places(system: systems.System, x: list[float], y: list[float]) -> list[Any]:
    lons, lats = (each.tolist() for each in system.to_wgs84(x, y))
    return [None if math.isnan(lon) else (lon, lat) for lon, lat in zip(lons, lats, strict=True)]


def _check_headings(table: Table, pair: _Pair, system: systems.System) -> None:
    """A heading that names its datum must agree with the system in which it is read."""
    headings = table.report.source.header.headings if table.report.source else []
    for heading in (each for each in headings if each.column and each.column.name in pair):
        text = plain(f"{heading.text} {heading.unit}")  # the unit may be on a row of its own
        if ("97" in text or "84" in text) if system.is_twd67 else "67" in text:
            cause = _(
                "This heading names another system than %(system)s. State the right one (--crs): "
                "3826 for TWD97, 3828 for TWD67, or 3821 for TWD67 in degrees."
            )
            raise UnreadableFile(cause % {"system": system}, column=heading.text)
