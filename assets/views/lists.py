"""The register as lists and as a map."""

from typing import Any

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render

from assets import maps
from assets.filters import AssetFilters, ComponentFilters, UnitFilters
from assets.models import Asset
from assets.views.base import ASSETS, COMPONENTS, UNITS
from core.views.base import ListPage, visible_or_404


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
    markers = maps.markers(assets.exclude(lon=None))
    return JsonResponse(maps.collection(markers, unplaced=assets.filter(lon=None).count()))


def asset_map_data(request: HttpRequest, pk: int) -> JsonResponse:
    """An asset's units where they have positions, or else the asset."""
    asset = visible_or_404(request, ASSETS, pk)
    placed = asset.units.exclude(lon=None) or [asset] * (asset.lon is not None)
    return JsonResponse(maps.collection(maps.marker(*pair) for pair in maps.with_marks(placed)))
