from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import mixins, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from assets.models import Asset
from core.access import Action, require_somewhere
from core.api.base import ReadRoutes, WriteRoutes
from core.views.base import visible_or_404
from seismic.ground import queries, results, serializers, services
from seismic.ground.bridges import Evidence
from seismic.ground.filters import BoreholeFilters, RecordFilters
from seismic.ground.forms import ShakingForm, SlidingForm
from seismic.ground.models import Borehole, Record


def _parameters(form: type[forms.Form]) -> list[OpenApiParameter]:
    fields = form.base_fields.items()
    return [OpenApiParameter(name, float, description=str(field.label)) for name, field in fields]


def _given(request: Request, form_class: type[forms.Form]) -> dict[str, Any]:
    """The query's figures. A misspelt one is refused: it would pass for the default."""
    if unknown := request.query_params.keys() - form_class.base_fields.keys() - {"format"}:
        raise ValidationError(dict.fromkeys(unknown, _("There is no such field.")))
    form = form_class(request.query_params)
    if not form.is_valid():
        raise ValidationError(dict(form.errors.as_data()))
    return {name: value for name, value in form.cleaned_data.items() if value is not None}


class BoreholeRoutes(mixins.DestroyModelMixin, WriteRoutes):
    """SPT logs. `layers` in a PATCH replaces all of them."""

    queryset = queries.BOREHOLES
    serializer_class = serializers.BoreholeSerializer
    filterset_class = BoreholeFilters
    save_record = services.save_borehole

    def create(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        require_somewhere(request.user, Action.EDIT_REGISTER)
        return super().create(request, *args, **kwargs)

    def perform_destroy(self, instance: Borehole) -> None:
        services.delete_borehole(self.request.user, instance)

    @extend_schema(
        parameters=_parameters(ShakingForm), responses=serializers.LiquefactionSerializer
    )
    @action(detail=True, filter_backends=[])
    def liquefaction(self, request: Request, pk: str) -> Response:
        """FL by depth, the index PL, the soil reduction and the ground class."""
        ground = results.Ground(self.get_object(), **_given(request, ShakingForm))
        return Response(serializers.LiquefactionSerializer(ground).data)


class BridgeGroundRoutes(viewsets.GenericViewSet):
    """What a bridge's boreholes say of its ground. The id is the asset's."""

    queryset = Asset.objects.all()
    serializer_class = serializers.BridgeGroundSerializer
    lookup_value_regex = r"\d+"

    def retrieve(self, request: Request, pk: str) -> Response:
        bridge = visible_or_404(request, Asset.objects, int(pk))
        return Response(self.get_serializer(Evidence(bridge, list(bridge.boreholes.all()))).data)

    @extend_schema(request=serializers.AdoptionSerializer)
    @action(detail=True, methods=["post"])
    def adopt(self, request: Request, pk: str) -> Response:
        """Replace the register's ground class and liquefaction index with the boreholes'."""
        bridge = visible_or_404(request, Asset.objects, int(pk), Action.EDIT_REGISTER)
        body = serializers.AdoptionSerializer(data=request.data)
        body.is_valid(raise_exception=True)
        bridge.version = body.validated_data.get("version", bridge.version)
        services.adopt(request.user, bridge)
        return self.retrieve(request, pk)


class RecordRoutes(mixins.UpdateModelMixin, mixins.DestroyModelMixin, ReadRoutes):
    """Accelerograms. Add one at /loads/records/."""

    http_method_names = ["get", "patch", "delete", "head", "options"]
    queryset = queries.RECORDS
    serializer_class = serializers.EarthquakeRecordSerializer
    filterset_class = RecordFilters

    def perform_update(self, serializer: Any) -> None:
        for name, value in serializer.validated_data.items():
            setattr(serializer.instance, name, value)
        services.describe_record(self.request.user, serializer.instance)

    def perform_destroy(self, instance: Record) -> None:
        services.delete_record(self.request.user, instance)

    @extend_schema(responses=serializers.AccelerogramSerializer)
    @action(detail=True, filter_backends=[])
    def samples(self, request: Request, pk: str) -> Response:
        motion = queries.accelerogram_of(self.get_object())
        return Response(serializers.AccelerogramSerializer(motion).data)

    @extend_schema(
        parameters=_parameters(SlidingForm), responses=serializers.RecordResponseSerializer
    )
    @action(detail=True, filter_backends=[])
    def analysis(self, request: Request, pk: str) -> Response:
        """Its spectrum; with `kt`, Newmark's block; with a target, the check against that."""
        motion = queries.accelerogram_of(self.get_object())
        response = results.Response(motion, **_given(request, SlidingForm))
        return Response(serializers.RecordResponseSerializer(response).data)


router = SimpleRouter()
router.register("boreholes", BoreholeRoutes)
router.register("bridge-ground", BridgeGroundRoutes, basename="bridgeground")
router.register("earthquake-records", RecordRoutes, basename="earthquakerecord")
