"""The curves with which harbour structures join a loss run. An asset's worst unit governs."""

from collections.abc import Sequence
from math import inf
from typing import Any

from django.db.models import QuerySet

from assets.choices import Kind
from assets.models import Asset
from seismic.harbour_curves import HarbourCurves
from seismic.wharves import queries

#: The structure types that are walls, by the regression that comes nearest to each.
_WALLS = {
    **dict.fromkeys(("gravity", "cellular", "wave_absorbing", "upright", "composite"), "gravity"),
    **dict.fromkeys(("block_covered", "dissipating_block", "perforated_caisson"), "gravity"),
    **dict.fromkeys(("sloping_top", ""), "gravity"),
    **dict.fromkeys(("sheet_pile", "cantilever_sheet_pile", "raked_anchor"), "sheet_pile"),
    **dict.fromkeys(("front_raked", "double_wall"), "sheet_pile"),
}
_MAY_BE_WALLS = (Kind.WHARF, Kind.BREAKWATER, Kind.SEAWALL, Kind.REVETMENT, Kind.GROYNE)


def curves_of(assets: QuerySet[Asset]) -> dict[int, HarbourCurves]:
    found = {}
    for pk, results in queries.up_to_date(assets, with_curves=True).items():
        if stored := [each.curves for each in results if each.curves]:
            found[pk] = _worst(stored)
    facts = ("kind", "structure_type", "design_coefficient")
    with_coefficient = assets.filter(design_coefficient__gt=0, kind__in=_MAY_BE_WALLS)
    for asset in Asset.objects.filter(pk__in=with_coefficient.values("pk")).order_by().only(*facts):
        if asset.pk not in found and (rough := by_coefficient(asset, asset.structure_type)):
            found[asset.pk] = rough
    return found


def by_coefficient(asset: Asset, structure_type: str) -> HarbourCurves | None:
    """A wall's design coefficient is taken as its kt. One of no stated type is a gravity wall."""
    if not (asset.design_coefficient and asset.kind in _MAY_BE_WALLS and structure_type in _WALLS):
        return None
    from seismic.wharves.methods.curves import of_coefficient

    medians = of_coefficient(asset.design_coefficient, _WALLS[structure_type])
    return HarbourCurves("coefficient", medians)


def _worst(stored: Sequence[Any]) -> HarbourCurves:
    def of(curves: Any, name: str) -> tuple[float, ...]:
        return tuple(inf if each is None else each for each in curves[name])

    def lowest(name: str) -> tuple[float, ...]:
        return tuple(map(min, zip(*(of(each, name) for each in stored), strict=True)))

    weakest = min(stored, key=lambda each: of(each, "medians_g")[::-1])
    strengthened = lowest("retrofitted_g") if all(c["retrofitted_g"] for c in stored) else None
    return HarbourCurves(weakest["basis"], lowest("medians_g"), strengthened)
