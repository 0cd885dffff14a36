"""A rating opened into what is behind it, for the pages."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from assets.catalogue import BRIDGE_COMPONENTS, COMPONENTS, ComponentType
from inspections import queries
from inspections.models import Condition, Result, UnitCondition
from ratings.schemes import in_force

_ORDER = {key: position for position, key in enumerate(COMPONENTS)}


@dataclass
class Workings:
    items: list[dict[str, Any]]  # where the asset is rated by item
    units: list[dict[str, Any]]  # where it is rated by unit
    defects: list[Any] = field(default_factory=list)  # those open today

    @property
    def absent(self) -> list[ComponentType]:
        """The items of a bridge that this one does not have."""
        has = {item["type"] for item in self.items}
        is_bridge = has & BRIDGE_COMPONENTS.keys()
        return [each for key, each in BRIDGE_COMPONENTS.items() if is_bridge and key not in has]

    @property
    def total_weight(self) -> float:
        return sum(item["weight"] for item in self.items if item["score"] is not None)


def named(rows: Iterable[Mapping[str, Any]]) -> list[dict[str, Any]]:
    """Rows of stored workings, in the catalogue's order, each with its component's name."""
    in_order = sorted(rows, key=lambda row: _ORDER[row["type"]])
    return [{**row, "name": COMPONENTS[row["type"]]} for row in in_order]


def of_result(result: Result) -> Workings:
    return _workings(result, result.units)


def of_condition(condition: Condition) -> Workings:
    rated = UnitCondition.objects.filter(unit__asset=condition.asset_id, scheme=condition.scheme)
    units = [
        {"unit": each.unit.code, "length_m": each.unit.length_m}
        | {name: getattr(each, name) for name in ("grade", "index", "workings")}
        | {"url": each.unit.get_absolute_url()}
        for each in rated.select_related("unit").order_by("unit")
    ]
    workings, scheme = _workings(condition, units), in_force(condition.scheme)
    defects = queries.open_defects().filter(
        asset=condition.asset_id, latest__inspection__scheme=condition.scheme
    )
    workings.defects = list(defects.order_by("-severity", "pk"))
    by_type = defaultdict(list)
    for defect in workings.defects:
        score = scheme.score(defect.latest.grade)
        by_type[defect.latest.component.type].append((defect, score))
    for item in workings.items:
        item["defects"] = by_type[item["type"]]
    return workings


def _workings(rating: Condition | Result, units: Iterable[Mapping[str, Any]]) -> Workings:
    scheme, items = in_force(rating.scheme), named(rating.workings.get("items", ()))
    for item in items:
        if code := item.get("worst") or item.get("grade"):
            item["graded"] = scheme.overall(code)
    indexed = [
        {**unit, "graded": scheme.grade(unit["grade"]), "types": named(unit["workings"]["types"])}
        for unit in units
        if unit["index"] is not None
    ]
    return Workings(items, indexed)
