from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from core.api.base import StrictSerializer
from inspections.field import packs
from inspections.field.models import Arrival
from inspections.field.receipts import ProblemSerializer, ReceiptSerializer
from inspections.schedule.models import Assignment
from inspections.serializers import FindingSerializer


class FieldAssetSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    code = serializers.CharField()
    name = serializers.CharField()
    kind = serializers.CharField()
    lon = serializers.FloatField(allow_null=True)
    lat = serializers.FloatField(allow_null=True)
    operating_status = serializers.DictField(help_text="In words, by language; blank if open.")
    synthetic = serializers.BooleanField()


class FieldAssignmentSerializer(serializers.ModelSerializer):
    asset = serializers.SerializerMethodField()
    magnitude = serializers.SerializerMethodField(help_text="Of its earthquake, as last reported.")

    class Meta:
        model = Assignment
        fields = [
            *("id", "asset_id", "asset", "kind", "scope", "event", "due_on", "note"),
            *("priority", "magnitude"),
        ]

    @extend_schema_field(FieldAssetSerializer)
    def get_asset(self, assignment: Assignment) -> dict:
        return packs.summary(assignment.asset)

    def get_magnitude(self, assignment: Assignment) -> float | None:
        return self.context["magnitudes"].get(assignment.pk)


class SessionSerializer(serializers.Serializer):
    username = serializers.CharField()
    name = serializers.CharField()
    time = serializers.DateTimeField()
    time_zone = serializers.CharField(help_text="In which a survey's date is reckoned.")
    csrf_token = serializers.CharField(help_text="For a browser. A bearer token needs none.")
    assignments = FieldAssignmentSerializer(many=True)


class PackSerializer(FieldAssetSerializer):
    downloaded_at = serializers.DateTimeField()
    schemes = serializers.ListField(child=serializers.CharField(), help_text="The usual one first.")
    makeups = serializers.ListField(
        child=serializers.DictField(child=serializers.IntegerField()),
        help_text="Members by component type; 0 for one that the unit may have.",
    )
    units = serializers.ListField(
        child=serializers.DictField(), help_text="id, code, lon, lat, makeup (an index), retired"
    )
    defects = serializers.ListField(
        child=serializers.DictField(),
        help_text="id, finding_id, scheme, date, finding, notes, photo_ids",
    )


class ArrivingPhotoSerializer(StrictSerializer):
    id = serializers.UUIDField()
    size = serializers.IntegerField(min_value=1, help_text="In bytes, to detect a cut upload.")
    file = serializers.FileField()


class ParcelSerializer(StrictSerializer):
    file = serializers.FileField()


class UnpackedSerializer(serializers.Serializer):
    surveys = ReceiptSerializer(many=True)
    photos = serializers.IntegerField()
    problems = serializers.ListField(child=serializers.CharField())


class ArrivalSerializer(serializers.ModelSerializer):
    site = serializers.CharField(source="site.code", allow_null=True)
    asset = serializers.CharField(source="asset.code", allow_null=True)
    sent_by = serializers.CharField(source="sent_by.username", allow_null=True)
    survey_id = serializers.UUIDField(allow_null=True)
    problems = ProblemSerializer(many=True)

    class Meta:
        model = Arrival
        fields = [
            *("id", "survey_id", "edition", "finished", "site", "asset", "sent_by", "arrived_at"),
            *("status", "problems", "note", "body"),
        ]


class CaseSerializer(serializers.Serializer):
    problems = ProblemSerializer(many=True)
    rival_id = serializers.IntegerField(source="rival.pk", allow_null=True)
    rival = serializers.CharField(source="rival_fingerprint", help_text="Send it back to `settle`.")
    rival_findings = FindingSerializer(source="theirs", many=True)


class DecisionSerializer(StrictSerializer):
    header = serializers.DictField(required=False, help_text="Corrected fields; null removes one.")
    findings = serializers.DictField(
        child=serializers.DictField(), required=False, help_text="Likewise, by the finding's id."
    )
    leave_out = serializers.ListField(child=serializers.CharField(), required=False)
    rival = serializers.CharField(required=False, allow_blank=True)
    keep = serializers.ListField(
        child=serializers.IntegerField(), required=False, help_text="Ids of `rival_findings`."
    )

    def validate(self, given: dict) -> dict:
        if given.get("rival") and "keep" not in given:
            raise serializers.ValidationError(
                {"keep": self.fields["keep"].error_messages["required"]}
            )
        return given


class SetAsideSerializer(StrictSerializer):
    reason = serializers.CharField()
