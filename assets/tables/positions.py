"""The position of a row: `lon` and `lat`, or `x` and `y` in a stated system, to WGS84."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from typing import Any

from django.utils.translation import gettext_lazy as _

from assets.tables import columns, datums
from core.tables.cells import DEGREES, CellType, Column, Number, Text
from core.tables.geodata import systems
from core.tables.header import Heading
from core.tables.reader import Row, Table
from core.tables.report import UnreadableFile
from core.text import fold

_SAME_PLACE_DEG = 0.0005  # about 50 m
_Pair = tuple[str, str]
_DEGREES, _GRID = ("lon", "lat"), ("x", "y")


class _Coordinate(Number):
    """Its heading may state its system, as a file of bad lines does: `x (EPSG:3826)`."""

    def in_unit(self, unit: str) -> CellType:
        return self if datums.EPSG.fullmatch(fold(unit)) else super().in_unit(unit)


class _Longitude(_Coordinate, columns.Longitude):
    pass


class _Latitude(_Coordinate, columns.Latitude):
    pass


def _spellings(*words: str) -> tuple[str, ...]:
    """As offices head them: 經度, TWD97經度, X_97. What follows in brackets counts as a unit."""
    datums = ("TWD97", "TWD67", "97", "67", "WGS84", "TM2")
    return (*words, *(text for w in words for d in datums for text in (d + w, w + d)))


_DATUMS = dict.fromkeys(("twd97", "twd67", "97", "67", "tm2", "二度分帶"), "1")
_IN_DEGREES = {**DEGREES, **_DATUMS, "dms": "1", "度分秒": "1", "decimal": "1"}
_ON_A_GRID = _Coordinate({**_DATUMS, **dict.fromkeys(("m", "公尺", "wgs84"), "1")})
# With the headings that name a datum, which only a loader that calls `settle` may take.
LON, LAT = (
    replace(c, type=kind(_IN_DEGREES), aliases=(*c.aliases, *_spellings(c.name, word)))
    for c, kind, word in (
        (columns.LON, _Longitude, "經度"),
        (columns.LAT, _Latitude, "緯度"),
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
CRS = Column(
    "crs",
    _("Coordinate system"),
    Text(),
    (
        *("EPSG", "EPSG code", "SRID", "SRS", "coordinate reference system", "geodetic datum"),
        *(word + end for word in ("坐標", "座標") for end in ("系統", "系", "基準", "系統別")),
        "大地基準",
    ),
)


def settle(table: Table, crs: str) -> None:
    """Leave each row's position in `lon` and `lat`, in WGS84. `crs` is what the user stated."""
    columns.unswap_positions(table)
    if "crs" not in table.headings or _code_of(table, _GRID, crs) or _code_of(table, _DEGREES, crs):
        _settle_in(table, crs)
        return
    for code, rows in _by_own_system(table).items():
        # Their bad lines keep the column, so no system is written into the headings.
        _settle_in(replace(table, rows=rows, units_given={}), code)


def _by_own_system(table: Table) -> dict[str, list[Row]]:
    """The good rows that have a position, by the EPSG code that their own cell settles."""
    said, groups = cache(datums.Said.of), defaultdict(list)
    placed = [row for row in table.rows if not row.values.keys().isdisjoint(_DEGREES + _GRID)]
    cells = {row.values["crs"] for row in placed if "crs" in row.values}
    has_twd67 = any(said(cell).is_twd67 for cell in cells)
    for row in (row for row in placed if not row.bad):
        cell = row.values.get("crs", "")
        if said(cell).is_understood or not (cell or has_twd67):
            on_grid = any(abs(row.values.get(name, 0)) > 360 for name in ("x", "lon"))
            groups[said(cell).code_for(on_grid=on_grid)].append(row)
        else:
            cause = _(
                "This row's coordinate system is unclear. Write its EPSG code: 3826 for TWD97, "
                "3828 for TWD67, 4326 for degrees, or 3821 for TWD67 in degrees."
            )
            table.fail(row, "crs", cause)
    return groups


