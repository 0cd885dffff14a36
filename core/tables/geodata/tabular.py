"""A GIS file's layers as tables: each record's attributes, and its shape as `lon` and `lat`."""

import json
import math
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from datetime import datetime
from functools import cached_property
from typing import Any

from django.utils.translation import gettext as _

from core.tables import limits
from core.tables.cells import Column
from core.tables.files import BadLine, Grid, Line
from core.tables.geodata import reading, systems
from core.tables.geodata.layer import TITLE, Layer
from core.tables.headings import Heading, Vocabulary
from core.tables.report import Report, UnreadableFile
from core.text import fold

_POSITION = ("lon", "lat", "x", "y", "crs")


def grids(
    content: bytes,
    columns: Sequence[Column],
    options: Mapping[str, Any],
    report: Report,
    *,
    key: str,
    in_context: Callable[[list[Heading], Mapping[str, Any]], list[Heading]],
    added: Collection[str] = (),
) -> list[Grid]:
    """One to a layer, which `--sheet` names. A line's number is that of its record.

    `key` is the column that names a record. `added` are the attributes that our own maps add.
    `in_context` is the loader's.
    """
    layers = reading.layers(content, options["encoding"])
    tables = [_Table(layer, columns, key, added, options["crs"], report) for layer in layers]
    for table in (each for each in tables if TITLE in each.layer.attributes):
        texts = list(table.headings.values())
        matched = Vocabulary(columns).headings(texts, _mapping(texts, options))
        keys = (h.index for h in in_context(matched, options) if h.column and h.column.name == key)
        table.key_index = next(keys, None)
    several = len(layers) > 1
    return [Grid(t.lines, sheet=t.layer.name if several else "", header_line=0) for t in tables]


def _mapping(headings: Sequence[str], options: Mapping[str, Any]) -> dict[str, str]:
    """The user's own, or else the first kept one that fits."""
    seen = {*map(fold, headings), *_POSITION[:2]}
    kept = (k.mapping for k in options.get("kept_mappings", ()) if seen.issuperset(k.headings))
    mapping: Mapping[str, str] = options.get("mapping") or next(kept, {})
    return {fold(heading): column for heading, column in mapping.items()}


class _Table:
    def __init__(
        self,
        layer: Layer,
        columns: Sequence[Column],
        key: str,
        added: Collection[str],
        crs: str,
        report: Report,
    ) -> None:
        self.layer, self._key, self._crs, self._report = layer, key, crs, report
        self.key_index: int | None = None  # of the cell that a placemark's name stands in for
        names = layer.attributes
        if len(names) > limits.COLUMNS or len(names) * len(layer.records) > limits.CELLS:
            raise limits.too_many_cells()
        if set(added) <= set(names):
            names = [name for name in names if name not in added]
        headings = {name: self._uncut(name, columns) for name in names}
        meaning = Vocabulary(columns).meaning
        meant = {n: column.name if (column := meaning(h)[0]) else "" for n, h in headings.items()}
        wanted = {column.name for column in columns} - set(meant.values())
        for name, uses in ((TITLE, (key, "name")), ("description", ("notes",))):
            if name in names and (free := [each for each in uses if each in wanted]):
                headings[name] = free[0]
        if TITLE in headings and headings[TITLE] == TITLE:
            del headings[TITLE]  # it repeats an attribute
        has_shapes = any(shape is not None for shape in layer.shapes)
        self._overruled = [name for name in headings if has_shapes and meant[name] in _POSITION]
        self.headings = {n: text for n, text in headings.items() if n not in self._overruled}
        self._places = ["lon", "lat"] if has_shapes else []

    def lines(self) -> Iterator[Line]:
        """Positions are worked out only for the layer that is read past its header."""
        yield 0, [*self.headings.values(), *self._places]
        yield from self._records

    def _uncut(self, name: str, columns: Sequence[Column]) -> str:
        """A Shapefile's `structure_` is `structure_type`."""
        whole = [column.name for column in columns if column.name.startswith(name.lower())]
        return whole[0] if len(name) == self.layer.longest_name and len(whole) == 1 else name

    @cached_property
    def _records(self) -> list[Line]:
        if self.headings.get(TITLE) == self._key:
            self._report.warn(_("The name of each placemark is taken as its code."))
        rows: list[Any] = [
            [_cell(record.get(name)) for name in self.headings] for record in self.layer.records
        ]
        if self.key_index is not None:
            self._name_the_uncoded(rows, self.key_index)
        if self._places:
            self._place(rows)
        elif self._crs:
            raise UnreadableFile(_("The file holds no shapes."))
        return list(enumerate(rows, 1))

    def _name_the_uncoded(self, rows: list[Any], index: int) -> None:
        for line, (row, record) in enumerate(zip(rows, self.layer.records, strict=True), 1):
            if not str(row[index]).strip() and record.get(TITLE):
                row[index] = _cell(record[TITLE])
                self._report.warn(_("This placemark has no code, so its name is taken."), line)

    def _place(self, rows: list[Any]) -> None:
        import shapely

        system, points = systems.of_layer(self.layer, self._crs), self._points()
        x, y = shapely.get_x(points), shapely.get_y(points)
        lons, lats = (each.tolist() for each in system.to_wgs84(x, y))
        for at, (point, lon, lat) in enumerate(zip(points, lons, lats, strict=True)):
            if math.isfinite(lon + lat):
                rows[at] += [lon, lat]
            elif point is None:
                rows[at] += ["", ""]
            else:
                rows[at] = BadLine([*rows[at], "", ""], system.beyond_reach())
        if not (self.layer.system or self._crs) and self.layer.name:  # GeoJSON is WGS84 by law
            self._report.warn(_("The file names no coordinate system. WGS84 is taken."))
        if self._overruled:
            cause = _("Positions are taken from the shapes, and not from: %(columns)s.")
            self._report.warn(cause % {"columns": ", ".join(self._overruled)})

    def _points(self) -> Any:
        """Half way along a line, or within an area."""
        import numpy as np
        import shapely

        shapes = np.array(self.layer.shapes, object)
        shapes[shapely.is_empty(shapes)] = None
        others = np.flatnonzero(shapely.get_type_id(shapes) > shapely.GeometryType.POINT)
        for at in others:
            shapes[at] = _middle(shapes[at])
        if others.size:
            cause = _("Lines, areas and groups of points, each placed at its middle: %(count)d.")
            self._report.warn(cause % {"count": others.size})
        return shapes


def _middle(shape: Any) -> Any:
    import shapely

    parts = shapely.get_parts(shapely.get_parts(shape))
    dimensions = shapely.get_dimensions(parts)
    if (dimensions == 0).sum() == 1:  # the pin that someone has put on an outline
        return parts[dimensions == 0][0].centroid
    if dimensions.max() == 1:
        lines = shapely.line_merge(shapely.multilinestrings(parts[dimensions == 1]))
        return lines.interpolate(0.5, normalized=True) if lines.length else shape.centroid
    centre = shape.centroid
    return centre if not dimensions.any() or shape.covers(centre) else shape.point_on_surface()


def _cell(value: Any) -> Any:
    if value is None or isinstance(value, bytes) or value != value:
        return ""
    if isinstance(value, list | dict):
        return json.dumps(value, ensure_ascii=False)
    return value.date().isoformat() if isinstance(value, datetime) else value
