"""Loading sections from TOML, and exporting the results."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from assets.choices import Importance
from assets.models import Asset, Unit
from assets.queries import selected_assets
from assets.tables import columns as register
from assets.tables.base import RegisterLoader
from core import changes
from core.access import Action
from core.models import Site
from core.tables import exporting, loading
from core.tables.cells import YES_OR_NO, CellType, Choice, Column, Text
from core.tables.loading import CellField
from core.tables.reader import Row, Table
from core.tables.report import Report, UnreadableFile
from core.tables.writer import Sheet, notes_sheet
from core.text import fold
from inspections.instruments.checking import no_such_unit
from seismic.wharves import checking, files, queries, services, words
from seismic.wharves.choices import METHOD_VERSION, NUMERALS, EarthquakeLevel, SectionType, Verdict
from seismic.wharves.models import Result, Section, fits


class SectionOptions(loading.WholeFileOptions):
    field_order = ["site", "asset", "units"]

    asset = CellField(Text(), label=_("Asset"), help_text=_("For sections that name no asset."))
    units = CellField(
        Text(), label=_("Units"), help_text=_("Such as B01,B02, for sections that name no unit.")
    )


@loading.register
class SectionLoader(RegisterLoader):
    name = "sections"
    label = _("Cross-sections")
    description = _(
        "A TOML file of one cross-section, or of several. One that names no units is for all the "
        "asset's units of its type. It replaces the section that a unit has."
    )
    action = Action.EDIT_REGISTER
    page = "wharves:results"
    columns = ()
    options_form = SectionOptions
    suffixes = (".toml",)

    @classmethod
    def read(cls, content: bytes, options: Mapping[str, Any], report: Report) -> Table:
        try:
            sections = files.read(content)
        except ValidationError as error:
            raise UnreadableFile(" ".join(error.messages)) from error
        defaults = {name: options[name] for name in files.ADDRESS if options.get(name)}
        table = Table(report, {}, [Row(line, defaults | values) for line, values in sections])
        report.rows = len(table.rows)
        for row in table.rows:
            for name in ("site", "asset"):
                if isinstance(code := row.values.pop(name, None), str | int) and str(code).strip():
                    row.values[name] = str(code)
                else:
                    table.fail(row, name, str(_("Name it in the file, or as an option.")))
        return table

    def may_create_at(self, site: Site) -> bool:
        return False

    def how_to_create(self) -> str:
        return str(_("Add it to the register first."))

    def check(self) -> None:
        self._described = {id(row): self._values(row) for row in self.table.rows}
        planned = [
            (row, unit)
            for asset, rows in self.rows_by_asset()
            for row in rows
            for unit in self._units_of(asset, row)
        ]
        named = Counter(unit.pk for _row, unit in planned)
        assets = {unit.asset_id for _row, unit in planned}
        stored = {each.unit_id: each for each in Section.objects.filter(unit__asset__in=assets)}
        drafts = []
        for row, unit in planned:
            if named[unit.pk] > 1:
                cause = _("%(unit)s is given more than one section. Which is right?")
                self.table.fail(row, "units", cause % {"unit": unit})
            elif not row.bad:
                drafts.append((row, self._draft(row, unit, stored.get(unit.pk))))
        good = (draft for row, draft in drafts if not row.bad)
        self.sections = [section for section, _was in self.count_changes(good)]

    def save(self) -> None:
        services.save_sections(self.actor, self.sections, source=self.report.file)

    def _values(self, row: Row) -> dict[str, Any]:
        try:
            return checking.checked(files.without_address(row.values))
        except ValidationError as error:
            self._fail(row, error)
            return {}

    def _fail(self, row: Row, error: ValidationError) -> None:
        for place, causes in error.message_dict.items():
            for cause in causes:
                self.table.fail(row, place, cause)

    def _units_of(self, asset: Asset, row: Row) -> list[Unit]:
        if row.bad:
            return []
        if "units" not in row.values:
            wanted = self._described[id(row)]["type"]
            if not (units := [unit for unit in asset.units.all() if fits(wanted, unit)]):
                cause = _("%(asset)s has no unit of this type.") % {"asset": asset.code}
                self.table.fail(row, "units", cause)
            return units
        given = row.values["units"]
        codes = given if isinstance(given, list) else str(given).replace("、", ",").split(",")
        units = [self.unit_of(asset, str(code)) for code in codes or [""]]
        for unit in units:
            if unit.pk is None:
                self.table.fail(row, "units", no_such_unit(asset, unit.code))
        return [] if row.bad else list(dict.fromkeys(units))

    def _draft(
        self, row: Row, unit: Unit, stored: Section | None
    ) -> tuple[Section, changes.Snapshot | None]:
        was, section = stored and changes.snapshot(stored), stored or Section()
        section.unit, section.values = unit, self._described[id(row)]
        try:
            section.borehole = self._borehole(unit.asset.site, row.values.get("borehole"))
            section.clean()
        except ValidationError as error:
            self._fail(row, error)
        return section, was or None

    def _borehole(self, site: Site, code: Any) -> Any:
        if code is None:
            return None
        named = (each for each in site.boreholes.all() if fold(each.code) == fold(str(code)))
        if found := next(named, None):
            return found
        cause = _("Site %(site)s has no borehole “%(code)s”.") % {"site": site.code, "code": code}
        raise ValidationError({"borehole": cause})


class _Names(CellType):
    """The methods' names for things, with spaces between."""

    def __init__(self, wording: Any) -> None:
        self.wording = wording

    def in_words(self, value: str) -> str:
        return " · ".join(str(self.wording(name)) for name in value.split())


