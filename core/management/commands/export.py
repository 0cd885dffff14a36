from pathlib import Path
from typing import Any

from django.core.management import CommandParser

from core import parameters
from core.access import OPERATOR
from core.management.base import CaissonCommand
from core.tables.exporting import export, exports


class Command(CaissonCommand):
    help = "Write records to a CSV file, a workbook or, where they have positions, a GIS file."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("kind", choices=list(exports))
        parser.add_argument("file", help=".csv, .xlsx, .geojson or .gpkg, or - for standard output")
        parser.add_argument("--site", help="only this site, by code")
        parser.add_argument("--asset", help="only this asset, by code or name")

    def handle(self, *args: Any, kind: str, file: str, **options: Any) -> None:
        self.check_output(file, exports[kind].formats)
        file_format = Path(file).suffix.lower().removeprefix(".") or "csv"
        filters = {name: options[name] for name in ("site", "asset") if options[name]}
        with parameters.pinned():
            self.write_output(file, export(OPERATOR, kind, filters, file_format))
