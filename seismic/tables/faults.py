"""`caisson load faults`: the lines of a GIS file, gathered by the fault's name."""

from collections.abc import Mapping, Sequence
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from assets.geo import extent_km
from assets.tables.base import grouped
from core import changes
from core.access import Action
from core.tables import geodata, loading
from core.tables.cells import as_text
from core.tables.reader import Row, Table
from core.tables.report import Report, UnreadableFile
from core.text import fold, fold_word, tidy
from seismic.models import Fault

#: The attributes that are read, as `fold_word` spells them.
_ATTRIBUTES = {
    "name": "faultname|name|fault|斷層名稱|斷層名|名稱|斷層|cname|namec",
    "other_name": "ename|namee|nameen|enname|englishname|英文名稱|othername",
    "magnitude": "magnitude|mag|ml|規模",
    "depth_km": "depth|depthkm|深度",
}
_TOLERANCE_DEG = 0.0002  # about 20 m: a map's every wiggle would only slow a scenario


class FaultOptions(loading.WholeFileOptions):
    about_the_file = ("crs", "name_field", "encoding")

    site = None  # type: ignore[assignment]
    crs = forms.CharField(
        label=_("Coordinate system"),
        required=False,
        help_text=_("An EPSG code, such as 3826, if the file names none."),
    )
    name_field = forms.CharField(label=_("Attribute that holds the names"), required=False)
    encoding: Any = loading.LoadOptions.base_fields["encoding"]


@loading.register
class FaultLoader(loading.Loader):
    name = "faults"
    label = _("Faults")
    description = _(
        "Fault traces for scenarios, as a zipped Shapefile, GeoJSON, GeoPackage or KML. Lines of "
        "one name are one fault. They serve every site."
    )
    action = Action.ASSESS
    page = "seismic:faults"
    columns = ()
    options_form = FaultOptions
    suffixes = geodata.SUFFIXES

    @classmethod
    def read(cls, content: bytes, options: Mapping[str, Any], report: Report) -> Table:
        """A row's line is the number of its record."""
        frame = geodata.read(content, crs=options["crs"], encoding=options["encoding"])
        table = Table(report, _headings(frame.columns.drop("geometry"), options["name_field"]))
        records = frame.astype(object).where(frame.notna(), None).to_dict("records")
        for number, record in enumerate(records, 1):
            texts = {name: record[heading] for name, heading in table.headings.items()}
            values = {name: tidy(as_text(v)) for name, v in texts.items() if v not in (None, "")}
            row = Row(number, values | {"shape": record["geometry"]})
            table.rows.append(row)
            if not values.get("name"):
                table.fail(row, "name", _("This record has no name."))
            elif not _lines([row]):
                table.fail(row, "", _("This record is not a line."))
        report.rows = len(table.rows)
        return table

    def check(self) -> None:
        stored = {fold(fault.name): fault for fault in Fault.objects.all()}
        self.faults = []
        good = (row for row in self.table.rows if not row.bad)
        for rows in grouped(good, lambda row: fold(row.values["name"])):
            fault = stored.get(fold(rows[0].values["name"])) or Fault(name=rows[0].values["name"])
            was = changes.snapshot(fault) if fault.pk else None
            try:
                _describe(fault, rows)
            except ValidationError as error:
                for row in rows:
                    self.table.fail_fields(row, error)
                continue
            same = was == changes.snapshot(fault)
            outcome = "unchanged" if same else "changed" if was else "created"
            self.report.count(Fault._meta.verbose_name_plural, outcome)
            self.faults += [] if same else [(fault, was)]

    def save(self) -> None:
        changes.save_all(self.actor, self.faults, source=self.report.file)


def _headings(attributes: Sequence[str], name_field: str) -> dict[str, str]:
    by_word = {fold_word(str(each)): each for each in attributes}
    wanted = _ATTRIBUTES | ({"name": fold_word(name_field)} if name_field else {})
    found = {}
    for name, words in wanted.items():
        if word := next((each for each in words.split("|") if each in by_word), None):
            found[name] = by_word[word]
    if "name" not in found and "other_name" in found and not name_field:
        found["name"] = found.pop("other_name")
    if "name" not in found:
        cause = _("Say which attribute holds the names (--name-field). The file has: %(names)s.")
        raise UnreadableFile(cause % {"names": ", ".join(map(str, attributes))})
    return found


def _describe(fault: Fault, rows: Sequence[Row]) -> None:
    for name in ("magnitude", "depth_km"):
        stated = {row.values[name] for row in rows if name in row.values}
        if len(stated) > 1:
            raise ValidationError({name: _("The records of this fault differ here.")})
        setattr(fault, name, stated.pop() if stated else None)
    others = (row.values.get("other_name", "") for row in rows)
    fault.other_name = next(filter(None, others), "")
    fault.lines = _lines(rows)
    fault.length_km = round(extent_km(*fault.lines), 2)
    fault.clean_fields()


def _lines(rows: Sequence[Row]) -> list[list[list[float]]]:
    import shapely

    parts = shapely.get_parts(shapely.get_parts([row.values["shape"] for row in rows]))
    lines = [part for part in parts if part.geom_type == "LineString" and not part.is_empty]
    simple = shapely.simplify(lines, _TOLERANCE_DEG)
    return [shapely.get_coordinates(line).round(5).tolist() for line in simple]
