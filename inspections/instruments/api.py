from typing import Any, ClassVar

from django.db.models import Prefetch
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import mixins, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from assets.models import Asset
from core import uploads
from core.access import Action, require, require_somewhere
from core.api.base import WriteRoutes
from core.api.uploads import UploadRoutes
from core.views.base import visible_or_404
from inspections.instruments import queries, serializers, services
from inspections.instruments.choices import SurveyKind
from inspections.instruments.filters import MeasuredFilters, ReportFilters
from inspections.instruments.models import InstrumentReport, Survey


class RecordingRoutes(mixins.DestroyModelMixin, WriteRoutes):
    def create(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        require_somewhere(request.user, Action.RECORD)
        return super().create(request, *args, **kwargs)


class SurveyRoutes(RecordingRoutes):
    """Surveys with their readings. `readings` in a PATCH replaces all of them."""

    filterset_class = MeasuredFilters
    kind: ClassVar[str]

    def _save(self, serializer: Any, record: Survey) -> None:
        rows = serializer.validated_data.pop("readings", None)
        for name, value in {**serializer.validated_data, "kind": self.kind}.items():
            setattr(record, name, value)
        saved = services.save_survey(self.request.user, record, rows)
        serializer.instance = self.get_queryset().get(pk=saved.pk)

    def perform_destroy(self, instance: Survey) -> None:
        services.delete_survey(self.request.user, instance)


def _surveys(kind: SurveyKind) -> Any:
    readings = Prefetch(kind.value, queries.readings(kind))
    return queries.SURVEYS.filter(kind=kind).prefetch_related(readings)


class LevelSurveyRoutes(SurveyRoutes):
    kind = SurveyKind.LEVELS
    queryset = _surveys(kind)
    serializer_class = serializers.LevelSurveySerializer


class PotentialSurveyRoutes(SurveyRoutes):
    kind = SurveyKind.POTENTIALS
    queryset = _surveys(kind)
    serializer_class = serializers.PotentialSurveySerializer


class ThicknessSurveyRoutes(SurveyRoutes):
    kind = SurveyKind.THICKNESS
    queryset = _surveys(kind)
    serializer_class = serializers.ThicknessSurveySerializer


class SoundingSurveyRoutes(SurveyRoutes):
    kind = SurveyKind.SOUNDINGS
    queryset = _surveys(kind)
    serializer_class = serializers.SoundingSurveySerializer


class ReportRoutes(RecordingRoutes, UploadRoutes):
    """The reports of other instruments. Send a new one as multipart/form-data."""

    queryset = queries.REPORTS
    serializer_class = serializers.InstrumentReportSerializer
    filterset_class = ReportFilters
    save_record = services.correct_report

    def perform_create(self, serializer: Any) -> None:
        facts = serializer.validated_data
        require(self.request.user, Action.RECORD, facts["asset"].site_id)  # before a byte is kept
        facts.pop("version", None)
        file = uploads.receive(facts.pop("file"))
        [serializer.instance] = services.add_reports(self.request.user, files=[file], **facts)

    def perform_destroy(self, instance: InstrumentReport) -> None:
        services.delete_report(self.request.user, instance)


class ResultRoutes(viewsets.GenericViewSet):
    """What the surveys of one asset come to. The id is the asset's, and null is unknown."""

    queryset = Asset.objects.all()
    lookup_value_regex = r"\d+"
    pagination_class = None

    def get_object(self) -> Asset:
        return visible_or_404(self.request, Asset.objects, self.kwargs["pk"])

    @extend_schema(
        parameters=[OpenApiParameter("datum", description="With none, the latest survey's.")],
        responses=serializers.SettlementSerializer,
    )
    @action(detail=True)
    def settlement(self, request: Request, pk: str) -> Response:
        """The settlement of each point, from the surveys of levels on one datum."""
        levels = queries.settlement(self.get_object(), request.query_params.get("datum"))
        return Response(serializers.SettlementSerializer(levels).data)

    @extend_schema(responses=serializers.ProtectionSerializer(many=True))
    @action(detail=True)
    def protection(self, request: Request, pk: str) -> Response:
        """Each survey of potentials against its limit, oldest first."""
        surveys = queries.protection(self.get_object())
        return Response(serializers.ProtectionSerializer(surveys, many=True).data)

    @extend_schema(responses=serializers.SteelPointSerializer(many=True))
    @action(detail=True)
    def thickness(self, request: Request, pk: str) -> Response:
        """Each point's latest thickness, corrosion rates and remaining life, most urgent first."""
        points = queries.latest_thickness(self.get_object())
        return Response(serializers.SteelPointSerializer(points, many=True).data)

    @extend_schema(responses=serializers.SeabedPointSerializer(many=True))
    @action(detail=True)
    def seabed(self, request: Request, pk: str) -> Response:
        """Each point's latest sounding on the latest datum, deepest first."""
        points = queries.latest_seabed(self.get_object())
        return Response(serializers.SeabedPointSerializer(points, many=True).data)


router = SimpleRouter()
router.register("level-surveys", LevelSurveyRoutes, basename="levelsurvey")
router.register("potential-surveys", PotentialSurveyRoutes, basename="potentialsurvey")
router.register("thickness-surveys", ThicknessSurveyRoutes, basename="thicknesssurvey")
router.register("sounding-surveys", SoundingSurveyRoutes, basename="soundingsurvey")
router.register("instrument-reports", ReportRoutes)
router.register("instrument-results", ResultRoutes, basename="instrumentresult")
