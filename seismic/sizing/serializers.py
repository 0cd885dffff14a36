from typing import Any

from django import forms
from rest_framework import serializers

from core.api.base import StrictSerializer, name_choices
from seismic.sizing.calculators import Calculator
from seismic.sizing.results import LABELS

name_choices(UsabilityEnum=list(LABELS.items()))
_OPTIONAL: dict[str, Any] = {"required": False, "allow_null": True}


def inputs_of(calculator: type[Calculator]) -> type[serializers.Serializer]:
    """A calculator's fields, for parsing and for the schema. The calculator checks their ranges."""
    fields = {name: _like(field) for name, field in calculator.base_fields.items()}
    return type(f"{calculator.__name__}CheckSerializer", (StrictSerializer,), fields)


def _like(field: forms.Field) -> serializers.Field:
    options: dict[str, Any] = {"label": field.label, "help_text": field.help_text or None}
    if field.initial is not None:
        options["default"] = field.initial
    elif not field.required:
        options |= _OPTIONAL
    if isinstance(field, forms.ChoiceField):
        return serializers.ChoiceField(field.widget.choices, **options)
    if isinstance(field, forms.FloatField):
        return serializers.FloatField(**options)
    return serializers.IntegerField(**options)


class QuickRequirementSerializer(serializers.Serializer):
    name = serializers.CharField()
    title = serializers.CharField(source="label")
    needed = serializers.FloatField(source="required")
    unit = serializers.CharField()
    at_most = serializers.BooleanField(help_text="It is an upper limit.")
    existing = serializers.FloatField(allow_null=True)
    met = serializers.BooleanField(allow_null=True, help_text="Null: it was not compared.")


class QuickAnswerSerializer(serializers.Serializer):
    formula = serializers.CharField()
    reference = serializers.CharField(source="source")
    requirements = QuickRequirementSerializer(source="answer.requirements", many=True)
    steps = serializers.ListField(source="answer.steps", child=serializers.CharField())
    notes = serializers.ListField(source="answer.notes", child=serializers.CharField())


class MeasuredMovementSerializer(StrictSerializer):
    unit = serializers.CharField(help_text="Its code; null for the whole wharf.", allow_null=True)
    movement_cm = serializers.FloatField(**_OPTIONAL)
    settlement_cm = serializers.FloatField(**_OPTIONAL)
    water_depth_m = serializers.FloatField(help_text="If not the wharf's.", **_OPTIONAL)


class UnitUsabilitySerializer(serializers.Serializer):
    unit = serializers.CharField(source="movement.unit.code", allow_null=True)
    largest_cm = serializers.FloatField()
    usable_cm = serializers.FloatField(source="limits.usable_cm", allow_null=True)
    restricted_cm = serializers.FloatField(source="limits.restricted_cm", allow_null=True)
    usability = serializers.ChoiceField(list(LABELS.items()))


class WharfUsabilitySerializer(serializers.Serializer):
    usability = serializers.ChoiceField(list(LABELS.items()), help_text="The worst unit's.")
    complete = serializers.BooleanField(
        source="is_complete", help_text="Every unit has its movement and its settlement."
    )
    depth_assumed = serializers.BooleanField(help_text="Shallow water's limits were taken.")
    units = UnitUsabilitySerializer(many=True)


class MovementSurveySerializer(StrictSerializer):
    water_depth_m = serializers.FloatField(**_OPTIONAL)
    movements = MeasuredMovementSerializer(many=True, help_text="They replace all that there are.")
    version = serializers.IntegerField(
        required=False,
        help_text="Send back the version you read, and a change made since then gives 409.",
    )
    result = WharfUsabilitySerializer(allow_null=True, read_only=True)
