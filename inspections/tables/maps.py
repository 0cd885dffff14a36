"""The condition of each asset and unit, for the register's GIS files."""

from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from assets.models import Asset
from assets.tables import maps
from core.tables.cells import Column, Number, Whole
from inspections.models import Condition, UnitCondition
from inspections.tables import columns
from ratings.schemes import in_force

_COLUMNS = (
    Column("condition", _("Condition")),
    columns.SCHEME,
    Column("inspected_on", _("Date")),
    columns.GRADE,
    Column("level", _("Grade"), Whole()),
    Column("index", _("Index (provisional)"), Number()),
    Column("priority_index", _("Priority index"), Number()),
    Column("share_seen", _("Share seen"), Number()),
)
_FIGURES = ("index", "priority_index", "share_seen")
_INSPECTED, _NOT_INSPECTED = {"condition": "inspected"}, {"condition": "not_inspected"}


def _of_assets(assets: QuerySet[Asset]) -> dict[int, maps.Cells]:
    """Of several schemes, the one with the most alarming colour, as on the map."""
    worst = Condition.objects.filter(asset__in=assets, is_worst=True).order_by()
    rows: Any = worst.values("asset", "scheme", "date", "grade", "level", *_FIGURES)
    return {row.pop("asset"): {"inspected_on": row.pop("date")} | row | _INSPECTED for row in rows}


def _of_units(assets: QuerySet[Asset]) -> dict[tuple[int, str], maps.Cells]:
    rated = UnitCondition.objects.filter(unit__asset__in=assets)
    figures = {
        (asset, unit, scheme): dict(zip(_FIGURES, values, strict=True))
        for asset, unit, scheme, *values in rated.values_list(
            "unit__asset", "unit__code", "scheme", *_FIGURES
        )
    }
    found: dict[tuple[int, str], maps.Cells] = {}
    wholes = Condition.objects.filter(asset__in=assets).order_by("date")
    for asset, name, day, grades, days in wholes.values_list(
        "asset", "scheme", "date", "unit_grades", "unit_dates"
    ):
        scheme = in_force(name)
        for unit, grade in grades.items():
            level = scheme.grade(grade).level
            if level >= found.get((asset, unit), {}).get("level", 0):
                own = {"scheme": name, "inspected_on": days.get(unit, day), "grade": grade}
                own |= figures.get((asset, unit, name), {})
                found[asset, unit] = own | _INSPECTED | {"level": level}
    return found


maps.add("assets", maps.Addition(_COLUMNS, _of_assets, _NOT_INSPECTED))
maps.add("units", maps.Addition(_COLUMNS, _of_units, _NOT_INSPECTED))
