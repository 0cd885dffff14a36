from typing import Any

from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import status, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core.access import Action, require_somewhere
from core.api.base import ReadRoutes
from core.api.files import FILE_FORMAT, FILE_RESPONSES, AnyAccept
from core.api.jobs import JobSerializer
from core.errors import Conflict
from core.filters import JobFilters
from core.models import Job
from core.views.base import download
from seismic import earthquakes, queries, services, standing, tables
from seismic.api import serializers
from seismic.choices import ANNUAL, Grouping
from seismic.comparing import Pairs
from seismic.results import Results
from seismic.views.runs import narrowed, results_of

_FILTERS = [
    OpenApiParameter("site", description="Only this site's assets, by its code."),
    OpenApiParameter("kind", description="Only this kind of asset."),
    OpenApiParameter("q", description="A part of a code, a name or a route."),
]
_TOTALS = extend_schema(
    parameters=[OpenApiParameter("by", enum=Grouping.values, default="site"), *_FILTERS],
    responses=serializers.LossGroupSerializer(many=True),
    filters=False,
)


class _RunRoutes(ReadRoutes):
    filterset_class = JobFilters

    def get_serializer_class(self) -> Any:
        return serializers.LossRunSerializer if self.detail else JobSerializer

    def filter_queryset(self, queryset: Any) -> Any:
        """On one run, `site` and `kind` choose among its rows."""
        return queryset if self.detail else super().filter_queryset(queryset)

    @_TOTALS
    @action(detail=True)
    def totals(self, request: Request, pk: str) -> Response:
        """By site, route or class."""
        return _totals(self, self._results(self.get_object()))

    @extend_schema(responses=serializers.ReproductionSerializer)
    @action(detail=True)
    def reproduce(self, request: Request, pk: str) -> Response:
        """Compute it again from what it stored, and compare."""
        from seismic import reproducing

        job = self.get_object()
        self._results(job)
        return Response(serializers.ReproductionSerializer(reproducing.check(job)).data)

    @extend_schema(parameters=[FILE_FORMAT, *_FILTERS], responses=FILE_RESPONSES)
    @action(
        detail=True,
        url_path="export/(?P<file_format>csv|xlsx)",
        content_negotiation_class=AnyAccept,
    )
    def export(self, request: Request, pk: str, file_format: str) -> HttpResponse:
        """The same file as `caisson assess` writes."""
        job = self.get_object()
        sheets = tables.sheets(job, self._results(job, Action.EXPORT))
        return download(f"{job.kind}-{pk}", sheets, file_format, in_words=False)

    def _results(self, job: Job, needed: Action = Action.VIEW) -> Results:
        require_somewhere(self.request.user, needed)
        results = results_of(self.request, job, needed)
        if results is None:
            raise Conflict(_("This job has no results: it has not finished, or it failed."))
        return results

    def _sent(self, serializer: Any) -> dict[str, Any]:
        require_somewhere(self.request.user, Action.ASSESS)
        sent = serializer(data=self.request.data, context={"request": self.request})
        sent.is_valid(raise_exception=True)
        return sent.validated_data


class ScenarioRoutes(_RunRoutes):
    """Scenario earthquakes. Each is a job: poll it until its status is `done`."""

    queryset = queries.SCENARIOS

    @extend_schema(request=serializers.ScenarioRequestSerializer, responses={202: JobSerializer})
    def create(self, request: Request) -> Response:
        sent = self._sent(serializers.ScenarioRequestSerializer)
        sites, file = sent.pop("sites", ()), sent.pop("shakemap", None)
        earthquake = earthquakes.chosen(earthquakes.content_of(file), **sent)
        job = services.start_scenario(request.user, earthquake, sites)
        return Response(JobSerializer(job).data, status.HTTP_202_ACCEPTED)

    @extend_schema(
        parameters=_FILTERS,
        responses=serializers.ScenarioResultSerializer(many=True),
        filters=False,
    )
    @action(detail=True)
    def results(self, request: Request, pk: str) -> Response:
        """Each asset's figures, by the chance of extensive damage or worse."""
        rows = self._results(self.get_object()).worst_first()
        return _page(self, rows, serializers.ScenarioResultSerializer)

    @extend_schema(
        parameters=[OpenApiParameter("other", int, "path"), *_FILTERS],
        responses=serializers.ScenarioPairSerializer(many=True),
        filters=False,
    )
    @action(detail=True, url_path=r"compare/(?P<other>\d{1,18})")
    def compare(self, request: Request, pk: str, other: str) -> Response:
        """Each asset in this run and in another, by how much they differ."""
        both = self.get_object(), get_object_or_404(self.get_queryset(), pk=other)
        return _page(self, Pairs(*map(self._results, both)), serializers.ScenarioPairSerializer)


class AnnualRunRoutes(_RunRoutes):
    """The jobs that compute annual loss. `annual-loss/` has the results that stand."""

    queryset = queries.ANNUAL_RUNS

    @extend_schema(request=serializers.SitesSerializer, responses={202: JobSerializer})
    def create(self, request: Request) -> Response:
        sites = self._sent(serializers.SitesSerializer).get("sites", ())
        job = services.start_annual(request.user, sites)
        return Response(JobSerializer(job).data, status.HTTP_202_ACCEPTED)

    @extend_schema(
        parameters=_FILTERS, responses=serializers.AnnualResultSerializer(many=True), filters=False
    )
    @action(detail=True)
    def results(self, request: Request, pk: str) -> Response:
        rows = self._results(self.get_object()).dearest_first()
        return _page(self, rows, serializers.AnnualResultSerializer)


class AnnualLossRoutes(viewsets.GenericViewSet):
    """Annual loss from each site's latest good run, the greatest first."""

    serializer_class = serializers.AnnualResultSerializer
    filter_backends = ()

    @extend_schema(parameters=_FILTERS)
    def list(self, request: Request) -> Response:
        results = self._results()
        return _page(self, results.dearest_first() if results else [], self.serializer_class)

    @_TOTALS
    @action(detail=False)
    def totals(self, request: Request) -> Response:
        return _totals(self, self._results())

    @extend_schema(parameters=_FILTERS[:2], responses=serializers.AnnualStateSerializer)
    @action(detail=False)
    def summary(self, request: Request) -> Response:
        """The totals, and whether they are up to date."""
        kind = request.query_params.get("kind", "")
        current, summary = queries.annual_overview(self._sites(), kind)
        state = {
            "read_at": current.read_at,
            "stale_sites": [site.code for site in current.stale],
            "sites_never_run": [site.code for site in current.never_run],
            "summary": summary,
        }
        return Response(serializers.AnnualStateSerializer(state).data)

    def _sites(self) -> Any:
        return queries.sites_of(self.request.user, code=self.request.query_params.get("site", ""))

    def _results(self) -> Results | None:
        results = queries.annual_results(standing.current(ANNUAL, self._sites()))
        return results and narrowed(self.request, results)


def _page(routes: Any, rows: Any, serializer: Any) -> Response:
    return routes.get_paginated_response(serializer(routes.paginate_queryset(rows), many=True).data)


def _totals(routes: Any, results: Results | None) -> Response:
    grouping = routes.request.query_params.get("by", Grouping.SITE)
    if grouping not in Grouping.values:
        cause = _("“%(text)s” is not one of: %(choices)s.")
        raise ValidationError({"by": cause % {"text": grouping, "choices": ", ".join(Grouping)}})
    groups = [{"name": n, "summary": each} for n, each in (results.by(grouping) if results else ())]
    return _page(routes, groups, serializers.LossGroupSerializer)