def _of_level(level: str) -> Iterator[Column]:
    def column(name: str, label: Any, *more: Any, **options: Any) -> Column:
        title = format_lazy("{} · {}", EarthquakeLevel(level).label, label)
        return Column(f"{name}_{level.lower()}", title, *more, **options)

    yield column("pga", "PGA (g)", number_format="0.000")
    yield column("required", _("Required grade"))
    yield column("grade_as_built", pgettext_lazy("wharf check", "As built"))
    yield column("grade", pgettext_lazy("wharf check", "Today"))
    yield column("may_be_worse", _("It may be worse"), YES_OR_NO)
    yield column("method", _("Method"), Choice(words.METHODS.items()))


COLUMNS = (
    loading.SITE,
    register.ASSET,
    register.UNIT,
    Column("type", _("Structure type"), Choice(SectionType.choices)),
    Column("importance", _("Importance class"), Choice(Importance.choices)),
    Column("verdict", _("Verdict"), Choice(Verdict.choices)),
    Column("screening_only", _("Screening only"), YES_OR_NO),
    Column("governing", _("Governing check"), _Names(words.name_of)),
    Column("kt", _("kt today"), number_format="0.000"),
    Column("kt_as_built", _("kt as built"), number_format="0.000"),
    Column("falls_below_in", _("Corrodes too far in")),
    Column("may_fall_sooner", _("or sooner"), YES_OR_NO),
    Column("steel_estimated", _("Steel estimated"), YES_OR_NO),
    Column("corrosion_assumed", _("provisional rate"), YES_OR_NO),
    *(column for level in EarthquakeLevel.values for column in _of_level(level)),
    Column("gaps", _("Not settled"), _Names(words.gap)),
    Column("not_made", _("Checks not made"), _Names(words.name_of)),
    Column("analysis_outdated", _("Old analysis"), YES_OR_NO),
    Column("out_of_date", _("To be run again"), YES_OR_NO),
    register.SYNTHETIC,
)


def _row(result: Any) -> dict[str, Any]:
    asset, summary = result.unit.asset, result.summary
    row = summary | {"site": asset.site.code, "asset": asset.code, "unit": result.unit.code}
    row |= {"type": result.type, "importance": result.importance, "synthetic": asset.is_synthetic}
    row |= {name: " ".join(summary[name]) for name in ("gaps", "not_made")}
    for at in summary["levels"]:
        own = {name: NUMERALS.get(at[name]) for name in ("required", "grade_as_built", "grade")}
        own |= {"pga": at["pga"], "method": at["method"]}
        flags = {"may_be_worse": bool(at["gaps"])}
        row |= {f"{name}_{at['level'].lower()}": value for name, value in (own | flags).items()}
    return row | {"out_of_date": result.is_stale}


def sheets(results: Iterable[Result]) -> list[Sheet]:
    notes = [
        (_("Method version"), METHOD_VERSION),
        (_("Grade"), _("Grade I is elastic, II light damage, III still standing and IV collapse.")),
        (
            _("Checks not made"),
            _("None of these has been checked, and none may be taken as passed."),
        ),
    ]
    return [Sheet(_("Wharf checks"), COLUMNS, map(_row, results)), notes_sheet(notes)]


def _export(selection: exporting.Selection) -> list[Sheet]:
    from seismic.wharves.filters import ResultFilters

    chosen = queries.results().filter(unit__asset__in=selected_assets(selection))
    return sheets(selection.narrow(chosen, ResultFilters))


exporting.register(exporting.Export("wharf-checks", _("Wharf checks"), _export))
