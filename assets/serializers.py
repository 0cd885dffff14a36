from typing import Any

from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from assets import queries
from assets.choices import AttachmentCategory, CodeEra
from assets.fact_sheets import ASSET_FIELDS, UNIT_FIELDS
from assets.models import STATUS_FIELDS, Asset, Attachment, Component, StatusChange, Unit
from assets.services.checks import NOT_BY_EDITING
from core.api.base import RecordSerializer, SiteCode, VisibleRelation
from core.api.uploads import UPLOAD_FIELDS, UploadSerializer


class AssetSerializer(RecordSerializer):
    site = SiteCode()
    full_code = serializers.CharField(read_only=True)
    effective_code_era = serializers.ChoiceField(
        CodeEra.choices,
        read_only=True,
        allow_blank=True,
        help_text="`code_era`, or else that of `design_year`.",
    )
    status_text = serializers.CharField(read_only=True, help_text="Blank where use is not limited.")

    class Meta:
        model = Asset
        fields = [
            *("id", "full_code", *ASSET_FIELDS, "effective_code_era"),
            *(*STATUS_FIELDS, "status_text", "version"),
        ]
        read_only_fields = STATUS_FIELDS

    def to_representation(self, asset: Asset) -> dict:
        return super().to_representation(asset) | {"synthetic": asset.is_synthetic}

    def validate(self, edits: dict[str, Any]) -> dict[str, Any]:
        # A client that believes it has closed a bridge must not be answered with 200.
        sent = [name for name in STATUS_FIELDS if name in self.initial_data]
        now = self.to_representation(self.instance) if self.instance and sent else {}
        if edited := [n for n in sent if (self.initial_data[n] or None) != (now.get(n) or None)]:
            raise serializers.ValidationError(dict.fromkeys(edited, NOT_BY_EDITING))
        return edits | self.instance.outdated_by(edits) if self.instance else edits


class UnitSerializer(RecordSerializer):
    asset_id = VisibleRelation(source="asset", queryset=Asset.objects.all())
    full_code = serializers.CharField(read_only=True)
    counts = serializers.DictField(
        child=serializers.IntegerField(),
        required=False,
        help_text="Members by component type, where they differ from the template. Replaced whole.",
    )
    effective_length_m = serializers.FloatField(
        read_only=True,
        allow_null=True,
        help_text="By the bridge's span layout, or else `length_m`.",
    )
    members = serializers.DictField(
        source="member_counts",
        child=serializers.IntegerField(),
        read_only=True,
        help_text="By component type: as counted, or else as the template says.",
    )

    class Meta:
        model = Unit
        fields = [
            *("id", "full_code", "asset_id", *UNIT_FIELDS, "counts"),
            *("effective_length_m", "members", "version"),
        ]


class PartSerializer(UnitSerializer):
    id = serializers.IntegerField(
        read_only=True, allow_null=True, help_text="Null while the unit is only implied."
    )


class ComponentSerializer(RecordSerializer):
    unit_id = VisibleRelation(source="unit", queryset=Unit.objects.all())
    full_code = serializers.CharField(read_only=True)

    class Meta:
        model = Component
        fields = [
            "id",
            "full_code",
            "unit_id",
            "type",
            "number",
            "code",
            "retired_on",
            "notes",
            "version",
        ]


class StatusChangeSerializer(RecordSerializer):
    asset_id = VisibleRelation(source="asset", queryset=Asset.objects.all())
    made_by = serializers.CharField(source="made_by.username", read_only=True, allow_null=True)
    version = serializers.IntegerField(
        write_only=True,
        required=False,
        help_text="Of the asset as you read it. A change made since then gives 409.",
    )

    class Meta:
        model = StatusChange
        fields = [
            *("id", "asset_id", "status", "load_limit", "load_limit_unit", "reason", "date"),
            *("made_by", "made_at", "version"),
        ]
        read_only_fields = ["made_at"]


class AttachmentSerializer(UploadSerializer):
    asset_id = VisibleRelation(source="asset", queryset=Asset.objects.all())
    unit = serializers.CharField(
        source="unit.code",
        required=False,
        allow_null=True,
        help_text="A unit's code. With none, the file is of the asset as a whole.",
    )
    category = serializers.ChoiceField(AttachmentCategory.choices, required=False)

    class Meta:
        model = Attachment
        fields = [*UPLOAD_FIELDS, "asset_id", "unit", "category"]

    def validate(self, given: dict[str, Any]) -> dict[str, Any]:
        asset, code = given["asset"], given.get("unit", {}).get("code")
        owner = queries.find_unit(asset, code) if code else asset
        if owner is None:
            cause = _("%(asset)s has no unit “%(unit)s”.") % {"asset": asset.code, "unit": code}
            raise serializers.ValidationError({"unit": cause})
        return given | {"owner": owner}


class EventSerializer(serializers.Serializer):
    date = serializers.CharField(source="day", help_text="A date, or only a year.")
    text = serializers.CharField()
    by = serializers.CharField()
    grade = serializers.CharField(source="mark.text", allow_null=True)
    url = serializers.CharField(help_text="Of its page, if it has one.")
