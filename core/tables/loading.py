"""The steps of every load: read, check without writing, then save in one short transaction."""

import codecs
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from pathlib import PurePath
from typing import Any, BinaryIO, ClassVar, TypeVar

from django import forms
from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import IntegrityError, transaction
from django.utils.translation import gettext_lazy as _

from core import parameters, services
from core.access import Action, Actor, is_administrator, require_somewhere
from core.models import Site
from core.tables import files
from core.tables.cells import CellType, Code, Column, Label
from core.tables.files import TEXT_SUFFIXES, WORKBOOK_SUFFIXES, Grid
from core.tables.header import Header
from core.tables.notation import BadCell, Notation
from core.tables.reader import Row, Spelling, Table, read_grids
from core.tables.report import Report, UnreadableFile
from core.text import fold, plain

SUFFIXES = TEXT_SUFFIXES + WORKBOOK_SUFFIXES
SITE = Column(
    "site",
    _("Site"),
    Code(),
    ("site code", "港口", "港區", "港別", "路線", "場址代碼"),
    required=True,
    has_option=True,
)


class CellField(forms.CharField):
    """An option that is spelled as a cell of its column would be."""

    def __init__(self, cell_type: CellType, **kwargs: Any) -> None:
        super().__init__(required=False, **kwargs)
        self.cell_type = cell_type

    def clean(self, value: Any) -> Any:
        text = super().clean(value)
        try:
            return self.cell_type.read(text, Notation()) if text else None
        except BadCell as error:
            raise ValidationError(str(error)) from error


class LoadOptions(forms.Form):
    """A load's options, declared once for the command, the page and the API."""

    #: Rarely needed, so the page folds them away.
    about_the_file: Sequence[str] = ("encoding", "sheet", "decimal", "date_order")

    site = CellField(Code(), label=_("Site"), help_text=_("For rows that name no site."))
    skip_bad = forms.BooleanField(label=_("Skip bad lines and load the rest"), required=False)
    dry_run = forms.BooleanField(label=_("Check only"), required=False)
    encoding = forms.CharField(
        label=_("Encoding"), required=False, help_text=_("UTF-8, UTF-16 and Big5 need none.")
    )
    sheet = forms.CharField(label=_("Sheet"), required=False)
    decimal = forms.ChoiceField(
        label=_("Decimal mark"),
        required=False,
        choices=[("", _("As the file shows")), ("point", "1,234.5"), ("comma", "1.234,5")],
    )
    date_order = forms.ChoiceField(
        label=_("Order of dates that end in the year"),
        required=False,
        choices=[("", _("As the file shows")), ("dmy", "31/12/2014"), ("mdy", "12/31/2014")],
    )

    def clean_encoding(self) -> str:
        name = self.cleaned_data["encoding"]
        try:
            if name:
                "".encode(name)  # refuses codecs that are not text encodings, such as zlib
                name = codecs.lookup(name).name
        except LookupError as error:
            raise ValidationError(_("No encoding has this name.")) from error
        return "cp950" if name == "big5" else name  # Windows' Big5 has more characters


class PositionOptions(LoadOptions):
    """For a table with positions. Mix it with other options: `class X(PositionOptions, Y)`."""

    about_the_file: Sequence[str] = ("crs", *LoadOptions.about_the_file)

    crs = forms.CharField(
        label=_("Coordinate system"),
        required=False,
        help_text=_("An EPSG code, such as 3826, if the file names none."),
    )


class WholeFileOptions(LoadOptions):
    """For a file that is no table, and so has no sheets, decimal marks or dates to explain."""

    about_the_file: Sequence[str] = ()
    encoding = sheet = decimal = date_order = None  # type: ignore[assignment]