def _settle_in(table: Table, crs: str) -> None:
    grid_crs, degrees_crs = (_code_of(table, pair, crs) for pair in (_GRID, _DEGREES))
    system = systems.stated(grid_crs)
    on_grid = [row for row in table.rows if "x" in row.values or "y" in row.values]
    has_grid = system.is_grid and (on_grid or _code_of(table, _GRID, ""))
    if has_grid and not _code_of(table, _DEGREES, ""):
        degrees_crs = ""  # beside a grid, they are WGS84
    for pair, code in ((_GRID, grid_crs), (_DEGREES, degrees_crs)):
        table.units_given |= dict.fromkeys(pair if code else (), f"EPSG:{code}")
    in_degrees = [row for row in table.rows if row.values.keys() >= {*_DEGREES}]
    if on_grid and grid_crs:
        in_degrees = [row for row in in_degrees if "x" not in row.values]
        _convert(table, on_grid, _GRID, system)
        if system.is_grid and not degrees_crs:
            _check_headings(table, _DEGREES, systems.System(), titles=False)
    elif on_grid:
        _pass_over(table, on_grid)
    _convert(table, in_degrees, _DEGREES, systems.stated(degrees_crs))


def _headings(table: Table, pair: tuple[str, ...]) -> list[Heading]:
    headings = table.report.source.header.headings if table.report.source else []
    return [each for each in headings if each.column and each.column.name in pair]


def _code_of(table: Table, pair: _Pair, crs: str) -> str:
    """The EPSG code that these columns' headings state, or else the option."""
    code = fold(crs).removeprefix("epsg").removeprefix(":")
    for heading in _headings(table, pair):
        if match := datums.EPSG.fullmatch(fold(heading.unit)):
            if code not in ("", match[1]):
                cause = _(
                    "The file says that it is in EPSG:%(code)s. Leave the coordinate system blank."
                )
                raise UnreadableFile(cause % {"code": match[1]}, column=heading.text)
            code = match[1]
    return code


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
    if "crs" in table.headings:
        _check_rows(table, rows, system)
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


def _check_rows(table: Table, rows: list[Row], system: systems.System) -> None:
    """The system that a row names must be the one in which it is read."""
    said = cache(datums.Said.of)
    for row in (row for row in rows if "crs" in row.values and not row.bad):
        names = {"text": (cell := row.values["crs"]), "system": system}
        if not said(cell).is_understood:
            cause = _("“%(text)s” is no known coordinate system. The row is read in %(system)s.")
            table.warn(row, "crs", cause % names)
        elif not said(cell).agrees_with(system):
            cause = _(
                "This row is in “%(text)s”, but would be read in %(system)s. State the right "
                "system (--crs), or state none and give each row its EPSG code."
            )
            table.fail(row, "crs", cause % names)


def _check_headings(table: Table, pair: _Pair, system: systems.System, titles: bool = True) -> None:
    """A datum that the file names for a column must be that of the system in which it is read."""
    for heading in _headings(table, pair):
        own = fold(f"{heading.text} {heading.unit}")  # the unit may be on a row of its own
        if datums.EPSG.search(own):
            continue
        old, new = "67" in own, "97" in own or "84" in own
        if new if system.is_twd67 else old:
            cause = _(
                "This heading names another system than %(system)s. State the right one (--crs): "
                "3826 for TWD97, 3828 for TWD67, or 3821 for TWD67 in degrees."
            )
            raise UnreadableFile(cause % {"system": system}, column=heading.text)
        if titles and not (old or new):
            _check_titles(table, heading, system, is_stated=pair[0] in table.units_given)


def _check_titles(table: Table, heading: Heading, system: systems.System, is_stated: bool) -> None:
    for text in _said_of(heading, table):
        old, new = datums.named(text)
        is_settled = old and new and is_stated  # TWD67轉TWD97 leaves it to the user
        if (new if system.is_twd67 else old) and not is_settled:
            cause = _(
                "“%(text)s” names another system than %(system)s. State the right one (--crs): "
                "3826 for TWD97, 3828 for TWD67, or 3821 for TWD67 in degrees."
            )
            raise UnreadableFile(cause % {"text": text, "system": system}, column=heading.text)
        if old or new:
            return


def _said_of(heading: Heading, table: Table) -> Iterator[str]:
    """The text around the table that may speak of a column, the nearest first."""
    if table.report.source is None:
        return
    header = table.report.source.header
    positions = {each.index for each in _headings(table, _DEGREES + _GRID)}
    for texts in reversed(header.above):
        yield next(filter(None, reversed(texts[: heading.index + 1])), "")  # merged over it
    for texts in header.above:
        yield from (text for index, text in enumerate(texts) if index not in positions)
    yield from table.remarks
    if header.grid.header_line is None:  # a map's layer is in WGS84 by now, whatever its name
        yield header.grid.sheet
