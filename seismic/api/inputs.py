"""What loss runs rest on, beside the register."""

from typing import Any

from rest_framework import mixins, serializers, viewsets
from rest_framework.request import Request
from rest_framework.response import Response

from assets.models import Asset
from core.api.base import ReadRoutes, RecordSerializer, VisibleRelation, WriteRoutes, name_choices
from seismic import services
from seismic.api.serializers import AnnualResultSerializer
from seismic.models import Fault, OwnCurves, SiteHazard
from seismic.models.curves import MEDIANS, OF_MANDER, RETROFITTED


class FaultSerializer(serializers.ModelSerializer):
    class Meta:
        model = Fault
        fields = ["id", "name", "other_name", "length_km", "magnitude", "depth_km", "lines"]


class FaultRoutes(mixins.ListModelMixin, viewsets.GenericViewSet):
    """The loaded faults, which every site shares. POST a map to `loads/faults/`."""

    queryset = Fault.objects.all()
    serializer_class = FaultSerializer


class HazardCurveSerializer(serializers.ModelSerializer):
    site = serializers.CharField(source="site.code")

    class Meta:
        model = SiteHazard
        fields = ["id", "site", "points", "scaled"]


class HazardRoutes(mixins.DestroyModelMixin, ReadRoutes):
    """Owners' hazard curves. POST a file to `loads/hazard/`; DELETE goes back to the default."""

    queryset = SiteHazard.objects.select_related("site")
    serializer_class = HazardCurveSerializer

    def perform_destroy(self, instance: SiteHazard) -> None:
        services.remove_hazard(self.request.user, instance)


class OwnCurvesSerializer(RecordSerializer):
    asset_id = VisibleRelation(source="asset", queryset=Asset.objects.all())

    class Meta:
        model = OwnCurves
        fields = [
            *("id", "asset_id", "method", "beta", "source"),
            *(*OF_MANDER, *MEDIANS, *RETROFITTED, "version"),
        ]


class OwnCurvesRoutes(mixins.DestroyModelMixin, WriteRoutes):
    """A bridge's own curves. With `mander` the medians are worked out; with `entered`, given."""

    queryset = OwnCurves.objects.select_related("asset")
    serializer_class = OwnCurvesSerializer
    filterset_fields = ["method"]
    save_record = services.save_curves

    def perform_destroy(self, instance: OwnCurves) -> None:
        services.remove_curves(self.request.user, instance)


class DamageStateSerializer(serializers.Serializer):
    name = serializers.CharField()
    median_g = serializers.FloatField(allow_null=True)
    beta = serializers.FloatField()
    damage_ratio = serializers.FloatField()


class FragilitySerializer(serializers.Serializer):
    measure = serializers.CharField()
    before = DamageStateSerializer(many=True)
    after = DamageStateSerializer(many=True, help_text="After retrofit.")
    annual = AnnualResultSerializer(source="row")


class FragilityRoutes(viewsets.GenericViewSet):
    """An asset's curves and annual loss as the register stands, by the asset's id."""

    queryset = Asset.objects.select_related("site")
    serializer_class = FragilitySerializer
    lookup_value_regex = r"\d+"

    def get_queryset(self) -> Any:
        return self.queryset.visible_to(self.request.user)

    def retrieve(self, request: Request, pk: str) -> Response:
        from seismic import structure

        return Response(FragilitySerializer(structure.today(self.get_object())).data)


name_choices(
    CurvesMethod=OwnCurves.Method, ColumnPierType=OwnCurves._meta.get_field("pier_type").choices
)