class Loader(ABC):
    """One kind of file. `check` only reads, so a long one never holds up other writers."""

    name: ClassVar[str]
    label: ClassVar[Label]
    description: ClassVar[Label]
    action: ClassVar[Action]
    columns: ClassVar[Sequence[Column]]
    options_form: ClassVar[type[LoadOptions]] = LoadOptions
    suffixes: ClassVar[Sequence[str]] = SUFFIXES

    def __init__(self, actor: Actor, table: Table, options: Mapping[str, Any]) -> None:
        self.actor, self.table, self.options = actor, table, options
        self.report = table.report
        self._sites = {fold(s.code): s for s in Site.objects.visible_to(actor, self.action)}

    @classmethod
    def read(cls, content: bytes, options: Mapping[str, Any], report: Report) -> Table:
        """The file's rows. Override it, and `suffixes`, for a file that is no table.

        Make a row of each record, set `report.rows`, and raise `UnreadableFile` for the whole.
        """
        mark = {"point": ".", "comma": ",", "": ""}[options["decimal"]]
        table = read_grids(
            cls.grids(content, options, report),
            cls.columns,
            report,
            spelling=Spelling(options["encoding"], options["sheet"], mark, options["date_order"]),
            defaults={
                c.name: options[c.name] for c in cls.columns if c.has_option and options[c.name]
            },
            layout=cls.layout,
        )
        if not table.rows:
            report.warn(str(_("There are no rows under the header.")))
        return table

    @classmethod
    def grids(cls, content: bytes, options: Mapping[str, Any], report: Report) -> Sequence[Grid]:
        """The ways to see the file as a table. `report.file` is its name.

        Override it to return `[Grid.of(headings, lines)]` for a GIS file or a foreign format.
        Those rows are then matched, mapped, read and previewed as any others are.
        """
        return files.grids(content, options["encoding"], report)

    @staticmethod
    def layout(header: Header) -> Header:
        """How a row would read as the header. Override it for a table whose headings are data."""
        return header

    @abstractmethod
    def check(self) -> None:
        """Mark the bad rows, work out what to save from the others, and count it."""

    @abstractmethod
    def save(self) -> None:
        """Save what `check` worked out. Called in a transaction."""

    def positions(self) -> Iterator[tuple[float, float, str]]:
        """WGS84 longitude, latitude and a label, for the preview's map. Called after `check`."""
        for row in self.table.rows:
            values = row.values
            if not row.bad and "lon" in values and "lat" in values:
                names = (values.get(name) for name in ("asset", "unit", "code", "name"))
                yield values["lon"], values["lat"], " ".join(map(str, filter(None, names)))

    def site_of(self, row: Row) -> Site | None:
        """The row's site; unsaved, if it is new. With none, the row is marked bad."""
        code = row.values["site"]
        site = self._sites.get(fold(code)) or self._site_named(code)
        if site is None and is_administrator(self.actor):
            site = Site(code=plain(code))
            try:
                site.clean_fields()
            except ValidationError as error:
                self.table.fail(row, "site", " ".join(error.messages))
                return None
            self._sites[fold(code)] = site
            self.table.warn(row, "site", _("“%(site)s” is a new site.") % {"site": code})
        if site is None:
            cause = _("There is no site “%(site)s” at which you can do this.") % {"site": code}
            self.table.fail(row, "site", cause)
        return site

    def count_new_sites(self, sites: Sequence[Site]) -> None:
        new = {site.code for site in sites if site.pk is None}
        self.report.count(Site._meta.verbose_name_plural, "created", len(new))

    def save_new_sites(self, sites: Sequence[Site]) -> None:
        for site in sites:
            if site.pk is None:
                services.save_site(self.actor, site, source=self.report.file)

    def _site_named(self, name: str) -> Site | None:
        named = [site for site in self._sites.values() if fold(site.name) == fold(name)]
        return named[0] if len(named) == 1 else None


loaders: dict[str, type[Loader]] = {}
_Loader = TypeVar("_Loader", bound=type[Loader])


def register(loader: _Loader) -> _Loader:
    loaders[loader.name] = loader
    return loader


def load(actor: Actor, kind: str, name: str, file: BinaryIO, given: Mapping[str, Any]) -> Report:
    """Load a file, all of it or none unless `skip_bad`. Bad options raise a ValidationError."""
    loader_class = loaders[kind]
    require_somewhere(actor, loader_class.action)
    form = loader_class.options_form(given)
    if not form.is_valid():
        raise ValidationError(dict(form.errors.as_data()))
    with parameters.pinned():
        return _load(actor, loader_class, Report(name), file, form.cleaned_data)


def _load(
    actor: Actor,
    loader_class: type[Loader],
    report: Report,
    file: BinaryIO,
    options: Mapping[str, Any],
) -> Report:
    try:
        loader = loader_class(actor, _read(loader_class, file, options, report), options)
        loader.check()
        report.bad_rows = sum(row.bad for row in loader.table.rows)
        nothing_good = report.bad_rows == report.rows
        report.refused = bool(report.errors) and (nothing_good or not options["skip_bad"])
        if not (report.refused or options["dry_run"]):
            with transaction.atomic():
                loader.save()
            report.saved = True
    except UnreadableFile as error:
        report.error(error.cause, error.line, error.column)
        report.refused = True
    except (ValidationError, IntegrityError):  # from `save`, though `check` had no objection
        report.error(str(_("Someone changed these records during the load. Load the file again.")))
        report.refused = True
    if report.refused:
        report.counts.clear()
    for messages in (report.errors, report.warnings):
        messages.sort(key=lambda message: message.line or 0)
    return report


def _read(
    loader: type[Loader], file: BinaryIO, options: Mapping[str, Any], report: Report
) -> Table:
    if report.file != "-" and PurePath(report.file).suffix.lower() not in loader.suffixes:
        cause = _("This type of file cannot be loaded. Use one of: %(types)s.")
        raise UnreadableFile(cause % {"types": ", ".join(loader.suffixes)})
    content = file.read(settings.MAX_TABLE_BYTES + 1)
    if len(content) > settings.MAX_TABLE_BYTES:
        cause = _("The file is larger than %(limit)d MB. Split it.")
        raise UnreadableFile(cause % {"limit": settings.MAX_TABLE_BYTES // 2**20})
    return loader.read(content, options, report)
