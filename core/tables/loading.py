"""The steps of every load: read, check without writing, then save in one short transaction."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import cache
from pathlib import PurePath
from typing import IO, Any, ClassVar, TypeVar

from django.core.exceptions import ValidationError
from django.db import IntegrityError, transaction
from django.utils.translation import gettext_lazy as _

from core import parameters, services
from core.access import Action, Actor, is_administrator, require_somewhere
from core.models import Site
from core.tables import files, limits
from core.tables.cells import Code, Column, Label
from core.tables.files import TEXT_SUFFIXES, WORKBOOK_SUFFIXES, Grid
from core.tables.header import Header, Heading, KeptMapping
from core.tables.options import (
    CellField,
    HeaderOptions,
    LoadOptions,
    PositionOptions,
    WholeFileOptions,
)
from core.tables.reader import Row, Spelling, Table, read_grids
from core.tables.report import Report, UnreadableFile
from core.text import fold, plain

__all__ = ["CellField", "LoadOptions", "Loader", "PositionOptions", "WholeFileOptions"]

SUFFIXES = TEXT_SUFFIXES + WORKBOOK_SUFFIXES
SITE = Column(
    "site",
    _("Site"),
    Code(),
    ("site code", "港口", "港區", "港別", "路線", "場址代碼"),
    required=True,
    has_option=True,
)


class Loader(ABC):
    """One kind of file. `check` only reads, so a long one never holds up other writers."""

    name: ClassVar[str]
    label: ClassVar[Label]
    description: ClassVar[Label]
    action: ClassVar[Action]
    page: ClassVar[str]  # the name of the route at which what was loaded can be seen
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
        spelling = Spelling(
            encoding=options["encoding"],
            sheet=options["sheet"],
            decimal_mark=mark,
            date_order=options["date_order"],
            header_line=options.get("header_line"),
            mapping=options.get("mapping", {}),
            kept=options.get("kept_mappings", ()),
            takes_mapping="mapping" in options,
        )
        table = read_grids(
            cls.grids(content, options, report),
            cls.columns,
            report,
            spelling=spelling,
            defaults={
                c.name: options[c.name] for c in cls.columns if c.has_option and options[c.name]
            },
            layout=lambda header: cls.layout(
                replace(header, headings=cls.in_context(header.headings, options))
            ),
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

    @classmethod
    def is_table(cls) -> bool:
        return bool(cls.columns) and ".csv" in cls.suffixes

    @classmethod
    @cache
    def form_class(cls) -> type[LoadOptions]:
        """All the options that this kind of file takes."""
        own = cls.options_form
        return type(own.__name__, (HeaderOptions, own), {}) if cls.is_table() else own

    @classmethod
    def record_columns(cls) -> Sequence[str]:
        """The columns in which rows agree if they can only be loaded together, as a survey's do.

        A load with `replace` stores such a record whole, so a file of bad rows holds all of it.
        """
        if "replace" not in cls.options_form.base_fields:
            return ()
        return [c.name for c in cls.columns if c.required and (c.has_option or c.carries_down)]

    @classmethod
    def in_context(cls, headings: list[Heading], options: Mapping[str, Any]) -> list[Heading]:
        """Override it where a heading's meaning depends on the others, or on the options."""
        return headings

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
        self.report.count_created(Site._meta.verbose_name_plural, sorted(new))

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


class Load:
    """One go at a file: `check` it, and then `save` it if it `is_ready`."""

    def __init__(
        self,
        actor: Actor,
        kind: str,
        report: Report,
        given: Mapping[str, Any],
        kept: Sequence[KeptMapping] = (),
    ) -> None:
        """Bad options raise a ValidationError."""
        self.actor, self.loader_class, self.report = actor, loaders[kind], report
        require_somewhere(actor, self.loader_class.action)
        form = self.loader_class.form_class()(given)
        if not form.is_valid():
            raise ValidationError(dict(form.errors.as_data()))
        self.options = form.cleaned_data | {"kept_mappings": kept}
        self.loader: Loader | None = None  # once the file has been read and checked

    @property
    def is_ready(self) -> bool:
        return not (self.loader is None or self.report.refused or self.options["dry_run"])

    def check(self, file: IO[bytes]) -> None:
        report = self.report
        with self._reporting():
            loader = self.loader_class(self.actor, self._read(file), self.options)
            report.advance(30)
            loader.check()
            report.bad_rows = sum(row.bad for row in loader.table.rows)
            nothing_good = report.bad_rows == report.rows
            if report.errors and (nothing_good or not self.options["skip_bad"]):
                report.refuse()
            self.loader = loader
            report.advance(60)

    def save(self) -> None:
        """Save all that is to be saved or, with the reason in the report, nothing."""
        if self.loader is not None and self.is_ready:
            with self._reporting():
                with transaction.atomic():
                    self.loader.save()
                self.report.saved = True

    def _read(self, file: IO[bytes]) -> Table:
        name, suffixes = self.report.file, self.loader_class.suffixes
        if name != "-" and PurePath(name).suffix.lower() not in suffixes:
            cause = _("This type of file cannot be loaded. Use one of: %(types)s.")
            raise UnreadableFile(cause % {"types": ", ".join(suffixes)})
        return self.loader_class.read(limits.content_of(file), self.options, self.report)

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        report = self.report
        try:
            yield
        except UnreadableFile as error:
            report.error(error.cause, error.line, error.column)
            report.refuse()
        except (ValidationError, IntegrityError):  # from `save`, though `check` had no objection
            cause = _("Someone changed these records during the load. Load the file again.")
            report.error(str(cause))
            report.refuse()
        for messages in (report.errors, report.warnings):
            messages.sort(key=lambda message: message.line or 0)


def load(actor: Actor, kind: str, name: str, file: IO[bytes], given: Mapping[str, Any]) -> Report:
    """Load a file, all of it or none unless `skip_bad`. Bad options raise a ValidationError."""
    with parameters.pinned():
        attempt = Load(actor, kind, Report(name), given)
        attempt.check(file)
        attempt.save()
    attempt.report.source = None  # it holds the whole file
    return attempt.report
