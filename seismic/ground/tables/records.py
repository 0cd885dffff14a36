"""The `records` file: one accelerogram."""

from collections.abc import Mapping
from contextlib import suppress
from itertools import islice
from pathlib import PurePath
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from core.access import Action
from core.tables import files, loading
from core.tables.cells import Choice, Code, as_text
from core.tables.loading import CellField
from core.tables.reader import Row, Table
from core.tables.report import Report, UnreadableFile
from core.text import plain
from seismic.ground import services
from seismic.ground.methods import records
from seismic.ground.methods.errors import MethodError
from seismic.ground.models import Record
from seismic.ground.wording import word

_UNITS = {"g": "g", "gal": "gal (cm/s²)", "m/s2": "m/s²"}
_ALIASES = {"gal": ("cm/s2", "cm/s^2", "cm/s/s"), "m/s2": ("m/s^2", "m/s/s")}
_LINES_READ = 2 * records.SAMPLES[1]  # enough to find that there are too many


class RecordOptions(loading.WholeFileOptions):
    site = CellField(Code(), label=_("Site"), help_text=_("Whose structures the record is for."))
    code = CellField(Code(), label=_("Code"), help_text=_("If blank, the name of the file."))
    units = CellField(
        Choice(_UNITS.items(), _ALIASES),
        label=_("Unit of the accelerations"),
        help_text=_("Only where the file does not show it."),
        widget=forms.Select(choices=[("", _("As the file shows")), *_UNITS.items()]),
    )
    column = forms.IntegerField(
        label=_("Column of the accelerations"),
        required=False,
        min_value=2,
        help_text=_("For a file of several components. The time is column 1."),
    )
    replace = forms.BooleanField(label=_("Replace the record that has this code"), required=False)


@loading.register
class RecordLoader(loading.Loader):
    name = "records"
    label = _("Earthquake records")
    description = _(
        "One horizontal accelerogram: a PEER AT2 file, or columns of time in seconds and "
        "acceleration."
    )
    action = Action.ASSESS
    page = "ground:records"
    columns = ()
    options_form = RecordOptions
    suffixes = (".at2", ".dat", ".acc", *loading.SUFFIXES)

    @classmethod
    def read(cls, content: bytes, options: Mapping[str, Any], report: Report) -> Table:
        if not options["site"]:
            raise UnreadableFile(str(_("State the site that the record is for (--site).")))
        try:
            reading = records.read(_lines(content), options["units"] or "", options["column"])
        except MethodError as error:
            raise UnreadableFile(word(error), error.arguments.get("line")) from error
        if reading.has_unusual_peak:
            cause = _(
                "Read in %(units)s, the peak is %(peak).3g g, which is unusual. Check the unit."
            )
            report.warn(cause % {"units": reading.units, "peak": reading.motion.pga})
        if reading.ends_abruptly:
            report.warn(str(_("The record ends in strong shaking. The file may be cut off.")))
        if reading.doubtful_line:
            cause = _("This line was taken as part of the header, not as a sample.")
            report.warn(str(cause), reading.doubtful_line)
        report.rows = 1
        return Table(report, {}, [Row(0, {"site": options["site"], "reading": reading})])

    def check(self) -> None:
        [row] = self.table.rows
        self.motion, self.record = row.values["reading"].motion, None
        if site := self.site_of(row):
            code = self.options["code"] or plain(PurePath(self.report.file).stem.strip("-"))
            facts = {"notes": row.values["reading"].title, "source": self.report.file}
            try:
                self.record = self._to_save(services.record_of(site, code, self.motion, **facts))
            except ValidationError as error:
                self.table.fail(row, "", " ".join(error.messages))

    def _to_save(self, record: Record) -> Record | None:
        if not 0 < len(record.code) <= 100:
            raise ValidationError(_("Give the record a code of up to 100 characters (--code)."))
        kind, stored = Record._meta.verbose_name_plural, Record.objects.filter(site=record.site.pk)
        if same := stored.filter(checksum=record.checksum).first():
            if same.code != record.code:
                cause = _("The site has this record already, as “%(code)s”.")
                self.report.warn(cause % {"code": same.code})
            self.report.count(kind, "unchanged")
            return None
        if namesake := stored.filter(code__iexact=record.code).first():
            if not self.options["replace"]:
                cause = _(
                    "The site has another record “%(code)s”. Give this one its own code (--code), "
                    "or replace that one (--replace)."
                )
                raise ValidationError(cause % {"code": namesake.code})
            record.pk, record.version = namesake.pk, namesake.version
            record._state.adding = False
        self.count_new_sites([record.site])
        self.report.count(kind, "changed" if namesake else "created")
        return record

    def save(self) -> None:
        if record := self.record:
            self.save_new_sites([record.site])
            record.site_id = record.site.pk
            services.store_record(self.actor, record, self.motion)


def _lines(content: bytes) -> list[records.Line]:
    """The lines that are not blank, cut at whatever divides this file's values."""
    grids = files.grids(content, "", Report(""))  # how a title was decoded is of no consequence
    if grids and grids[0].delimiter:
        # The comma last: beside another delimiter it is a decimal mark.
        for grid in sorted(grids, key=lambda each: each.delimiter == ","):
            with suppress(UnreadableFile):
                lines = _filled(grid)
                if lines and len(lines[len(lines) // 2][1]) > 1:
                    return lines if grid.delimiter == "," else _with_decimal_points(lines)
        return [(number, " ".join(cells).split()) for number, cells in _filled(grids[-1])]
    sheets = [lines for lines in map(_filled, grids) if len(lines) >= records.SAMPLES[0]]
    if len(sheets) > 1:
        raise UnreadableFile(str(_("Several sheets hold data. Save the record's sheet by itself.")))
    return _with_decimal_points(sheets[0]) if sheets else []


def _filled(grid: files.Grid) -> list[records.Line]:
    lines: list[records.Line] = []
    for number, cells in islice(grid.lines(), _LINES_READ):
        if texts := [text for cell in cells if (text := plain(as_text(cell)))]:
            lines.append((number, texts))
    return lines


def _with_decimal_points(lines: list[records.Line]) -> list[records.Line]:
    if any("." in cell for _number, cells in lines[len(lines) // 2 :] for cell in cells):
        return lines
    return [(number, [cell.replace(",", ".") for cell in cells]) for number, cells in lines]
