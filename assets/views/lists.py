"""The register as lists and as a map."""

from typing import Any, ClassVar

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from assets import clusters, maps
from assets.filters import AssetFilters, ComponentFilters, UnitFilters
from assets.models import Asset
from assets.paging import ByAsset
from assets.views.base import ASSETS, COMPONENTS, UNITS
from core.views.base import LongList, visible_or_404


class MarkedList(LongList):
    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        context = super().get_context_data(**kwargs)
        return context | {"rows": maps.with_marks(context["object_list"])}


class AssetList(MarkedList):
    queryset = ASSETS
    filterset_class = AssetFilters


class PartList(LongList):
    asset: ClassVar[str]  # the lookup of a row's

    def get_paginator(self, queryset: Any, per_page: int, *args: Any, **kwargs: Any) -> ByAsset:
        assets = Asset.objects.visible_to(self.request.user)
        if site := self.filterset.form.cleaned_data.get("site"):
            assets = assets.filter(site__code__iexact=site)
        return ByAsset(queryset, per_page, asset=self.asset, assets=assets, records=self.records())


class UnitList(PartList, MarkedList):
    asset = "asset"
    queryset = UNITS
    filterset_class = UnitFilters


class ComponentList(PartList):
    asset = "unit__asset"
    queryset = COMPONENTS
    filterset_class = ComponentFilters


def map_page(request: HttpRequest) -> HttpResponse:
    filters = AssetFilters(request.GET, Asset.objects.none(), request=request)
    return render(request, "assets/map_page.html", {"filters": filters.page_form()})


def map_data(request: HttpRequest) -> JsonResponse:
    """Takes the register's filters, `bbox` for what is in view, and `scheme` for its grades."""
    try:
        view = clusters.Box.parse(request.GET["bbox"]) if "bbox" in request.GET else None
    except ValueError:
        return JsonResponse({"bbox": [_("Give west,south,east,north in degrees.")]}, status=400)
    assets = AssetFilters(request.GET, ASSETS.visible_to(request.user)).qs
    return JsonResponse(clusters.collection(assets, view, request.GET.get("scheme", "")))


def asset_map_data(request: HttpRequest, pk: int) -> JsonResponse:
    """An asset's units where they have positions, or else the asset."""
    asset = visible_or_404(request, ASSETS, pk)
    placed = asset.units.exclude(lon=None) or [asset] * (asset.lon is not None)
    return JsonResponse(maps.collection(maps.marker(*pair) for pair in maps.with_marks(placed)))
