"""The `vibration_units` and `screening_facts` files. An export loads back unchanged."""

from abc import abstractmethod
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import Any, ClassVar

from django.utils.translation import gettext_lazy as _

from assets.choices import Kind
from assets.models import Asset
from assets.queries import selected_assets
from assets.tables import columns as register
from assets.tables.assets import COLUMNS as ASSET_COLUMNS
from assets.tables.base import RegisterLoader
from core import changes
from core.access import Action
from core.models import Site
from core.tables import exporting, loading
from core.tables.cells import (
    METRES,
    YES_OR_NO,
    Choice,
    Code,
    Column,
    LongText,
    Number,
    Text,
    Whole,
    as_text,
)
from core.tables.reader import Row
from core.tables.writer import Sheet
from seismic.screening import choices, services
from seismic.screening.models import JAPANESE_FACTORS, OfBridge, ScreeningFacts, VibrationUnit

FIRST_CODE = "U1"
_OF_REGISTER = {column.name: column for column in ASSET_COLUMNS}
_G, _SHARE = Number({"g": "1"}), Number({"%": "0.01"})
_unit, _fact = partial(register.fact, VibrationUnit), partial(register.fact, ScreeningFacts)


def _as_in_register(*names: str) -> Iterator[Column]:
    return (_OF_REGISTER[name] for name in names)


_UNIT_FACTS = (
    _unit("first_span", Whole()),
    _unit("last_span", Whole()),
    *_as_in_register("design_year"),
    _unit("design_month", Whole({"月": "1"})),
    *_as_in_register("zone_pga", "ground", "liquefaction_index"),
    _unit("soil_variation", Choice(choices.SoilVariation.choices, {"none": ("無",)})),
    *_as_in_register("foundation_type", "shallow_share", "exposed_scour_m", "allowable_scour_m"),
    _unit("pile_cap_m", Number(METRES)),
    _unit("foundation_length_m", Number(METRES)),
    _unit("span_m", Number(METRES), "max_span_m"),
    *_as_in_register("seat_length_cm"),
    _unit("restrainers", Choice(choices.Restrainers.choices, {"none": ("無", "no")}), "防落裝置"),
    _unit("hinge", YES_OR_NO),
    *_as_in_register("gradient_pct", "skew_deg"),
    _unit("curved", YES_OR_NO),
    *_as_in_register("pier_height_m"),
    _unit("shortest_pier_m", Number(METRES)),
    _unit("pier_aspect_ratio", Number()),
    _unit("pier_period_s", Number({"s": "1", "秒": "1"})),
    *_as_in_register("hoop_detail"),
    _unit("cutoff_hoop_ratio", _SHARE),
    _unit(
        "crack_degree",
        Choice(
            choices.CrackDegree.choices,
            {1: ("D1", "none", "無"), 2: ("D2",), 3: ("D3",), 4: ("D4",)},
        ),
    ),
    _unit("redundancy"),
    *(_unit(f"anomaly_{sheet}", Number()) for sheet in choices.Sheet.values),
    _unit("notes", LongText()),
)
_BRIDGE_FACTS = (
    _fact("rock_pga", _G),
    _fact("high_risk_soil", YES_OR_NO),
    _fact("daily_vehicles", Whole({"輛": "1"})),
    _fact("route_carried"),
    _fact("facility_crossed"),
    _fact("detour_km", Number({"km": "1", "公里": "1", "m": "0.001", "miles": "1.609344"})),
    _fact("monolithic_abutments", YES_OR_NO),
    *(_fact(name, Number()) for name in JAPANESE_FACTORS),
    _fact("design_zone_pga", _G),
    _fact("remaining_life_years", Whole({"years": "1", "年": "1"})),
    _fact("soil_layers", Code()),
    _fact("notes", LongText()),
)
_READ_BY_LOSS_RUNS = (
    *("design_year", "zone_pga", "ground"),
    *("liquefaction_index", "shallow_share", "skew_deg"),
)
_BRIDGE = (loading.SITE, register.ASSET)
_FOR_READERS = (register.ASSET_NAME, register.SYNTHETIC)
_UNIT = Column("unit", _("Vibration unit"), Code(), ("code", "單元", "單元編號"))


class BridgeOptions(loading.LoadOptions):
    asset = loading.CellField(Text(), label=_("Asset"), help_text=_("For rows that name no asset."))


