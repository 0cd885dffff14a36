from typing import Any

from django.http import HttpResponse
from django.utils.translation import gettext as _
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_field
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from core.access import Action, require_somewhere
from core.api.base import ReadRoutes, SiteCode, StrictSerializer
from core.api.files import FILE_FORMAT, FILE_RESPONSES, AnyAccept
from core.api.routes import JobSerializer
from core.errors import Conflict
from core.filters import JobFilters
from core.models import Job
from core.tables.cells import YES_OR_NO
from core.views.base import download
from seismic import queries, services, tables
from seismic.earthquakes import FAULTS, earthquake
from seismic.results import Results

_SITE = OpenApiParameter("site", description="Only this site's assets, by its code.")


class ScenarioRequestSerializer(StrictSerializer):
    fault = serializers.CharField(required=False, help_text=", ".join(FAULTS))
    magnitude = serializers.FloatField(required=False)
    depth = serializers.FloatField(required=False, help_text="In km.")
    at = serializers.ListField(
        child=serializers.ListField(child=serializers.FloatField(), min_length=2, max_length=2),
        required=False,
        help_text="[longitude, latitude] pairs: one for an epicentre, more for a trace.",
    )
    sites = SiteCode(many=True, required=False, help_text="Default: all that you manage.")


class LossTotalSerializer(serializers.Serializer):
    currency = serializers.CharField()
    price_year = serializers.IntegerField()
    bridges = serializers.IntegerField()
    rebuild_cost = serializers.FloatField()
    loss = serializers.FloatField()
    loss_retrofitted = serializers.FloatField()


class SummarySerializer(serializers.Serializer):
    assessed = serializers.IntegerField()
    not_assessed = serializers.IntegerField()
    unpriced = serializers.IntegerField(help_text="Assessed, but in none of the totals.")
    with_assumptions = serializers.IntegerField()
    synthetic = serializers.IntegerField()
    totals = LossTotalSerializer(many=True)


class ScenarioSerializer(JobSerializer):
    summary = serializers.SerializerMethodField()

    class Meta(JobSerializer.Meta):
        fields = [*JobSerializer.Meta.fields, "summary"]

    @extend_schema_field(SummarySerializer(allow_null=True))
    def get_summary(self, job: Job) -> Any:
        results = queries.results_of(job, self.context["request"].user)
        return None if results is None else SummarySerializer(results.summary()).data


class ScenarioResultSerializer(serializers.Serializer):
    """The columns of `caisson assess scenario`."""

    def get_fields(self) -> dict[str, Any]:
        special = {
            "price_year": serializers.IntegerField(allow_null=True),
            "assumed": serializers.ListField(child=serializers.CharField()),
        }
        fields: dict[str, Any] = {"asset_id": serializers.IntegerField()}
        for column in tables.COLUMNS:
            if column.number_format:
                fields[column.name] = serializers.FloatField(allow_null=True)
            elif column.type is YES_OR_NO:
                fields[column.name] = serializers.BooleanField()
            else:
                fields[column.name] = special.get(column.name, serializers.CharField())
        return fields


class ScenarioRoutes(ReadRoutes):
    """Scenario earthquakes. Each is a job: poll it until its status is `done`."""

    queryset = queries.SCENARIOS
    filterset_class = JobFilters

    def get_serializer_class(self) -> Any:
        return ScenarioSerializer if self.detail else JobSerializer

    @extend_schema(request=ScenarioRequestSerializer, responses={202: JobSerializer})
    def create(self, request: Request) -> Response:
        require_somewhere(request.user, Action.ASSESS)
        sent = ScenarioRequestSerializer(data=request.data, context={"request": request})
        sent.is_valid(raise_exception=True)
        sites = sent.validated_data.pop("sites", ())
        job = services.start_scenario(request.user, earthquake(**sent.validated_data), sites)
        return Response(JobSerializer(job).data, status.HTTP_202_ACCEPTED)

    @extend_schema(parameters=[_SITE], responses=ScenarioResultSerializer(many=True), filters=False)
    @action(detail=True)
    def results(self, request: Request, pk: str) -> Response:
        """Each asset's figures, by the chance of extensive damage or worse."""
        rows: Any = self._results(self.get_object(), Action.VIEW, worst_first=True)
        page = self.paginate_queryset(rows)
        return self.get_paginated_response(ScenarioResultSerializer(page, many=True).data)

    @extend_schema(parameters=[FILE_FORMAT, _SITE], responses=FILE_RESPONSES)
    @action(
        detail=True,
        url_path="export/(?P<file_format>csv|xlsx)",
        content_negotiation_class=AnyAccept,
    )
    def export(self, request: Request, pk: str, file_format: str) -> HttpResponse:
        """The same file as `caisson assess scenario --out` writes."""
        job = self.get_object()
        sheets = tables.sheets(job, self._results(job, Action.EXPORT))
        return download(f"scenario-{pk}", sheets, file_format, in_words=False)

    def _results(self, job: Job, needed: Action, *, worst_first: bool = False) -> Results:
        user, site = self.request.user, self.request.query_params.get("site", "")
        require_somewhere(user, needed)
        results = queries.results_of(job, user, needed, site=site, worst_first=worst_first)
        if results is None:
            raise Conflict(_("This scenario has no results: it has not finished, or it failed."))
        return results


router = SimpleRouter()
router.register("scenarios", ScenarioRoutes, basename="scenario")
