"""A survey as a device sends it. Devices keep unsent ones for long, so this format only grows."""

from rest_framework import serializers

from assets import catalogue
from core.api.base import StrictSerializer
from inspections.choices import InspectionKind, Scope
from ratings.schemes import scheme_choices

FORMAT = 1


def _size() -> serializers.FloatField:
    return serializers.FloatField(required=False, allow_null=True)


def _text(**limits: int) -> serializers.CharField:
    return serializers.CharField(required=False, allow_blank=True, **limits)  # type: ignore[arg-type]


class SentFindingSerializer(StrictSerializer):
    id = serializers.UUIDField()
    unit = serializers.CharField()
    component = serializers.ChoiceField(list(catalogue.COMPONENTS))
    member = serializers.IntegerField(required=False, allow_null=True, min_value=1, max_value=999)
    defect = serializers.ChoiceField(catalogue.defect_choices(), required=False, allow_blank=True)
    location = _text()
    grade = serializers.CharField()
    area_m2, length_m = _size(), _size()
    count = serializers.IntegerField(required=False, allow_null=True)
    crack_width_mm, cracks_per_m2, width_cm, depth_cm, extent_pct = (_size() for _ in range(5))
    notes = _text()
    defect_id = serializers.IntegerField(
        required=False, allow_null=True, help_text="The known defect that this is of."
    )


class SentPhotoSerializer(StrictSerializer):
    id = serializers.UUIDField()
    finding_id = serializers.UUIDField(required=False, allow_null=True)
    caption = _text(max_length=300)
    taken_at = serializers.DateTimeField(
        required=False, allow_null=True, help_text="With `lon` and `lat`: used if it has no Exif."
    )
    lon = serializers.FloatField(required=False, allow_null=True, min_value=-180, max_value=180)
    lat = serializers.FloatField(required=False, allow_null=True, min_value=-90, max_value=90)


class ClockSerializer(StrictSerializer):
    started_at = serializers.DateTimeField(help_text="By the device's clock plus `offset_s`.")
    offset_s = serializers.FloatField(help_text="What its clock was last known to be behind by.")
    checked_at = serializers.DateTimeField(help_text="The server's time when that was found.")


class EnvelopeSerializer(serializers.Serializer):
    id = serializers.UUIDField(help_text="Made on the device.")
    edition = serializers.IntegerField(
        min_value=1, max_value=2**31 - 1, help_text="Raise it with every change."
    )
    finished = serializers.BooleanField(help_text="An unfinished survey is kept, and not applied.")
    asset_id = serializers.IntegerField(min_value=1, max_value=2**63 - 1)


class HeaderSerializer(StrictSerializer, EnvelopeSerializer):
    format = serializers.IntegerField(min_value=1, max_value=FORMAT, default=FORMAT)
    recorded_by = serializers.CharField(
        required=False, help_text="A username. Default: the sender."
    )
    date = serializers.DateField()
    clock = ClockSerializer(
        required=False, allow_null=True, help_text="Give it if `date` was read from a clock."
    )
    kind = serializers.ChoiceField(InspectionKind.choices)
    scheme = serializers.ChoiceField(scheme_choices())
    scope = serializers.ChoiceField(Scope.choices, default=Scope.BOTH)
    notes = _text()
    units_seen = serializers.ListField(
        child=serializers.CharField(),
        required=False,
        help_text="Required of a periodic survey. Every other unit is recorded as not seen.",
    )
    unit_ids = serializers.DictField(
        child=serializers.IntegerField(),
        required=False,
        help_text="By code, as downloaded, so that a unit can be renamed in the meantime.",
    )
    known_defects = serializers.DictField(
        child=serializers.IntegerField(),
        required=False,
        help_text="Each downloaded defect's `finding_id`, by its id. A finding with no `defect_id` "
        "is then none of these, and a defect that is not among them is left as it is.",
    )
    findings = serializers.ListField(child=serializers.DictField())
    photos = SentPhotoSerializer(many=True, required=False)


class SurveySerializer(HeaderSerializer):
    # For the schema. The findings are read one by one, so that each gets its own receipt.
    findings = SentFindingSerializer(many=True)  # type: ignore[assignment]
