from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from assets.models import Asset
from core.api.base import RecordSerializer, StrictSerializer, VisibleRelation
from core.api.uploads import UPLOAD_FIELDS, UploadSerializer
from inspections.instruments.choices import SEABED, Zone
from inspections.instruments.models import InstrumentReport, Reading, Survey

_OPTIONAL: dict[str, Any] = {"required": False, "allow_null": True}
_UNKNOWN: dict[str, Any] = {"allow_null": True, "default": None}
_SURVEY_FIELDS = ["id", "asset_id", "asset", "synthetic", "date", "notes", "source", "version"]


@extend_schema_field({"oneOf": [{"type": "number"}, {"type": "string", "pattern": f"^{SEABED}$"}]})
class DepthField(serializers.FloatField):
    def to_internal_value(self, data: Any) -> Any:
        return data if data == SEABED else super().to_internal_value(data)

    def to_representation(self, value: Any) -> Any:
        return value


class ReadingSerializer(StrictSerializer):
    def to_representation(self, reading: Reading) -> dict[str, Any]:
        return super().to_representation(reading.row())


class PointReadingSerializer(ReadingSerializer):
    point = serializers.CharField(allow_blank=True, **_OPTIONAL)
    unit = serializers.CharField(allow_blank=True, help_text="Its code.", **_OPTIONAL)


class LevelReadingSerializer(PointReadingSerializer):
    distance_m = serializers.FloatField(**_OPTIONAL)
    elevation_m = serializers.FloatField()


class PotentialReadingSerializer(ReadingSerializer):
    distance_m = serializers.FloatField()
    depth = DepthField(help_text=f"In metres below the surface, or `{SEABED}`.")
    potential_mv = serializers.FloatField()


class ThicknessReadingSerializer(PointReadingSerializer):
    component = serializers.CharField(allow_blank=True, help_text="Such as pile.", **_OPTIONAL)
    member = serializers.IntegerField(**_OPTIONAL)
    elevation_m = serializers.FloatField(**_OPTIONAL)
    zone = serializers.ChoiceField(Zone.choices, allow_blank=True, **_OPTIONAL)
    original_mm = serializers.FloatField(**_OPTIONAL)
    required_mm = serializers.FloatField(**_OPTIONAL)
    measured_mm = serializers.FloatField()


class SoundingReadingSerializer(PointReadingSerializer):
    distance_m = serializers.FloatField(**_OPTIONAL)
    seabed_m = serializers.FloatField(help_text="A level: negative below the datum.")


class OfAssetSerializer(RecordSerializer):
    asset_id = VisibleRelation(source="asset", queryset=Asset.objects.select_related("site"))
    asset = serializers.CharField(source="asset.full_code", read_only=True)
    synthetic = serializers.BooleanField(source="asset.is_synthetic", read_only=True)

    def validate_asset_id(self, asset: Asset) -> Asset:
        if self.instance is not None and asset != self.instance.asset:
            raise serializers.ValidationError(_("A record cannot move to another asset."))
        return asset


class LevelSurveySerializer(OfAssetSerializer):
    readings = LevelReadingSerializer(many=True)

    class Meta:
        model = Survey
        fields = [*_SURVEY_FIELDS, "datum", "readings"]


class PotentialSurveySerializer(OfAssetSerializer):
    readings = PotentialReadingSerializer(many=True)

    class Meta:
        model = Survey
        fields = [*_SURVEY_FIELDS, "electrode", "readings"]


class ThicknessSurveySerializer(OfAssetSerializer):
    readings = ThicknessReadingSerializer(many=True)

    class Meta:
        model = Survey
        fields = [*_SURVEY_FIELDS, "readings"]


class SoundingSurveySerializer(OfAssetSerializer):
    readings = SoundingReadingSerializer(many=True)

    class Meta:
        model = Survey
        fields = [*_SURVEY_FIELDS, "datum", "readings"]


