"""What the register's lists, maps and schematics show of a condition."""

from collections.abc import Mapping
from typing import Any

from django.db.models import F, FilteredRelation, Q, QuerySet, TextField
from django.db.models.functions import Cast
from django.db.models.lookups import Exact
from django.utils.translation import gettext as _

from assets.choices import Kind
from assets.maps import Mark
from assets.models import Asset, Unit
from inspections.models import Condition, UnitCondition
from ratings.schemes import SCHEMES, in_force
from ratings.schemes.base import Grade, Scheme


def of_assets(assets: Any, scheme: str = "") -> Mapping[int, Mark]:
    """An asset that is rated by several schemes shows the one with the most alarming colour."""
    shown = Condition.objects.filter(_shown(scheme), asset__in=assets).order_by()
    rows = shown.values_list("asset_id", "scheme", "grade", "index")
    schemes = {name: in_force(name) for name in SCHEMES}
    return {pk: mark(schemes[s], schemes[s].overall(code), i) for pk, s, code, i in rows}


def with_level(assets: QuerySet[Asset], scheme: str = "") -> QuerySet[Asset]:
    """Adds `level`: the colour of `of_assets`."""
    shown = FilteredRelation("conditions", condition=_shown(scheme, "conditions__"))
    return assets.alias(shown=shown).alias(level=F("shown__level"))


def _shown(scheme: str, prefix: str = "") -> Q:
    """A filter that at most one of an asset's conditions passes."""
    if not scheme:
        return Q((f"{prefix}is_worst", True))
    # Cast, or the scheme would lead SQLite away from `condition_in_short`.
    return Q(Exact(Cast(f"{prefix}scheme", TextField()), scheme if scheme in SCHEMES else ""))


def of_units(units: Any) -> Mapping[int, Mark]:
    conditions = UnitCondition.objects.filter(unit__in=units).order_by("date")
    rows = [*conditions.values_list("unit_id", "scheme", "grade", "index")]
    of_bridges = Unit.objects.filter(pk__in=units, asset__kind=Kind.BRIDGE).order_by()
    if spans := [*of_bridges.values_list("pk", "code", "asset_id")]:
        wholes = Condition.objects.filter(asset__in={asset for _pk, _code, asset in spans})
        rated = {row[0]: row[1:] for row in wholes.values_list("asset_id", "scheme", "unit_grades")}
        for pk, code, asset in spans:  # a bridge has one scheme
            scheme, grades = rated.get(asset, ("", {}))
            rows += [(pk, scheme, grades[code], None)] if code in grades else []
    marks = [(pk, mark(in_force(s), in_force(s).grade(code), i)) for pk, s, code, i in rows]
    return dict(sorted(marks, key=lambda pair: pair[1].level))


def along(asset: Asset) -> list[tuple[str, Mapping[str, Mark]]]:
    """For each scheme that rates the asset: its name, and its marks by the unit's code."""
    found: list[tuple[str, Mapping[str, Mark]]] = []
    for name, grades in asset.conditions.values_list("scheme", "unit_grades"):
        scheme = in_force(name)
        marks = {unit: mark(scheme, scheme.grade(code), None) for unit, code in grades.items()}
        found.append((str(scheme.label), marks))
    return found


def mark(scheme: Scheme, grade: Grade, index: float | None) -> Mark:
    title = str(grade.label)
    if index is not None:
        details = {"grade": title, "name": scheme.index_label, "index": index}
        title = _("%(grade)s · %(name)s %(index).1f") % details
    return Mark(grade.mark, grade.level, title)
