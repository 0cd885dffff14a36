"""The facts of an asset or a unit in their sections, for its form, its page and the API."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext_lazy as _

from assets import inventory
from assets.choices import CodeEra, Kind
from assets.models import Asset, Unit
from assets.models.unit import COUNTED_APART
from core import figures
from core.tables.cells import Label

_OF_HARBOURS = ("construction", "anchorage_type", "apron_paving")
ASSET_SECTIONS: Mapping[Label, tuple[str, ...]] = {
    _("Identity"): (
        *("site", "code", "name", "kind", "structure_type", "use", "importance"),
        *("managing_office", "synthetic"),
    ),
    _("Place and size"): (
        *("route", "chainage", "lon", "lat", "position_approximate"),
        *("length_m", "width_m", "deck_area_m2", "year_built"),
    ),
    _("Structure"): _OF_HARBOURS,
    _("Spans and deck"): (
        *("span_layout", "spans", "max_span_m", "continuity", "girder_type", "hinges"),
        *("skew_deg", "gradient_pct", "daily_traffic_pcu", "widening"),
    ),
    _("Supports and foundations"): (
        *("bearing_type", "seat_length_cm", "restrainers", "pier_type", "pier_height_m"),
        *("hoop_detail", "foundation_type", "foundation", "shallow_share"),
        *("exposed_scour_m", "allowable_scour_m"),
    ),
    _("Seismic design"): (
        *("design_year", "code_era", "design_coefficient", "seismic_zone", "retrofitted"),
        *("retrofit_class", "hanshin_grade"),
    ),
    _("Ground"): ("ground", "zone_pga", "liquefaction_index", "groundwater_m", "near_slope"),
    _("US National Bridge Inventory"): ("nbi_structure_code", "nbi_state_code"),
    _("Value"): ("replacement_cost", "currency", "price_year"),
    _("Notes"): ("notes",),
}
ASSET_FIELDS = [name for names in ASSET_SECTIONS.values() for name in names]
UNIT_FIELDS = [
    *("code", "structure_type", "segment", *_OF_HARBOURS, "length_m", "year_built", "lon", "lat"),
    *COUNTED_APART.values(),
]
# A page shows these in its heading, or as a part of another fact.
_SHOWN_ELSEWHERE = {"site", "code", "name", "synthetic", "notes"}
_SHOWN_ELSEWHERE |= {"lat", "position_approximate", "currency", "price_year"}
# Most assets have no use for these, so a blank is not listed as unknown.
_OPTIONAL = {"shallow_share", "nbi_structure_code", "nbi_state_code"}


@dataclass(frozen=True)
class Fact:
    label: Label
    value: Any
    note: Label = ""  # where the value comes from, or what it is in
    doubt: Label = ""

    @property
    def is_known(self) -> bool:
        return self.value not in (None, "")


@dataclass(frozen=True)
class FactSheet:
    sections: list[list[Fact]]
    unknown: list[Label]


def unit_fields(unit: Unit) -> list[str]:
    """Those that this unit can have, or has all the same."""
    components = unit.possible_components()
    unfit = {name for key, name in COUNTED_APART.items() if key not in components}
    if not unit.has_length:
        unfit.add("length_m")
    return [
        name
        for name in UNIT_FIELDS
        if (inventory.applies(name, unit.asset.kind) and name not in unfit)
        or getattr(unit, name) not in (None, "")
    ]


def inherited_by(unit: Unit) -> tuple[str, ...]:
    """The facts that are its asset's where it leaves them blank."""
    same_type = unit.effective_type == unit.asset.structure_type
    return ("structure_type", *(_OF_HARBOURS if same_type else ("apron_paving",)))


def of_asset(asset: Asset) -> FactSheet:
    special = {"lon": _position(asset, approximate=asset.position_approximate)}
    if asset.replacement_cost and asset.price_year:
        cost = figures.money(asset.replacement_cost)
        prices = figures.prices(asset.currency, asset.price_year)
        special["replacement_cost"] = Fact(_label(asset, "replacement_cost"), cost, prices)
    if asset.kind == Kind.BRIDGE:
        special |= _worked_out(asset)
    return _sheet(
        [
            special.get(name) or _fact(asset, name)
            for name in _shown(names, asset.kind, asset.structure_type)
            if name not in _OPTIONAL or getattr(asset, name) is not None
        ]
        for names in ASSET_SECTIONS.values()
    )


def of_unit(unit: Unit) -> FactSheet:
    asset, special = unit.asset, {"lon": _position(unit)}
    for name in inherited_by(unit):
        if not getattr(unit, name):
            special[name] = _fact(asset, name, _("as the asset"))
    if laid_out := asset.span_length_m(unit.code):
        special["length_m"] = Fact(_label(unit, "length_m"), laid_out, _("from the span layout"))
    names = _shown(unit_fields(unit), asset.kind, unit.effective_type)
    return _sheet([[special.get(name) or _fact(unit, name) for name in names]])


def _worked_out(bridge: Asset) -> dict[str, Fact]:
    facts = {}
    if bridge.deck_area_m2 is None and bridge.length_m and bridge.width_m:
        area = round(bridge.length_m * bridge.width_m, 1)
        facts["deck_area_m2"] = Fact(_label(bridge, "deck_area_m2"), area, _("length × width"))
    if bridge.daily_traffic_pcu:
        traffic = figures.figure(bridge.daily_traffic_pcu)
        facts["daily_traffic_pcu"] = Fact(_label(bridge, "daily_traffic_pcu"), traffic)
    if bridge.effective_code_era != bridge.code_era:
        era = CodeEra(bridge.effective_code_era).label
        facts["code_era"] = Fact(_label(bridge, "code_era"), era, _("from the year designed"))
    if bridge.is_scoured_beyond_allowance:
        label, doubt = _label(bridge, "exposed_scour_m"), _("beyond the allowable depth")
        facts["exposed_scour_m"] = Fact(label, bridge.exposed_scour_m, doubt=doubt)
    return facts


def _shown(names: Iterable[str], kind: str, structure_type: str) -> list[str]:
    return [
        name
        for name in names
        if name not in _SHOWN_ELSEWHERE and inventory.applies(name, kind)
        if name not in inventory.CHOSEN or inventory.possible(name, kind, structure_type)
    ]


def _position(record: Asset | Unit, *, approximate: bool = False) -> Fact:
    place = "" if record.lon is None else f"{record.lon:.10g}, {record.lat:.10g}"
    return Fact(_("Position"), place, doubt=_("approximate") if approximate else "")


def _fact(record: Any, name: str, note: Label = "") -> Fact:
    field = record._meta.get_field(name)
    value = field.value_from_object(record)
    return Fact(field.verbose_name, dict(field.flatchoices).get(value, value), note)


def _label(record: Any, name: str) -> Label:
    return record._meta.get_field(name).verbose_name


def _sheet(sections: Iterable[list[Fact]]) -> FactSheet:
    listed = list(sections)
    known = ([fact for fact in facts if fact.is_known] for facts in listed)
    unknown = [fact.label for facts in listed for fact in facts if not fact.is_known]
    return FactSheet([facts for facts in known if facts], unknown)
