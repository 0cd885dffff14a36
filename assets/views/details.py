"""The pages of one asset, unit or component. Looking at an implied unit stores nothing."""

from itertools import groupby
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from assets import fact_sheets, history, maps, queries, schematic
from assets.choices import Kind
from assets.models import Asset
from assets.views import attachments
from assets.views.base import ASSETS, COMPONENTS, unit_or_404
from core.views.base import allowed_here, visible_or_404


def asset_detail(request: HttpRequest, pk: int) -> HttpResponse:
    asset = visible_or_404(request, ASSETS, pk)
    units, schemes = queries.parts_of(asset), maps.marks_along(asset)
    marked = maps.with_marks(units)
    for position, (unit, mark) in enumerate(marked):
        implied = (marks[unit.code] for _scheme, marks in schemes if unit.code in marks)
        marked[position] = unit, mark or max(implied, key=lambda each: each.level, default=None)
    lengths = [unit.length_m for unit in units if unit.length_m]
    context = _of(request, asset) | {
        "sheet": fact_sheets.of_asset(asset),
        "drawings": schematic.drawings(asset, units, schemes),
        "units": marked,
        "units_length_m": sum(lengths) if lengths and len(lengths) == len(units) else None,
        "is_bridge": asset.kind == Kind.BRIDGE,
        "on_map": any(each.lon is not None for each in (asset, *units)),
        "attachments": attachments.latest(request, asset),
        "events": history.of(asset),
    }
    return render(request, "assets/asset_detail.html", context)


def unit_detail(request: HttpRequest, **address: Any) -> HttpResponse:
    unit = unit_or_404(request, address)
    by_type = groupby(queries.components_of(unit), key=lambda component: component.definition)
    context = _of(request, unit.asset) | {
        "unit": unit,
        "sheet": fact_sheets.of_unit(unit),
        "components": [
            (definition, list(members), definition.key in unit.counted_types)
            for definition, members in by_type
        ],
    }
    if unit.pk:
        context["attachments"] = attachments.latest(request, unit)
    else:  # the other apps' panels are for stored units
        schemes = maps.marks_along(unit.asset)
        context["marks"] = [
            (name, marks[unit.code]) for name, marks in schemes if unit.code in marks
        ]
    return render(request, "assets/unit_detail.html", context)


def component_detail(request: HttpRequest, pk: int) -> HttpResponse:
    component = visible_or_404(request, COMPONENTS, pk)
    context = _of(request, component.unit.asset) | {"component": component}
    return render(request, "assets/component_detail.html", context)


def _of(request: HttpRequest, asset: Asset) -> dict[str, Any]:
    return {"asset": asset, "here": allowed_here(request, asset.site_id)}
