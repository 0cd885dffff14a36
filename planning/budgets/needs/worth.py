"""The benefit of repairs: the asset's rebuild cost × the index gained / 100.

An index is a weighted mean of components' scores. The stored workings of each rating have those
weights, so what a repair gains is read from them, without replaying the asset's history.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from math import isnan
from typing import Any

from assets.catalogue import COMPONENTS
from assets.choices import Kind
from assets.models import Asset
from inspections.models import Condition, UnitCondition
from inspections.queries import open_defects
from planning.budgets.choices import Doubt
from planning.budgets.methods import restoring
from planning.budgets.needs.base import Gathering, Need
from ratings.urgency import Urgency
from seismic import standing
from seismic.choices import ANNUAL
from seismic.methods.haz_taiwan import PARAMETERS as BRIDGES

_TURNS = {urgency: turn for turn, urgency in enumerate(Urgency.values)}
_LOWEST_RATE = min(row["shallow"] for row in BRIDGES["types"].values())
_WHOLE_ASSET = 0  # in place of a unit, where the index does not go by units
_Group = tuple[int, str, int, str]  # asset, scheme, unit, type of component


def value(gathering: Gathering, needs: Sequence[Need]) -> None:
    """Give each its benefit, or say why it has none. Unknown is not zero."""
    if not needs:
        return
    gained, missed = _index_gained(gathering.sites, needs)
    rebuild = dict(_rebuild_costs(gathering))
    for need in needs:
        if need.key not in gained:
            need.doubt = Doubt.NO_INDEX
        elif need.asset_id not in rebuild:
            need.doubt = Doubt.NO_REBUILD_COST
        else:
            cost, assumed = rebuild[need.asset_id]
            # Two schemes may each have an index of the asset, but it is restored only once.
            need.benefit = restoring.value_restored(cost, max(gained[need.key].values()))
            if need.key in missed or assumed:
                need.doubt = Doubt.PARTLY_INDEXED if need.key in missed else Doubt.ASSUMED


def _index_gained(sites: Any, needs: Sequence[Need]) -> tuple[dict[Any, Counter[str]], set[Any]]:
    """By key and scheme; and the keys of those with a defect that is in no index."""
    mended_by = {line.defect_id: need.key for need in needs for line in need.lines}
    components = defaultdict(list)
    defects = open_defects().filter(asset__site__in=sites).order_by("pk")
    for pk, severity, urgency, asset, scheme, unit, kind, member, number in defects.values_list(
        *("pk", "severity", "urgency", "asset", "latest__inspection__scheme"),
        *(f"latest__component{name}" for name in ("__unit", "__type", "", "__number")),
    ):
        # With no number, each defect is taken to be on a member of its own, as the index takes it.
        one = 0 if COMPONENTS[kind].per_bridge else member if number else -pk
        flaw = restoring.Flaw(severity, mended_by.get(pk), _TURNS.get(urgency, len(_TURNS)))
        components[asset, scheme, unit, kind, one].append(flaw)

    shares = dict(_shares(sites))
    gained: dict[Any, Any] = defaultdict(Counter)
    room: dict[_Group, float] = {}
    missed = set()
    for (asset, scheme, unit, kind, _member), flaws in components.items():
        group = (asset, scheme, _WHOLE_ASSET, kind)
        group = group if group in shares else (asset, scheme, unit, kind)
        for key, points in restoring.points_gained(flaws).items():
            if group in shares:
                share, lost = shares[group]
                gain = min(points * share, room.setdefault(group, lost))
                gained[key][scheme] += gain
                room[group] -= gain
            else:
                missed.add(key)
    return gained, missed


def _shares(sites: Any) -> Iterator[tuple[_Group, tuple[float, float]]]:
    """One member's share of its asset's index, and the points that its whole group has lost."""
    by_length = {}
    rated = Condition.objects.filter(asset__site__in=sites).exclude(index=None).order_by()
    for asset, scheme, workings in rated.values_list("asset", "scheme", "workings").iterator():
        by_length[asset, scheme] = workings.get("by_length")
        for kind, shares in _of_types(workings.get("items", ()), 1):
            yield (asset, scheme, _WHOLE_ASSET, kind), shares

    units = defaultdict(list)
    rated_units = UnitCondition.objects.filter(unit__asset__site__in=sites).exclude(index=None)
    for asset, scheme, unit, length_m, workings in rated_units.values_list(
        "unit__asset", "scheme", "unit", "unit__length_m", "workings"
    ):
        weight = length_m if by_length.get((asset, scheme)) and length_m else 1
        units[asset, scheme].append((unit, weight, workings.get("types", ())))
    for (asset, scheme), own in units.items():
        total = sum(weight for _unit, weight, _types in own)
        for unit, weight, types in own:
            for kind, shares in _of_types(types, weight / total):
                yield (asset, scheme, unit, kind), shares


def _of_types(types: Sequence[Mapping[str, Any]], part: float) -> Iterator[tuple[str, Any]]:
    known = [each for each in types if each["known"]]
    total = sum(each["weight"] for each in known)
    for each in known if total else ():
        share = part * each["weight"] / total
        yield each["type"], (share / each["known"], share * (100 - each["score"]))


def _rebuild_costs(gathering: Gathering) -> Iterator[tuple[int, tuple[float, bool]]]:
    """In the money of the plan's first year, with whether it is assumed."""
    currency, by_class = gathering.plan.currency, {}
    if run := standing.current(ANNUAL, gathering.sites).columns(("id", "rebuild_cost", "currency")):
        usable = run["currency"] == currency
        by_class = dict(zip(run["id"][usable].tolist(), run["rebuild_cost"][usable], strict=True))
    table_factor = gathering.to_first_year(BRIDGES["price_year"])
    assets = Asset.objects.in_service().filter(site__in=gathering.sites).order_by()
    for pk, kind, own, its_currency, price_year, area_m2, length_m, width_m in assets.values_list(
        *("pk", "kind", "replacement_cost", "currency", "price_year"),
        *("deck_area_m2", "length_m", "width_m"),
    ):
        if own is not None:
            if its_currency == currency:
                yield pk, (float(own) * gathering.to_first_year(price_year), False)
        elif kind == Kind.BRIDGE and currency == BRIDGES["currency"]:
            if pk in by_class and not isnan(by_class[pk]):
                yield pk, (float(by_class[pk]) * table_factor, False)
            elif area_m2 := area_m2 or (length_m or 0) * (width_m or 0):
                yield pk, (area_m2 * _LOWEST_RATE * table_factor, True)
