"""What the loaders of assets, units and findings share."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from functools import cache
from typing import Any, TypeVar

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from assets.choices import Kind
from assets.codes import customary_code, unit_code
from assets.models import Asset, Unit
from assets.queries import AssetIndex, shared_name
from assets.tables.columns import KIND
from assets.tables.differences import differences
from assets.tables.headings import with_route, without_fallbacks_outranked
from core import bulk, changes
from core.access import Action, Actor, may
from core.models import Logged, Site
from core.tables.cells import Text, as_text
from core.tables.headings import Heading
from core.tables.loading import CellField, Loader, LoadOptions
from core.tables.reader import Row, Table
from core.tables.report import RECORDS_LISTED, Changed
from core.text import fold, plain

_Record = TypeVar("_Record", bound=Logged)
_KIND_WORDS = {
    Kind.WHARF: ("碼頭", "wharf"),
    Kind.BREAKWATER: ("防波堤", "breakwater"),
    Kind.BRIDGE: ("橋", "bridge"),
}


class AssetOptions(LoadOptions):
    asset = CellField(Text(), label=_("Asset"), help_text=_("For rows that name no asset."))
    create = forms.BooleanField(
        label=_("Create the assets and units that are not in the register"), required=False
    )
    asset_kind = CellField(
        KIND,
        label=_("Kind of the assets created"),
        help_text=_("Only where the file does not show it."),
        widget=forms.Select(choices=[("", _("As the file shows")), *Kind.choices]),
    )


class RegisterLoader(Loader):
    """Looks rows up in the register. What it has to create stays unsaved until `save`."""

    def __init__(self, actor: Actor, table: Table, options: Mapping[str, Any]) -> None:
        super().__init__(actor, table, options)
        self._indexes: dict[str, AssetIndex] = {}
        self._units: dict[tuple[str, str], dict[str, Unit]] = {}
        self._checkers: dict[type[Logged], bulk.FieldChecker] = {}

    @classmethod
    def in_context(cls, headings: list[Heading], options: Mapping[str, Any]) -> list[Heading]:
        headings = with_route(headings, cls.columns, site_given=bool(options.get("site")))
        return without_fallbacks_outranked(headings)

    def index_of(self, site: Site) -> AssetIndex:
        if site.code not in self._indexes:
            self._indexes[site.code] = AssetIndex(site.assets.all() if site.pk else ())
        return self._indexes[site.code]

    def rows_by_asset(self) -> list[tuple[Asset, list[Row]]]:
        """The rows of each asset. Those of an asset that cannot be had are marked bad."""
        named = [row for row in self.table.rows if row.values.keys() >= {"site", "asset"}]
        found: dict[tuple[str, str], tuple[Asset, list[Row]]] = {}
        for rows in grouped(named, lambda r: (fold(r.values["site"]), fold(r.values["asset"]))):
            sites = [self.site_of(row) for row in rows]
            if sites[0] and (asset := self._asset_of(sites[0], rows)):
                found.setdefault(_key(asset), (asset, []))[1].extend(rows)
        return [(asset, sorted(rows, key=lambda row: row.line)) for asset, rows in found.values()]

    def batches(self) -> Iterator[list[tuple[Asset, list[Row]]]]:
        """`rows_by_asset`, for as many assets at a time as one query can name, with their units."""
        by_asset = self.rows_by_asset()
        for start in range(0, len(by_asset), changes.BATCH):
            batch = by_asset[start : start + changes.BATCH]
            self.read_units([asset for asset, _rows in batch])
            yield batch

    def possible_kinds(self, rows: Sequence[Row]) -> set[str]:
        """The kinds of asset that these rows could describe."""
        return set(Kind.values)

    def unit_of(self, asset: Asset, text: str) -> Unit:
        """The unit that a cell names; unsaved, if the register does not have it."""
        if _key(asset) not in self._units:
            self.read_units([asset])
        units, code = self._units[_key(asset)], unit_code(text, asset.kind)
        if code not in units:
            units[code] = bulk.new(Unit, code=code)
            units[code].asset = asset
        return units[code]

    def read_units(self, assets: Sequence[Asset]) -> None:
        """Spare `unit_of` a query for each of these assets."""
        stored = {asset.pk: asset for asset in assets if asset.pk}
        self._units |= {_key(asset): {} for asset in assets}
        for unit in Unit.objects.filter(asset__in=stored).order_by():
            unit.asset = stored[unit.asset_id]
            self._units[_key(unit.asset)][unit.code] = unit

    def may_create_at(self, site: Site) -> bool:
        return self.options["create"] and may(self.actor, Action.EDIT_REGISTER, site.pk)

    def how_to_create(self) -> str:
        if self.options["create"]:
            return str(_("Only a manager can add it."))
        return str(_("Add it to the register first, or let the load create it (--create)."))

    def refuse_repeats(self, rows: Iterable[Row], column: str, key: Callable[[Row], Any]) -> None:
        """Refuse all the rows that describe one record: nothing says which of them is right."""
        for same in grouped((row for row in rows if column in row.values), key):
            lines = ", ".join(str(row.line) for row in same[:10])
            cause = _("“%(code)s” is listed more than once, on lines %(lines)s. Which is right?")
            for row in same if len(same) > 1 else ():
                self.table.fail(row, column, cause % {"code": row.values[column], "lines": lines})

    def fill(self, record: Logged, row: Row, names: Iterable[str]) -> None:
        """Copy a row's values to a record and check it. A blank cell changes nothing."""
        given = row.values.keys() & names
        for name in given:
            was, now = getattr(record, name), row.values[name]
            # A file has 15 digits, and the API may have stored 17.
            if not (isinstance(was, float) and as_text(was) == as_text(now)):
                setattr(record, name, now)
        try:
            self.check_fields(record, given | {"code"} & _field_names(type(record)))
            record.clean()
        except ValidationError as error:
            self.table.fail_fields(row, error)

    def check_fields(self, record: Logged, names: Iterable[str]) -> None:
        """`clean_fields` for these alone. Most columns repeat a few values, each checked once."""
        model = type(record)
        if model not in self._checkers:
            self._checkers[model] = bulk.FieldChecker(model)
        self._checkers[model](record, names)

    def count_changes(
        self, records: Iterable[tuple[_Record, changes.Snapshot | None]]
    ) -> list[tuple[_Record, changes.Snapshot | None]]:
        """Count records as new, changed or unchanged, and return those that need saving."""
        to_save = []
        new, changed, same = defaultdict(list), defaultdict(list), Counter[type[_Record]]()
        for record, was in records:
            if was is None:
                new[type(record)].append(record)
            elif was != changes.snapshot(record):
                changed[type(record)].append((record, was))
            else:
                same[type(record)] += 1
                continue
            to_save.append((record, was))
        for model in dict.fromkeys((*new, *changed, *same)):
            label = str(model._meta.verbose_name_plural)
            self.report.count_created(label, new[model])
            self._count_changed(label, changed[model])
            self.report.count(label, "unchanged", same[model])
        return to_save

    def _count_changed(self, label: str, pairs: Sequence[tuple[Logged, changes.Snapshot]]) -> None:
        self.report.count(label, "changed", len(pairs))
        self.report.unlisted += len(pairs[RECORDS_LISTED:])
        for record, was in pairs[:RECORDS_LISTED]:
            self.report.changed.append(Changed(label, str(record), [*differences(record, was)]))

    def _asset_of(self, site: Site, rows: list[Row]) -> Asset | None:
        text = rows[0].values["asset"]
        matches = self.index_of(site).matching(text)
        if len(matches) == 1:
            if fold(text) not in (fold(matches[0].code), fold(matches[0].name)):
                cause = _("“%(text)s” was taken to be %(asset)s.")
                self.table.warn(rows[0], "asset", cause % {"text": text, "asset": matches[0]})
            return matches[0]
        try:
            if matches:
                raise ValidationError(shared_name(text, matches))
            return self._new_asset(site, text, rows)
        except ValidationError as error:
            for row in rows:
                self.table.fail(row, "asset", " ".join(error.messages))
            return None

    def _new_asset(self, site: Site, text: str, rows: list[Row]) -> Asset:
        if not self.may_create_at(site):
            cause = _("Site %(site)s has no asset “%(asset)s”.") % {
                "site": site.code,
                "asset": text,
            }
            raise ValidationError(f"{cause} {self.how_to_create()}")
        is_code = plain(text).isascii() and " " not in text
        code = plain(text) if is_code else customary_code(text) or plain(text)
        kind = self.options["asset_kind"] or self._kind_shown(text, rows)
        asset = bulk.new(Asset, code=code, name="" if is_code else text, kind=kind)
        asset.site = site
        self.check_fields(asset, ("code", "name", "kind"))
        self.index_of(site).add(asset)
        return asset

    def _kind_shown(self, name: str, rows: list[Row]) -> str:
        for text in (name, self.table.headings.get("asset", "")):
            for kind, words in _KIND_WORDS.items():
                if any(word in fold(text) for word in words):
                    return kind
        if len(kinds := self.possible_kinds(rows)) == 1:
            return kinds.pop()
        cause = _(
            "The file does not show what kind of asset “%(asset)s” is. State it (--asset-kind)."
        )
        raise ValidationError(cause % {"asset": name})


def grouped(rows: Iterable[Row], key: Callable[[Row], Hashable]) -> list[list[Row]]:
    groups = defaultdict(list)
    for row in rows:
        groups[key(row)].append(row)
    return list(groups.values())


@cache
def _field_names(model: type[Logged]) -> frozenset[str]:
    return frozenset(field.name for field in model._meta.fields)


def _key(asset: Asset) -> tuple[str, str]:
    return asset.site.code, asset.code  # not the id: it may be unsaved
