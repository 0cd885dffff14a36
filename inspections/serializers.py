from typing import Any

from rest_framework import serializers

from assets import catalogue
from assets.models import Asset
from core.api.base import RecordSerializer, StrictSerializer, VisibleRelation
from core.api.uploads import UPLOAD_FIELDS, UploadSerializer
from inspections import results
from inspections.models import (
    MEASUREMENTS,
    QUANTITIES,
    Condition,
    Defect,
    Finding,
    Inspection,
    Photo,
    Result,
    UnitCondition,
)
from inspections.services.findings import facts_of
from ratings.schemes import deru

RATING_FIELDS = ["scheme", "date", "grade", "index", "priority_index", "share_seen", "workings"]


class FindingSerializer(RecordSerializer):
    unit = serializers.CharField(source="component.unit.code")
    component = serializers.ChoiceField(list(catalogue.COMPONENTS), source="component.type")
    member = serializers.IntegerField(
        source="component.number", required=False, allow_null=True, min_value=1, max_value=999
    )
    component_code = serializers.CharField(source="component.full_code", read_only=True)
    inspection_id = serializers.IntegerField(read_only=True)
    d, e, r, u = (
        serializers.IntegerField(
            required=False, allow_null=True, help_text="D.E.R.&U. only, in place of `grade`."
        )
        for _letter in deru.SCALES
    )

    class Meta:
        model = Finding
        fields = [
            *("id", "inspection_id", "reference", "unit", "component", "member", "component_code"),
            *("defect", "location", "grade", *deru.SCALES, *QUANTITIES, *MEASUREMENTS),
            *("suggested_grade", "follows_id", "is_new", "notes", "version"),
        ]
        read_only_fields = ["suggested_grade"]
        extra_kwargs = {
            "grade": {"required": False},
            "reference": {
                "required": False,
                "help_text": "Yours to choose. Sending the same finding again then adds nothing.",
            },
        }

    def to_representation(self, finding: Finding) -> dict[str, Any]:
        in_digits = finding.inspection.scheme == deru.Deru.name
        digits = deru.digits_of(finding.grade) if in_digits else {}
        return super().to_representation(finding) | facts_of(finding) | digits

    def to_internal_value(self, data: Any) -> dict[str, Any]:
        """Flat, as the services take it."""
        facts = super().to_internal_value(data)
        place = facts.pop("component", {})
        if "unit" in place:
            facts["unit"] = place["unit"]["code"]
        for name, source in (("component", "type"), ("member", "number")):
            if source in place:
                facts[name] = place[source]
        return facts


class InspectionSerializer(RecordSerializer):
    asset_id = VisibleRelation(source="asset", queryset=Asset.objects.all())
    site = serializers.CharField(source="asset.site.code", read_only=True)
    asset = serializers.CharField(source="asset.code", read_only=True)
    recorded_by = serializers.CharField(
        source="recorded_by.username", read_only=True, allow_null=True
    )
    reviewed_by = serializers.CharField(
        source="reviewed_by.username", read_only=True, allow_null=True
    )

    class Meta:
        model = Inspection
        read_only_fields = [
            *("status", "series", "revision", "source", "load_warnings"),
            *("reviewed_at", "review_comment"),
        ]
        fields = [
            *("id", "asset_id", "site", "asset", "date", "kind", "scope", "scheme", "notes"),
            *("recorded_by", "reviewed_by", *read_only_fields, "version"),
        ]
        extra_kwargs = {"scheme": {"required": False}}


class NewInspectionSerializer(InspectionSerializer):
    findings = FindingSerializer(many=True, required=False)

    class Meta(InspectionSerializer.Meta):
        fields = [*InspectionSerializer.Meta.fields, "findings"]


class StepSerializer(StrictSerializer):
    version = serializers.IntegerField(required=False, help_text="The version that you read.")
    comment = serializers.CharField(required=False, allow_blank=True, default="")


class DefectSerializer(serializers.ModelSerializer):
    site = serializers.CharField(source="asset.site.code")
    asset = serializers.CharField(source="asset.code")
    latest = FindingSerializer()
    finding_ids = serializers.PrimaryKeyRelatedField[Finding](
        source="findings", many=True, read_only=True
    )

    class Meta:
        model = Defect
        fields = [
            *("id", "site", "asset", "status", "urgency", "first_seen", "due_on", "closed_on"),
            *("repair_id", "latest", "finding_ids"),
        ]


class ConditionSerializer(serializers.ModelSerializer):
    class Meta:
        model = Condition
        fields = RATING_FIELDS


class AssetConditionsSerializer(serializers.ModelSerializer):
    site = serializers.CharField(source="site.code")
    asset = serializers.CharField(source="code")
    synthetic = serializers.BooleanField(source="is_synthetic")
    conditions = ConditionSerializer(
        many=True, help_text="One for each scheme; none if never inspected."
    )

    class Meta:
        model = Asset
        fields = ["id", "site", "asset", "name", "synthetic", "conditions"]


class UnitConditionSerializer(serializers.ModelSerializer):
    unit = serializers.CharField(source="unit.code")
    unit_id = serializers.IntegerField(allow_null=True, help_text="Null for an unstored span.")

    class Meta:
        model = UnitCondition
        fields = ["unit_id", "unit", *RATING_FIELDS]


class ResultSerializer(serializers.ModelSerializer):
    final = serializers.SerializerMethodField(help_text="False until the inspection is approved.")
    warnings = serializers.SerializerMethodField()

    class Meta:
        model = Result
        fields = ["final", *RATING_FIELDS, "units", "warnings"]

    def get_final(self, result: Result) -> bool:
        return result.pk is not None

    def get_warnings(self, result: Result) -> list[dict[str, Any]]:
        return [
            {"code": each.code, "message": str(each.message), "places": result.warnings[each.code]}
            for each in results.cautions(result.warnings)
        ]


class PhotoSerializer(UploadSerializer):
    inspection_id = VisibleRelation(source="inspection", queryset=Inspection.objects.all())
    finding_id = VisibleRelation(
        source="finding", queryset=Finding.objects.all(), required=False, allow_null=True
    )

    class Meta:
        model = Photo
        fields = [*UPLOAD_FIELDS, "inspection_id", "finding_id"]


class JudgementSerializer(StrictSerializer):
    r, u = (serializers.IntegerField(min_value=1, max_value=4) for _letter in "ru")
    reason = serializers.CharField()


class OverrideSerializer(StrictSerializer):
    scheme = serializers.CharField(default="mlit")
    grade = serializers.CharField(allow_blank=True, help_text="Blank lifts the override.")
    reason = serializers.CharField()
