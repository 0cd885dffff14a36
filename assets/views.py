from itertools import groupby
from typing import Any

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _

from assets import maps, queries, services
from assets.filters import AssetFilters, ComponentFilters, UnitFilters
from assets.forms import AssetForm, ComponentForm, UnitForm
from assets.models import Asset, Component, Unit
from core.access import Action, require_somewhere
from core.models import Site
from core.views.base import FormPage, ListPage, allowed_here, visible_or_404

ASSETS = Asset.objects.select_related("site")
UNITS = Unit.objects.select_related("asset__site")
COMPONENTS = Component.objects.select_related("unit__asset__site")


class MarkedList(ListPage):
    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        context = super().get_context_data(**kwargs)
        return context | {"rows": maps.with_marks(context["object_list"])}


class AssetList(MarkedList):
    queryset = ASSETS
    filterset_class = AssetFilters


class UnitList(MarkedList):
    queryset = UNITS
    filterset_class = UnitFilters


class ComponentList(ListPage):
    queryset = COMPONENTS
    filterset_class = ComponentFilters


def map_page(request: HttpRequest) -> HttpResponse:
    filters = AssetFilters(request.GET, Asset.objects.none(), request=request)
    return render(request, "assets/map_page.html", {"filters": filters.page_form()})


def map_data(request: HttpRequest) -> JsonResponse:
    assets = AssetFilters(request.GET, ASSETS.visible_to(request.user)).qs.order_by()
    placed = assets.exclude(lon=None)
    marks = maps.marks(Asset, placed)
    markers = (maps.marker(asset, marks.get(asset.pk)) for asset in placed)
    return JsonResponse(maps.collection(markers, unplaced=assets.filter(lon=None).count()))


def asset_map_data(request: HttpRequest, pk: int) -> JsonResponse:
    """An asset's units where they have positions, or else the asset."""
    asset = visible_or_404(request, ASSETS, pk)
    placed = asset.units.exclude(lon=None) or [asset] * (asset.lon is not None)
    return JsonResponse(maps.collection(maps.marker(*pair) for pair in maps.with_marks(placed)))


def asset_detail(request: HttpRequest, pk: int) -> HttpResponse:
    asset = visible_or_404(request, ASSETS, pk)
    units = queries.units_of(asset)
    lengths = [unit.length_m for unit in units if unit.length_m]
    context = {
        "asset": asset,
        "units": maps.with_marks(units),
        "stored_units": any(unit.pk for unit in units),
        "units_length_m": sum(lengths) if lengths and len(lengths) == len(units) else None,
        "on_map": any(each.lon is not None for each in (asset, *units)),
        "here": allowed_here(request, asset.site_id),
    }
    return render(request, "assets/asset_detail.html", context)


def unit_detail(request: HttpRequest, pk: int) -> HttpResponse:
    unit = visible_or_404(request, UNITS, pk)
    by_type = groupby(queries.components_of(unit), key=lambda component: component.definition)
    context = {
        "unit": unit,
        "asset": unit.asset,
        "components": [(definition, list(members)) for definition, members in by_type],
        "here": allowed_here(request, unit.asset.site_id),
    }
    return render(request, "assets/unit_detail.html", context)


def component_detail(request: HttpRequest, pk: int) -> HttpResponse:
    component = visible_or_404(request, COMPONENTS, pk)
    context = {
        "component": component,
        "asset": component.unit.asset,
        "here": allowed_here(request, component.owning_site_id),
    }
    return render(request, "assets/component_detail.html", context)


class RegisterEdit(FormPage):
    def editable(self, rows: Any, argument: str = "pk") -> Any:
        """The record that the address names, or None where it names none."""
        pk = self.kwargs.get(argument)
        return None if pk is None else visible_or_404(self.request, rows, pk, Action.EDIT_REGISTER)

    def get_initial(self) -> dict[str, Any]:
        return {} if "pk" in self.kwargs else self.request.GET.dict()


class AssetEdit(RegisterEdit):
    form_class = AssetForm
    title = _("Asset")

    def get_form_kwargs(self) -> dict[str, Any]:
        asset = self.editable(ASSETS)
        require_somewhere(self.request.user, Action.EDIT_REGISTER)
        sites = Site.objects.visible_to(self.request.user, Action.EDIT_REGISTER)
        return super().get_form_kwargs() | {"instance": asset, "sites": sites}

    def save(self, form: AssetForm) -> Asset:
        return services.save_asset(self.request.user, form.record())


class UnitEdit(RegisterEdit):
    form_class = UnitForm
    title = _("Unit")

    def get_form_kwargs(self) -> dict[str, Any]:
        unit = self.editable(UNITS) or Unit(asset=self.editable(ASSETS, "asset"))
        self.extra_context = {"parent": unit.asset}
        return super().get_form_kwargs() | {"instance": unit}

    def save(self, form: UnitForm) -> Unit:
        return services.save_unit(self.request.user, form.record())


class ComponentEdit(RegisterEdit):
    form_class = ComponentForm
    title = _("Component")

    def get_form_kwargs(self) -> dict[str, Any]:
        component = self.editable(COMPONENTS) or Component(unit=self.editable(UNITS, "unit"))
        self.extra_context = {"parent": component.unit}
        return super().get_form_kwargs() | {"instance": component}

    def save(self, form: ComponentForm) -> Component:
        return services.save_component(self.request.user, form.record())