class EntryLoader(RegisterLoader):
    action = Action.ASSESS
    page = "screening:ranking"
    options_form = BridgeOptions
    model: ClassVar[Any]
    facts: ClassVar[Sequence[Column]]

    @abstractmethod
    def records_for(
        self, bridge: Asset, rows: list[Row], stored: list[Any]
    ) -> Iterator[tuple[Row, OfBridge]]:
        """The record that each row describes; unsaved, if it is new."""

    def check(self) -> None:
        by_asset, stored = self.rows_by_asset(), defaultdict(list)
        sites = {asset.site_id for asset, _rows in by_asset}
        for record in self.model.objects.filter(asset__site__in=sites):
            stored[record.asset_id].append(record)
        names, records = {column.name for column in self.facts}, []
        for bridge, rows in by_asset:
            # An export lists every bridge, to be filled in. Those left blank say nothing.
            rows = [r for r in rows if not r.bad and r.values.keys() & {*names, _UNIT.name}]
            for row, record in self.records_for(bridge, rows, stored[bridge.pk]):
                record.asset = bridge
                was = changes.snapshot(record) if record.pk else None
                if was is None or _differs(was, row.values, names):
                    self.fill(record, row, names)
                if not row.bad:
                    records.append((record, was))
        self.records = self.count_changes(records)

    def save(self) -> None:
        services.save_loaded(self.actor, self.records, self.report.file)

    def may_create_at(self, site: Site) -> bool:
        return False

    def how_to_create(self) -> str:
        return str(_("Add it to the register first."))

    @classmethod
    def sheets(cls, selection: exporting.Selection) -> list[Sheet]:
        return [Sheet(cls.label, cls.columns, cls._rows(selection))]

    @classmethod
    def _rows(cls, selection: exporting.Selection) -> Iterator[dict[str, Any]]:
        bridges, stored = selected_assets(selection).filter(kind=Kind.BRIDGE), defaultdict(list)
        for row in cls.model.objects.filter(asset__in=bridges).values():
            stored[row["asset_id"]].append(row | {_UNIT.name: row.get("code")})
        shown = ("code", "name", "synthetic", "retired_on", "site__code", "site__synthetic")
        return (
            row
            | {"site": bridge.site.code, "asset": bridge.code, "asset_name": bridge.name}
            | {"synthetic": bridge.is_synthetic}
            for bridge in bridges.select_related("site").only(*shown)
            for row in stored.get(bridge.pk, [] if bridge.retired_on else [{}])
        )


def _differs(was: changes.Snapshot, values: Mapping[str, Any], names: set[str]) -> bool:
    """As a file would spell them. A row that repeats the record is not checked again."""
    return any(as_text(values[name]) != as_text(was[name]) for name in values.keys() & names)


@loading.register
class VibrationUnitLoader(EntryLoader):
    name = "vibration_units"
    label = _("Vibration units")
    description = _(
        "Entries for the MOTC screening sheets, one row for each vibration unit of a bridge. "
        "A blank cell changes nothing."
    )
    model, facts = VibrationUnit, _UNIT_FACTS
    columns = (*_BRIDGE, _UNIT, *_UNIT_FACTS, *_FOR_READERS)

    def check(self) -> None:
        super().check()
        differing = {
            name
            for unit, _was in self.records
            for name in _READ_BY_LOSS_RUNS
            if getattr(unit, name) not in (None, "", getattr(unit.asset, name))
        }
        if differing:
            cause = _(
                "These differ from the register, and hold for the screening alone: %(columns)s. "
                "Loss runs read the register, so give the bridges their worst values there too."
            )
            self.report.warn(cause % {"columns": ", ".join(sorted(differing))})

    def records_for(
        self, bridge: Asset, rows: list[Row], stored: list[VibrationUnit]
    ) -> Iterator[tuple[Row, VibrationUnit]]:
        units = {unit.code: unit for unit in stored}
        longest = VibrationUnit._meta.get_field("code").max_length or 0
        for row in rows:
            if "unit" in row.values:
                row.values["unit"] = VibrationUnit.spelled(row.values["unit"])
                if len(row.values["unit"]) > longest:
                    cause = _("A code has at most %(most)d characters.") % {"most": longest}
                    self.table.fail(row, "unit", cause)
            elif len(rows) > 1 or len(units) > 1:
                cause = str(_("This bridge has several rows or units. Name one."))
                self.table.fail(row, "unit", cause)
            else:
                row.values["unit"] = next(iter(units), FIRST_CODE)
        self.refuse_repeats(rows, "unit", lambda row: row.values["unit"])
        for row in (row for row in rows if not row.bad):
            yield row, units.get(row.values["unit"]) or VibrationUnit(code=row.values["unit"])


@loading.register
class ScreeningFactsLoader(EntryLoader):
    name = "screening_facts"
    label = _("Screening facts")
    description = _(
        "What the Caltrans rating, the Japanese rank and the seismic demand need, one row for "
        "each bridge. A blank cell changes nothing."
    )
    model, facts = ScreeningFacts, _BRIDGE_FACTS
    columns = (*_BRIDGE, *_BRIDGE_FACTS, *_FOR_READERS)

    def records_for(
        self, bridge: Asset, rows: list[Row], stored: list[ScreeningFacts]
    ) -> Iterator[tuple[Row, ScreeningFacts]]:
        self.refuse_repeats(rows, "asset", lambda row: bridge.pk)
        for row in (row for row in rows if not row.bad):
            yield row, stored[0] if stored else ScreeningFacts()


for _loader in (VibrationUnitLoader, ScreeningFactsLoader):
    exporting.register(exporting.Export(_loader.name, _loader.label, _loader.sheets))
