from typing import Any

from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import status, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from core.access import Action, require, require_somewhere
from core.api.base import ReadRoutes, name_choices
from core.api.routes import JobSerializer
from core.filters import SiteFilters
from core.models import Site
from seismic.events import feeds, models, queries, serializers, tables
from seismic.events.choices import Outcome, Shown
from seismic.events.filters import EventFilters
from seismic.events.forms import RankedFilters, band_labels
from seismic.events.ranked import Ranked
from seismic.events.services import responses

_FILTERS = [
    OpenApiParameter("site", description="A site's code."),
    OpenApiParameter("band", int, enum=sorted(band_labels()), description="0: not assessed."),
    OpenApiParameter("show", enum=[*Shown.values, *Outcome.values]),
]
_starts_a_job = extend_schema(
    request=serializers.EarthquakeSitesSerializer, responses={202: JobSerializer}
)


class EarthquakeRoutes(ReadRoutes):
    """Earthquakes that were reported, latest first. Send reports to `loads/earthquakes/`."""

    queryset = models.Event.objects.all()
    serializer_class = serializers.EarthquakeSerializer
    filterset_class = EventFilters

    def get_queryset(self) -> Any:
        return queries.newest_first(self.request.user).visible_to(self.request.user)

    def get_object(self) -> models.Event:
        return queries.described([super().get_object()], self.request.user)[0]

    def filter_queryset(self, queryset: Any) -> Any:
        return queryset if self.detail else super().filter_queryset(queryset)

    def list(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        page: Any = self.paginate_queryset(self.filter_queryset(self.get_queryset()))
        events = queries.described(page, request.user)
        return self.get_paginated_response(self.get_serializer(events, many=True).data)

    @extend_schema(
        parameters=_FILTERS,
        responses=serializers.EarthquakeAssetSerializer(many=True),
        filters=False,
    )
    @action(detail=True)
    def assets(self, request: Request, pk: str) -> Response:
        """The ranked list: the prediction beside what inspectors found."""
        ranked: Any = Ranked(self.get_object())
        page = self.paginate_queryset(ranked.narrowed(**RankedFilters(request.GET).chosen()))
        rows = [tables.flat(row) for row in page or ()]
        sent = serializers.EarthquakeAssetSerializer(rows, many=True)
        return self.get_paginated_response(sent.data)

    @extend_schema(responses=serializers.EarthquakeVersionSerializer(many=True), filters=False)
    @action(detail=True, pagination_class=None)
    def versions(self, request: Request, pk: str) -> Response:
        """Every report that has come, latest first."""
        versions = queries.versions(self.get_object().at_sites)
        return Response(serializers.EarthquakeVersionSerializer(versions, many=True).data)

    @_starts_a_job
    @action(["post"], detail=True)
    def assess(self, request: Request, pk: str) -> Response:
        """Assess again, with today's register and thresholds. Nobody new is sent out."""
        return self._start(assign=False)

    @_starts_a_job
    @action(["post"], detail=True)
    def assign(self, request: Request, pk: str) -> Response:
        """Assess again, and assign the inspections that are lacking, however old the report."""
        return self._start(assign=True)

    def _start(self, *, assign: bool) -> Response:
        request, event = self.request, self.get_object()
        sent = serializers.EarthquakeSitesSerializer(
            data=request.data, context={"request": request}
        )
        require_somewhere(request.user, Action.ASSESS)
        sent.is_valid(raise_exception=True)
        sites = sent.validated_data.get("sites", ())
        job = responses.assess_again(request.user, event, sites, assign=assign)
        return Response(JobSerializer(job).data, status.HTTP_202_ACCEPTED)


class ThresholdRoutes(ReadRoutes):
    """The shaking from which each site's assets are inspected, by the site's id."""

    queryset = Site.objects.select_related("earthquake_threshold")
    serializer_class = serializers.EarthquakeThresholdSerializer
    filterset_class = SiteFilters

    def get_serializer(self, sites: Any = None, *args: Any, **kwargs: Any) -> Any:
        if sites is not None:
            many = kwargs.get("many")
            sites = [*map(queries.threshold_of, sites)] if many else queries.threshold_of(sites)
        return super().get_serializer(sites, *args, **kwargs)

    def partial_update(self, request: Request, pk: str) -> Response:
        site = self.get_object()
        require(request.user, Action.ASSIGN, site.pk)
        sent = serializers.EarthquakeThresholdSerializer(data=request.data)
        sent.is_valid(raise_exception=True)
        given = sent.validated_data
        saved = responses.save_threshold(request.user, site, given["pga_g"], given.get("version"))
        return Response(serializers.EarthquakeThresholdSerializer(saved).data)


class FeedRoutes(viewsets.ViewSet):
    @extend_schema(responses=serializers.EarthquakeFeedSerializer(many=True))
    def list(self, request: Request) -> Response:
        """How each of the operator's feeds last answered. For managers."""
        require_somewhere(request.user, Action.ASSESS)
        return Response(serializers.EarthquakeFeedSerializer(feeds.statuses(), many=True).data)


name_choices(EarthquakeSource=models.Source, EarthquakeState=models.Response.State)
router = SimpleRouter()
router.register("earthquakes", EarthquakeRoutes, basename="earthquake")
router.register("earthquake-thresholds", ThresholdRoutes, basename="site-threshold")
router.register("earthquake-feeds", FeedRoutes, basename="earthquake-feed")