class InstrumentReportSerializer(OfAssetSerializer, UploadSerializer):
    class Meta:
        model = InstrumentReport
        fields = [
            *(name for name in UPLOAD_FIELDS if name != "caption"),
            *("asset_id", "asset", "synthetic", "instrument", "date", "summary", "version"),
        ]

    def validate_file(self, file: Any) -> Any:
        if self.instance is not None:
            raise serializers.ValidationError(_("A report keeps its file. Add another report."))
        return file


class PointResultSerializer(serializers.Serializer):
    point = serializers.CharField(source="where.point")
    unit = serializers.CharField(source="where.unit.code", **_UNKNOWN)
    date = serializers.DateField(source="latest.survey.date", help_text="Of the latest reading.")
    doubts = serializers.ListField(
        child=serializers.CharField(), help_text="Implausible readings that its figures include."
    )


class LevelPointSerializer(PointResultSerializer):
    distance_m = serializers.FloatField(source="where.distance_m", allow_null=True)
    elevation_m = serializers.FloatField(source="latest.elevation_m")
    settlement_mm = serializers.FloatField(
        source="settlement.total_mm", help_text="Positive is sinking.", **_UNKNOWN
    )
    rate_mm_per_year = serializers.FloatField(source="settlement.rate_mm_per_year", **_UNKNOWN)


class SeabedPointSerializer(PointResultSerializer):
    distance_m = serializers.FloatField(source="where.distance_m", allow_null=True)
    datum = serializers.CharField()
    seabed_m = serializers.FloatField()
    scour_m = serializers.FloatField(allow_null=True, help_text="Since it was first sounded.")


class LevelledSerializer(serializers.ModelSerializer):
    class Meta:
        model = Survey
        fields = ["id", "date", "datum"]


class SettlementSerializer(serializers.Serializer):
    datum = serializers.CharField()
    surveys = LevelledSerializer(many=True)
    left_out = LevelledSerializer(many=True, help_text="The surveys on other datums.")
    worst = LevelPointSerializer(allow_null=True)
    points = LevelPointSerializer(many=True)


class ProtectionSerializer(serializers.Serializer):
    survey_id = serializers.IntegerField(source="survey.pk")
    date = serializers.DateField(source="survey.date")
    electrode = serializers.CharField(source="survey.electrode", help_text="Blank if unknown.")
    limit_mv = serializers.FloatField(source="limit.potential_mv", help_text="Provisional.")
    limit_assumed = serializers.BooleanField(source="limit.assumed")
    lowest_mv = serializers.FloatField(source="strongest.potential_mv")
    highest_mv = serializers.FloatField(source="weakest.potential_mv")
    protected_count = serializers.IntegerField()
    unprotected = PotentialReadingSerializer(many=True)


class SteelPointSerializer(PointResultSerializer):
    component = serializers.CharField(source="where.component")
    member = serializers.IntegerField(source="where.member", allow_null=True)
    elevation_m = serializers.FloatField(source="where.elevation_m", allow_null=True)
    zone = serializers.CharField(source="where.zone")
    year_built = serializers.IntegerField(allow_null=True)
    original_mm = serializers.FloatField(allow_null=True)
    required_mm = serializers.FloatField(allow_null=True)
    measured_mm = serializers.FloatField()
    measured_rate_mm_per_year = serializers.FloatField(source="corrosion.measured_rate", **_UNKNOWN)
    lifetime_rate_mm_per_year = serializers.FloatField(source="corrosion.lifetime_rate", **_UNKNOWN)
    rate_mm_per_year = serializers.FloatField(source="corrosion.rate", **_UNKNOWN)
    typical_mm_per_year = serializers.ListField(
        source="typical_rates", child=serializers.FloatField(), allow_null=True
    )
    below_required = serializers.BooleanField(source="corrosion.below_required", **_UNKNOWN)
    remaining_years = serializers.FloatField(source="corrosion.remaining_years", **_UNKNOWN)
    end_year = serializers.IntegerField(source="corrosion.end_year", **_UNKNOWN)
