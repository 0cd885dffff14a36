"""The `units` file."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import chain
from statistics import fmean
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from assets import services
from assets.choices import STRUCTURE_TYPES, USUAL_TYPES, Kind
from assets.codes import WHOLE_BRIDGE, unit_code
from assets.filters import AssetFilters, UnitFilters
from assets.models import Asset, Unit
from assets.queries import selected_assets, units_of, with_retired
from assets.services import checks
from assets.tables import columns, counts, maps, positions
from assets.tables.base import AssetOptions
from assets.tables.placed import PlacedLoader
from core import bulk, changes
from core.access import Action
from core.tables import exporting, loading
from core.tables.cells import METRES, PIECES, Column, Number, Whole
from core.tables.reader import Row
from core.tables.writer import Sheet
from core.text import fold

COLUMNS = (
    loading.SITE,
    columns.ASSET,
    replace(columns.UNIT, required=True),
    columns.LENGTH,
    columns.STRUCTURE_TYPE,
    positions.LON,
    positions.LAT,
    columns.YEAR_BUILT,
    Column("fender_count", _("Fenders"), Whole(PIECES, none_is_zero=True)),
    Column("kerb_count", _("Kerbs"), Whole(PIECES, none_is_zero=True)),
    Column("rail_length_m", _("Rail length (m)"), Number(METRES, none_is_zero=True)),
    columns.SYNTHETIC,
    columns.fact(Unit, "segment"),
    *columns.HARBOUR_FACTS,
    columns.fact(Unit, "counts", counts.Counts(), "構件數量"),
    replace(columns.RETIRED_ON, export_only=True),
)
_FACTS = [column.name for column in COLUMNS[3:] if not column.export_only]


class UnitOptions(loading.PositionOptions, AssetOptions):
    pass


@loading.register
class UnitLoader(PlacedLoader):
    name = "units"
    label = _("Units")
    description = _("One row for each unit of an asset. A blank asset cell means the asset above.")
    action = Action.EDIT_REGISTER
    page = "assets:units"
    columns = (*COLUMNS, positions.X, positions.Y, positions.CRS)
    options_form = UnitOptions
    key = "unit"

    @bulk.no_cycle_collection()
    def check(self) -> None:
        self._refuse_repeated_units(self.table.rows, "")  # even where the asset is not found
        assets: list[tuple[Asset, changes.Snapshot | None]] = []
        units = []
        for asset, rows in chain.from_iterable(self.batches()):
            self._refuse_repeated_units([row for row in rows if not row.bad], asset.kind)
            checked = [(row, *self._checked(row, asset)) for row in rows if not row.bad]
            good = [(unit, was) for row, unit, was in checked if not row.bad]
            units += good
            was = changes.snapshot(asset) if asset.pk else None
            if good:
                self._place(asset, [unit for unit, _was in good], rows[0])
                if was != changes.snapshot(asset):
                    assets.append((asset, was))
        self.count_new_sites([asset.site for asset, _was in assets])
        self.assets = self.count_changes(assets)
        self.units = [(unit, was if unit.pk else None) for unit, was in self.count_changes(units)]
        for unit, was in self.units:
            if was is None and unit.is_implied:
                unit.version += 1  # an editor may have the implied one open, as version 1

    @bulk.no_cycle_collection()
    def save(self) -> None:
        self.save_new_sites([asset.site for asset, _was in self.assets])
        changes.save_all(self.actor, self.assets, source=self.report.file)
        changes.save_all(self.actor, self.units, source=self.report.file)
        services.announce(unit.asset.pk for unit, _was in self.units)

    def possible_kinds(self, rows: Sequence[Row]) -> set[str]:
        named = {row.values["structure_type"] for row in rows if "structure_type" in row.values}
        return {kind for kind in (*USUAL_TYPES, Kind.BRIDGE) if named <= {*STRUCTURE_TYPES[kind]}}

    def _refuse_repeated_units(self, rows: Sequence[Row], kind: str) -> None:
        def unit(row: Row) -> tuple[str, ...]:
            owner = () if kind else (fold(row.values.get(name, "")) for name in ("site", "asset"))
            return (*owner, unit_code(row.values["unit"], kind))

        self.refuse_repeats(rows, "unit", unit)

    def _checked(self, row: Row, asset: Asset) -> tuple[Unit, changes.Snapshot | None]:
        unit = self.unit_of(asset, row.values["unit"])
        # A bridge's implied span is in the register already, though it has no row yet.
        known = unit.pk or unit.is_implied
        was = changes.snapshot(unit) if known else None
        try:
            if "counts" in row.values:
                row.values["counts"] = unit.counts | counts.by_type(
                    row.values["counts"], asset.kind
                )
            self.fill(unit, row, _FACTS)
            if was is None:
                checks.place_of_unit(unit)
            elif unit.pk:
                checks.change_of_unit(unit, was)
        except ValidationError as error:
            for name, causes in error.message_dict.items():
                self.table.fail(row, "unit" if name == "code" else name, " ".join(causes))
        return unit, was

    def _place(self, asset: Asset, units: list[Unit], row: Row) -> None:
        """Put an asset that has no position on the map, in the middle of its units."""
        places = [(u.lon, u.lat) for u in units if u.lon is not None and u.lat is not None]
        if asset.lon is None and places:
            asset.lon, asset.lat = (round(fmean(axis), 6) for axis in zip(*places, strict=True))
            asset.position_approximate = True
            cause = _(
                "%(asset)s had no position. It takes the middle of its units, as approximate."
            )
            self.table.warn(row, "lon", cause % {"asset": asset.code})


def _sheets(selection: exporting.Selection) -> list[Sheet]:
    selection = with_retired(selection)
    of_assets = {k: v for k, v in selection.filters.items() if k in ("operating_status", "retired")}
    assets = replace(selection, filters=of_assets).narrow(selected_assets(selection), AssetFilters)
    found = None
    if selection.filters.get("q"):  # a search is of the stored units, as on the list
        found = set(
            selection.narrow(Unit.objects.filter(asset__in=assets), UnitFilters).values_list(
                "pk", flat=True
            )
        )
    with_units = assets.select_related("site").prefetch_related("units").iterator(chunk_size=500)
    units = (u for asset in with_units for u in _listed(asset) if found is None or u.pk in found)
    if selection.as_map:
        rows = (((unit.asset_id, unit.code), _row(unit)) for unit in units)
        return [maps.sheet("units", _("Units"), COLUMNS, assets, rows)]
    return [Sheet(_("Units"), COLUMNS, map(_row, units))]


def _row(unit: Unit) -> dict[str, Any]:
    asset = unit.asset
    return (
        {name: getattr(unit, name) for name in _FACTS}
        | {"site": asset.site.code, "asset": asset.code, "unit": unit.code}
        | {"length_m": unit.effective_length_m, "counts": counts.as_text(unit.counts)}
        | {"synthetic": asset.is_synthetic, "retired_on": asset.retired_on}
    )


def _listed(asset: Asset) -> list[Unit]:
    """Its units, and a bridge's whole if the register says anything of it."""
    whole = [
        unit
        for unit in asset.units.all()
        if asset.kind == Kind.BRIDGE and unit.code == WHOLE_BRIDGE
        if any(getattr(unit, name) for name in _FACTS)
    ]
    return whole + units_of(asset)


exporting.register(exporting.Export("units", _("Units"), _sheets, has_positions=True))
