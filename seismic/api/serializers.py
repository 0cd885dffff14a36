from collections.abc import Sequence
from dataclasses import fields
from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from core.api.base import SiteCode, StrictSerializer
from core.api.jobs import JobSerializer
from core.models import Job
from core.tables.cells import YES_OR_NO, Column
from seismic import queries, tables
from seismic.earthquakes import FAULTS
from seismic.totals import Total


class SitesSerializer(StrictSerializer):
    sites = SiteCode(many=True, required=False, help_text="Default: all that you manage.")


class ScenarioRequestSerializer(SitesSerializer):
    fault = serializers.CharField(required=False, help_text=f"{', '.join(FAULTS)}, or a loaded one")
    magnitude = serializers.FloatField(required=False)
    depth = serializers.FloatField(required=False, help_text="In km.")
    at = serializers.ListField(
        child=serializers.ListField(child=serializers.FloatField(), min_length=2, max_length=2),
        required=False,
        help_text="[longitude, latitude] pairs: one for an epicentre, more for a trace.",
    )
    shakemap = serializers.FileField(required=False, help_text="A USGS grid.xml, as multipart.")


class LossTotalSerializer(serializers.Serializer):
    """The `sd_` figures are standard deviations: if structures fail independently, or all alike."""

    def get_fields(self) -> dict[str, Any]:
        kinds = {str: serializers.CharField, int: serializers.IntegerField}
        return {f.name: kinds.get(f.type, serializers.FloatField)() for f in fields(Total)}  # type: ignore[arg-type]


class LossSummarySerializer(serializers.Serializer):
    assessed = serializers.IntegerField()
    not_assessed = serializers.IntegerField()
    unpriced = serializers.IntegerField(help_text="Assessed, but in none of the totals.")
    with_assumptions = serializers.IntegerField()
    unknown_liquefaction = serializers.IntegerField(help_text="Assessed for shaking alone.")
    synthetic = serializers.IntegerField()
    harbour = serializers.IntegerField(help_text="Harbour structures, whose curves are screening.")
    totals = LossTotalSerializer(many=True)


class LossGroupSerializer(serializers.Serializer):
    name = serializers.CharField()
    summary = LossSummarySerializer()


class LossRunSerializer(JobSerializer):
    summary = serializers.SerializerMethodField()
    stale_sites = serializers.SerializerMethodField()

    class Meta(JobSerializer.Meta):
        fields = [*JobSerializer.Meta.fields, "summary", "stale_sites"]

    @extend_schema_field(LossSummarySerializer(allow_null=True))
    def get_summary(self, job: Job) -> Any:
        results = queries.results_of(job, self.context["request"].user)
        return None if results is None else LossSummarySerializer(results.summary()).data

    def get_stale_sites(self, job: Job) -> list[str]:
        if job.status != Job.Status.DONE:
            return []
        sites = queries.sites_of(self.context["request"].user)
        return [site.code for site in queries.stale_sites(job, sites)]


class AnnualStateSerializer(serializers.Serializer):
    read_at = serializers.DateTimeField(allow_null=True, help_text="Of the oldest result.")
    stale_sites = serializers.ListField(child=serializers.CharField())
    sites_never_run = serializers.ListField(child=serializers.CharField())
    summary = LossSummarySerializer()


class _Row(serializers.Serializer):
    columns: Sequence[Column]

    def get_fields(self) -> dict[str, Any]:
        special = {
            "price_year": serializers.IntegerField(allow_null=True),
            "assumed": serializers.ListField(child=serializers.CharField()),
        }
        found: dict[str, Any] = {"asset_id": serializers.IntegerField()}
        for column in self.columns:
            plain = column.name.removeprefix("annual_")
            if column.number_format:
                source: Any = {"source": plain} if plain != column.name else {}
                found[column.name] = serializers.FloatField(allow_null=True, **source)
            elif column.type is YES_OR_NO:
                found[column.name] = serializers.BooleanField()
            else:
                found[column.name] = special.get(column.name, serializers.CharField())
        return found


class ScenarioResultSerializer(_Row):
    """The columns of `caisson assess scenario`."""

    columns = tables.COLUMNS


class AnnualResultSerializer(_Row):
    """The columns of `caisson assess annual`."""

    columns = tables.ANNUAL_COLUMNS


class ScenarioPairSerializer(serializers.Serializer):
    first = ScenarioResultSerializer(allow_null=True)
    second = ScenarioResultSerializer(allow_null=True)


class ReproductionSerializer(serializers.Serializer):
    reproduced = serializers.BooleanField()
    detail = serializers.CharField()
