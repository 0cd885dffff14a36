from rest_framework import serializers
from rest_framework.routers import SimpleRouter

from assets import services
from assets.choices import Kind
from assets.filters import AssetFilters, ComponentFilters, UnitFilters
from assets.forms import ASSET_FIELDS, UNIT_FIELDS
from assets.models import Asset, Component, Unit
from core.api.base import RecordSerializer, SiteCode, VisibleRelation, WriteRoutes, name_choices


class AssetSerializer(RecordSerializer):
    site = SiteCode()
    full_code = serializers.CharField(read_only=True)

    class Meta:
        model = Asset
        fields = ["id", "full_code", *ASSET_FIELDS, "version"]

    def to_representation(self, asset: Asset) -> dict:
        return super().to_representation(asset) | {"synthetic": asset.is_synthetic}


class AssetRoutes(WriteRoutes):
    """Wharves, breakwaters and bridges."""

    queryset = Asset.objects.select_related("site")
    serializer_class = AssetSerializer
    filterset_class = AssetFilters
    save_record = services.save_asset


class UnitSerializer(RecordSerializer):
    asset_id = VisibleRelation(source="asset", queryset=Asset.objects.all())
    full_code = serializers.CharField(read_only=True)

    class Meta:
        model = Unit
        fields = ["id", "full_code", "asset_id", *UNIT_FIELDS, "version"]


class UnitRoutes(WriteRoutes):
    """Stored units. A bridge's spans and piers appear once something is recorded about them."""

    queryset = Unit.objects.select_related("asset__site")
    serializer_class = UnitSerializer
    filterset_class = UnitFilters
    save_record = services.save_unit


class ComponentSerializer(RecordSerializer):
    unit_id = VisibleRelation(source="unit", queryset=Unit.objects.all())
    full_code = serializers.CharField(read_only=True)

    class Meta:
        model = Component
        fields = ["id", "full_code", "unit_id", "type", "number", "code", "notes", "version"]


class ComponentRoutes(WriteRoutes):
    """Stored components: those with a finding or a note."""

    queryset = Component.objects.select_related("unit__asset__site")
    serializer_class = ComponentSerializer
    filterset_class = ComponentFilters
    save_record = services.save_component


name_choices(AssetKind=Kind)
router = SimpleRouter()
router.register("assets", AssetRoutes)
router.register("units", UnitRoutes)
router.register("components", ComponentRoutes)
