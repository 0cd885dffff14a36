from collections.abc import Iterable
from dataclasses import replace

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from assets.choices import Kind
from assets.codes import WHOLE_BRIDGE, customary_code, natural_order, unit_code
from assets.models import Asset, Component, Unit
from core.tables.exporting import Selection
from core.text import fold


class AssetIndex:
    """Finds an asset of one site by its code, or else by its name, however either is spelled."""

    def __init__(self, assets: Iterable[Asset]) -> None:
        self._by_code: dict[str, Asset] = {}
        self._by_name: dict[str, list[Asset]] = {}
        self._by_custom: dict[str, list[Asset]] = {}
        for asset in assets:
            self.add(asset)

    def add(self, asset: Asset) -> None:
        self._by_code[fold(asset.code)] = asset
        self._by_name.setdefault(fold(asset.name), []).append(asset)
        for code in {customary_code(asset.code), customary_code(asset.name)}:
            if code:
                self._by_custom.setdefault(code, []).append(asset)

    def with_code(self, code: str) -> Asset | None:
        return self._by_code.get(fold(code))

    def matching(self, text: str) -> list[Asset]:
        """One asset, none, or the several that share the name."""
        if asset := self.with_code(text):
            return [asset]
        return self._by_name.get(fold(text)) or self._by_custom.get(customary_code(text) or "", [])


def selected_assets(selection: Selection) -> QuerySet[Asset]:
    """The assets that an export's `site` and `asset` choose."""
    sites = selection.sites()
    assets = Asset.objects.filter(site__in=sites)
    text = selection.filters.get("asset")
    if not text:
        return assets
    chosen = []
    for site in sites:
        found = AssetIndex(site.assets.only("site", "code", "name")).matching(text)
        if len(found) > 1:
            raise ValidationError({"asset": shared_name(text, found)})
        chosen += found
    if not chosen:
        raise ValidationError({"asset": _("There is no asset “%(asset)s”.") % {"asset": text}})
    return assets.filter(pk__in=[asset.pk for asset in chosen])


def with_retired(selection: Selection) -> Selection:
    """Unlike a list, an export keeps retired assets unless it is told otherwise."""
    retired = selection.filters.get("retired") or "include"
    return replace(selection, filters={**selection.filters, "retired": retired})


def shared_name(name: str, assets: list[Asset]) -> str:
    cause = _("Several assets are called “%(name)s”: %(codes)s. Give the code.")
    return cause % {"name": name, "codes": ", ".join(asset.code for asset in assets)}


def units_of(asset: Asset) -> list[Unit]:
    """An asset's units in order, with unsaved ones for a bridge's implied spans and piers."""
    units = _in_order(asset, asset.implied_unit_codes)
    is_bridge = asset.kind == Kind.BRIDGE
    return [unit for unit in units if not (is_bridge and unit.code == WHOLE_BRIDGE)]


def parts_of(asset: Asset) -> list[Unit]:
    """`units_of`, with those that every bridge has: the whole, and abutments."""
    implied = [WHOLE_BRIDGE, *(asset.implied_unit_codes or ("A1", "A2"))]
    return _in_order(asset, implied if asset.kind == Kind.BRIDGE else [])


def find_unit(asset: Asset, text: str) -> Unit | None:
    """Unsaved, if it is only implied."""
    code = unit_code(text, asset.kind)
    implied = Unit(asset=asset, code=code) if asset.implies_unit(code) else None
    return asset.units.filter(code=code).first() or implied


def _in_order(asset: Asset, implied_codes: Iterable[str]) -> list[Unit]:
    stored = {unit.code: unit for unit in asset.units.all()}
    implied = [
        stored.pop(code) if code in stored else Unit(asset=asset, code=code)
        for code in implied_codes
    ]
    return implied + sorted(stored.values(), key=lambda unit: natural_order(unit.code))


def components_of(unit: Unit) -> list[Component]:
    """A unit's components, with unsaved ones for those that only its template has so far."""
    stored = unit.components.all() if unit.pk else ()
    members = {(each.type, each.number): each for each in stored}
    for key, count in unit.member_counts().items():
        for number in range(1, count + 1):
            if (key, number) not in members:
                member = members[key, number] = Component(unit=unit, type=key, number=number)
                member.code = member.definition.member_code(number)
    return sorted(members.values(), key=lambda m: (-m.definition.weight, m.type, m.number))
