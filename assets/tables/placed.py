"""What the loaders of records with positions share: GIS files, and coordinate systems."""

from collections.abc import Mapping, Sequence
from typing import Any, ClassVar

from assets.tables import maps, positions
from assets.tables.base import RegisterLoader
from core.tables import geodata, loading
from core.tables.files import Grid
from core.tables.reader import Table
from core.tables.report import Report


class PlacedLoader(RegisterLoader):
    """Its rows come with `lon` and `lat` in WGS84, whatever the file holds."""

    key: ClassVar[str]  # the column that names a record
    suffixes = (*loading.SUFFIXES, *geodata.SUFFIXES)

    @classmethod
    def read(cls, content: bytes, options: Mapping[str, Any], report: Report) -> Table:
        table = super().read(content, options, report)
        # A map's shapes are in WGS84 by now.
        positions.settle(table, "" if geodata.is_map(report.file) else options["crs"])
        return table

    @classmethod
    def grids(cls, content: bytes, options: Mapping[str, Any], report: Report) -> Sequence[Grid]:
        if not geodata.is_map(report.file):
            return super().grids(content, options, report)
        added = [column.name for column in maps.added_columns(cls.name)]
        return geodata.grids(
            content,
            cls.columns,
            options,
            report,
            key=cls.key,
            added=added,
            in_context=cls.in_context,
        )
