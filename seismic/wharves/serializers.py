from typing import Any

from django.utils.translation import gettext as _
from rest_framework import serializers

from core.api.base import RecordSerializer, SiteCode, StrictSerializer, VisibleRelation
from seismic.ground.models import Borehole
from seismic.wharves import queries
from seismic.wharves.models import DEFORMATIONS, Analysis, Result, Section

_KEYS = "With the keys of a section file: see docs/wharves.md."
_OF_A_UNIT = ["id", "unit_id", "unit", "synthetic", "version"]


class OfUnitSerializer(RecordSerializer):
    unit_id = VisibleRelation(source="unit", queryset=queries.UNITS)
    unit = serializers.CharField(source="unit.full_code", read_only=True)
    synthetic = serializers.BooleanField(source="unit.asset.is_synthetic", read_only=True)


class WharfSectionSerializer(OfUnitSerializer):
    values = serializers.DictField(help_text=f"{_KEYS} A PATCH replaces all of them.")
    borehole_id = VisibleRelation(
        source="borehole", queryset=Borehole.objects.all(), required=False, allow_null=True
    )

    class Meta:
        model = Section
        fields = [*_OF_A_UNIT, "values", "borehole_id"]


class WharfAnalysisSerializer(OfUnitSerializer):
    class Meta:
        model = Analysis
        fields = [
            *(*_OF_A_UNIT, "level", "grade", "date", "author", "reference", "pga"),
            *(*DEFORMATIONS, "notes"),
        ]


def _names(help_text: str, **options: Any) -> serializers.ListField:
    return serializers.ListField(child=serializers.CharField(), help_text=help_text, **options)


class WharfLevelSerializer(serializers.Serializer):
    level = serializers.CharField()
    pga = serializers.FloatField(allow_null=True)
    kh = serializers.FloatField(allow_null=True)
    required = serializers.IntegerField(allow_null=True)  # type: ignore[assignment]
    grade = serializers.IntegerField(allow_null=True, help_text="1 to 4, for I to IV.")
    grade_as_built = serializers.IntegerField(allow_null=True)
    verdict = serializers.CharField(allow_null=True)
    method = serializers.CharField(allow_null=True)
    admissible = serializers.BooleanField(help_text="Whether the class accepts the method.")
    governing = serializers.CharField(allow_null=True)
    movement_cm = serializers.FloatField(allow_null=True)
    liquefies = serializers.BooleanField(allow_null=True)
    gaps = _names("What is not settled. With any, the true grade may be worse.")
    gaps_as_built = _names("The same, of the grade as built.", allow_null=True)


class WharfRerunSerializer(serializers.Serializer):
    factor = serializers.FloatField(help_text="On every SPT N.")
    verdict = serializers.CharField()
    grades = serializers.ListField(child=serializers.IntegerField(allow_null=True))


class WharfSummarySerializer(serializers.Serializer):
    verdict = serializers.CharField()
    verdict_as_built = serializers.CharField(allow_null=True)
    level = serializers.CharField(help_text="The earthquake level that decides the verdict.")
    governing = serializers.CharField()
    unstable = serializers.BooleanField(help_text="It fails with no earthquake.")
    kt = serializers.FloatField(allow_null=True)
    kt_as_built = serializers.FloatField(allow_null=True)
    screening_only = serializers.BooleanField()
    levels = WharfLevelSerializer(many=True)
    gaps = _names("Those that bear on the verdict.")
    not_made = _names("The checks that were not made.")
    by_blow_count = WharfRerunSerializer(many=True)
    falls_below_in = serializers.IntegerField(allow_null=True)
    forecast_years = serializers.IntegerField(
        allow_null=True, help_text="How far the forecast looks. Null if there is none."
    )
    may_fall_sooner = serializers.BooleanField(
        allow_null=True, help_text="The forecast cannot follow every required level or check."
    )
    steel_estimated = serializers.BooleanField(
        allow_null=True, help_text="Some of today's loss is from its age, and not measured."
    )
    estimated_members = _names("The members of which that is so.", allow_null=True)
    corrosion_assumed = serializers.BooleanField()
    measured_on = serializers.DateField(allow_null=True)
    analysis_outdated = serializers.BooleanField()


class WharfCheckSerializer(serializers.ModelSerializer):
    unit_id = serializers.IntegerField()
    unit = serializers.CharField(source="unit.full_code")
    synthetic = serializers.BooleanField(source="unit.asset.is_synthetic")
    type = serializers.CharField()
    importance = serializers.CharField()
    out_of_date = serializers.BooleanField(source="is_stale")
    job_id = serializers.IntegerField()
    summary = WharfSummarySerializer()

    class Meta:
        model = Result
        fields = [
            *("unit_id", "unit", "synthetic", "type", "importance"),
            *("out_of_date", "job_id", "method_version", "summary"),
        ]


class WharfRunRequestSerializer(StrictSerializer):
    sites = SiteCode(many=True, required=False, help_text="With none, all that you may assess.")


class SectionTrialSerializer(StrictSerializer):
    section = serializers.DictField(required=False, help_text=_KEYS)
    file = serializers.FileField(required=False, help_text="Or the TOML file, as multipart.")
    kh = serializers.FloatField(required=False, allow_null=True)

    def validate(self, given: dict[str, Any]) -> dict[str, Any]:
        if bool(given.get("section")) == ("file" in given):
            raise serializers.ValidationError(_("Give a section, or else its file."))
        return given
