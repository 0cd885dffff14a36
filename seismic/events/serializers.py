from typing import Any

from rest_framework import serializers

from core.api.base import SiteCode, StrictSerializer
from core.tables.cells import YES_OR_NO
from seismic.events import tables
from seismic.events.models import Event, Ranking, Report, Response


class EarthquakeReportSerializer(serializers.ModelSerializer):
    class Meta:
        model = Report
        fields = [
            *("id", "source", "number", "edition", "issued_at", "origin_time", "place"),
            *("magnitude", "depth_km", "lon", "lat"),
        ]


class EarthquakeRankingSerializer(serializers.ModelSerializer):
    class Meta:
        model = Ranking
        fields = [
            *("report_id", "scenario_id", "threshold_g", "threshold_is_default", "peak_pga"),
            *("assets", "to_inspect", "unassigned"),
        ]


class EarthquakeSiteSerializer(serializers.ModelSerializer):
    site = serializers.CharField(source="site.code")
    synthetic = serializers.BooleanField(source="site.synthetic")
    state = serializers.ChoiceField(Response.State.choices)
    ranking = EarthquakeRankingSerializer(allow_null=True, help_text="The last good assessment.")

    class Meta:
        model = Response
        fields = ["site", "synthetic", "state", "report_id", "job_id", "assigned_at", "ranking"]


class EarthquakeSerializer(serializers.ModelSerializer):
    report = EarthquakeReportSerializer()
    sites = EarthquakeSiteSerializer(many=True, source="at_sites")

    class Meta:
        model = Event
        fields = ["id", "is_drill", "report", "sites"]


class EarthquakeVersionSerializer(serializers.Serializer):
    report = EarthquakeReportSerializer()
    in_force = serializers.BooleanField()
    received_at = serializers.DateTimeField()
    received_by = serializers.CharField(source="received_by.username", allow_null=True)
    origin = serializers.CharField(help_text="The file's name, or the feed's host.")


class EarthquakeAssetSerializer(serializers.Serializer):
    """The columns of `caisson export earthquake`."""

    def get_fields(self) -> dict[str, Any]:
        fields: dict[str, Any] = {}
        for column in tables.COLUMNS:
            if column.type is YES_OR_NO:
                fields[column.name] = serializers.BooleanField(allow_null=True)
            elif column.number_format == tables.WHOLE:
                fields[column.name] = serializers.IntegerField(allow_null=True)
            elif column.number_format:
                fields[column.name] = serializers.FloatField(allow_null=True)
            else:
                fields[column.name] = serializers.CharField()
        return fields | {
            "inspected_on": serializers.DateField(allow_null=True),
            "asset_id": serializers.IntegerField(),
            "inspection_id": serializers.IntegerField(allow_null=True),
            "band": serializers.IntegerField(help_text="The colour: 5 is worst, 0 not assessed."),
        }


class EarthquakeSitesSerializer(StrictSerializer):
    sites = SiteCode(many=True, required=False, help_text="Default: all that you manage.")


class EarthquakeThresholdSerializer(StrictSerializer):
    site = serializers.CharField(source="site.code", read_only=True)
    pga_g = serializers.FloatField(allow_null=True, help_text="The site's own; null for none.")
    in_force_g = serializers.FloatField(read_only=True, help_text="Else the provisional default.")
    version = serializers.IntegerField(
        required=False,
        help_text="Send back the version you read, and a change made since then gives 409.",
    )


class EarthquakeFeedSerializer(serializers.Serializer):
    host = serializers.CharField()
    tried_at = serializers.DateTimeField(source="poll.tried_at", allow_null=True)
    succeeded_at = serializers.DateTimeField(source="poll.succeeded_at", allow_null=True)
    is_silent = serializers.BooleanField(help_text="It has not been polled lately.")
    failure = serializers.CharField(help_text="Why the last try failed; blank if it did not.")
    skipped = serializers.CharField(help_text="Why reports of its last answer were left out.")
