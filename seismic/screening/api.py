from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import mixins, status, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from core.access import Action, require_somewhere
from core.api.base import WriteRoutes
from core.api.routes import JobSerializer
from core.models import Site
from core.views.base import visible_or_404
from seismic import standing
from seismic.screening import advice, queries, serializers, services
from seismic.screening.choices import Deficiency
from seismic.screening.filters import EntryFilters, EvaluationFilters, RankingFilters
from seismic.screening.models import Evaluation, OfBridge, ScreeningFacts, VibrationUnit
from seismic.screening.workings import Workings


class ScreeningRoutes(viewsets.GenericViewSet):
    queryset = queries.BRIDGES
    serializer_class = serializers.ScreenedBridgeSerializer
    filterset_class = RankingFilters
    lookup_value_regex = r"\d+"

    def list(self, request: Request) -> Response:
        """The bridges by rank, from each site's standing result."""
        ranked: Any = queries.ranking(Site.objects.visible_to(request.user), request.query_params)
        page = self.get_serializer(self.paginate_queryset(ranked), many=True)
        return self.get_paginated_response(page.data)

    @extend_schema(request=serializers.ScreeningRunSerializer, responses={202: JobSerializer})
    def create(self, request: Request) -> Response:
        """Run the screening. It is a job: poll it until its status is `done`."""
        require_somewhere(request.user, Action.ASSESS)
        sent = serializers.ScreeningRunSerializer(data=request.data, context={"request": request})
        sent.is_valid(raise_exception=True)
        job = services.start(request.user, sent.validated_data.get("sites", ()))
        return Response(JobSerializer(job).data, status.HTTP_202_ACCEPTED)

    @extend_schema(responses=serializers.ScreeningWorkingsSerializer)
    def retrieve(self, request: Request, pk: str) -> Response:
        """One bridge, by its id: worked out now, with each score opened into its items."""
        workings = Workings(visible_or_404(request, queries.BRIDGES, int(pk)))
        return Response(serializers.ScreeningWorkingsSerializer(workings).data)

    @extend_schema(responses=serializers.ScreeningSiteSerializer(many=True), filters=False)
    @action(detail=False, pagination_class=None)
    def sites(self, request: Request) -> Response:
        """For each site with bridges: when it was screened, and whether that is out of date."""
        sites = queries.with_bridges(Site.objects.visible_to(request.user))
        current = standing.current(services.SCREENING, sites)
        never: dict[str, Any] = {"job": None, "read_at": None, "levels": {}, "certain": {}}
        of_site = {
            each.site_id: {"job": each.job_id, "read_at": each.read_at, **each.summary}
            for each in current.standings
        }
        rows = [
            {"site": site.code, "stale": site in current.stale, **of_site.get(site.pk, never)}
            for site in sites
        ]
        return Response(serializers.ScreeningSiteSerializer(rows, many=True).data)

    @extend_schema(responses=serializers.RemediesSerializer(many=True), filters=False)
    @action(detail=False, pagination_class=None, url_path="retrofit-methods")
    def retrofit_methods(self, request: Request) -> Response:
        """The catalogue: the methods for each deficiency, with their cautions."""
        catalogue = [advice.remedies(each) for each in Deficiency.values]
        return Response(serializers.RemediesSerializer(catalogue, many=True).data)


class EntryRoutes(mixins.DestroyModelMixin, WriteRoutes):
    filterset_class = EntryFilters
    save_record = services.save

    def create(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        require_somewhere(request.user, Action.ASSESS)
        return super().create(request, *args, **kwargs)

    def perform_destroy(self, instance: OfBridge) -> None:
        services.delete(self.request.user, instance)


class VibrationUnitRoutes(EntryRoutes):
    """Entries for the MOTC sheets. Null is left to the register and the inspections."""

    queryset = VibrationUnit.objects.all()
    serializer_class = serializers.VibrationUnitSerializer


class ScreeningFactsRoutes(EntryRoutes):
    """What the other screening methods need. A bridge has at most one such record."""

    queryset = ScreeningFacts.objects.all()
    serializer_class = serializers.ScreeningFactsSerializer


class EvaluationRoutes(EntryRoutes):
    """Results of detailed evaluations. `screenings/{id}/` sets them against the demand."""

    queryset = Evaluation.objects.all()
    serializer_class = serializers.SeismicEvaluationSerializer
    filterset_class = EvaluationFilters


router = SimpleRouter()
router.register("screenings", ScreeningRoutes, basename="screening")
router.register("vibration-units", VibrationUnitRoutes, basename="vibration-unit")
router.register("screening-facts", ScreeningFactsRoutes, basename="screening-facts")
router.register("seismic-evaluations", EvaluationRoutes, basename="seismic-evaluation")
