from typing import Any

from rest_framework import serializers
from rest_framework.serializers import (
    BooleanField,
    CharField,
    ChoiceField,
    FloatField,
    IntegerField,
    ListField,
    Serializer,
)

from assets.models import Asset
from core.api.base import (
    RecordSerializer,
    SiteCode,
    StrictSerializer,
    VisibleRelation,
    name_choices,
)
from core.tables.cells import YES_OR_NO, Choice, Column, Whole
from seismic.screening import choices
from seismic.screening.models import Evaluation, ScreeningFacts, VibrationUnit
from seismic.screening.tables import results


class _EntrySerializer(RecordSerializer):
    asset = VisibleRelation(queryset=Asset.objects.all(), help_text="The bridge's id.")


class VibrationUnitSerializer(_EntrySerializer):
    class Meta:
        model = VibrationUnit
        fields = "__all__"


class ScreeningFactsSerializer(_EntrySerializer):
    class Meta:
        model = ScreeningFacts
        fields = "__all__"


class SeismicEvaluationSerializer(_EntrySerializer):
    effective_collapse_pga = FloatField(
        read_only=True, allow_null=True, help_text="As given, or 0.1g·αy·Fu."
    )

    class Meta:
        model = Evaluation
        fields = "__all__"


class ScreeningRunSerializer(StrictSerializer):
    sites = SiteCode(many=True, required=False, help_text="Default: all that you manage.")


class ScreeningSiteSerializer(Serializer):
    site = CharField()
    job = IntegerField(allow_null=True, help_text="Null if the site was never screened.")
    read_at = serializers.DateTimeField(allow_null=True)
    stale = BooleanField()
    levels = serializers.DictField(child=IntegerField(), help_text="Bridges, by level.")
    certain = serializers.DictField(
        child=IntegerField(), help_text="Those whose low score has the same level."
    )


def _field_for(column: Column) -> serializers.Field:
    if column.number_format:
        return FloatField(allow_null=True)
    if column.type is YES_OR_NO:
        return BooleanField()
    if isinstance(column.type, Choice):
        word = CharField(help_text=", ".join(column.type.labels))
        return ListField(child=word) if isinstance(column.type, results.Several) else word
    return IntegerField(required=False) if isinstance(column.type, Whole) else CharField()


class ScreenedBridgeSerializer(Serializer):
    """The columns of `caisson assess screening`. Only the list has `rank`."""

    def get_fields(self) -> dict[str, Any]:
        return {"asset_id": IntegerField()} | {c.name: _field_for(c) for c in results.COLUMNS}


class _Labelled(Serializer):
    # `label` and `source` are attributes of every field, so they cannot be declared as the rest.

    def get_fields(self) -> dict[str, Any]:
        own = {"label": CharField(), "source": ChoiceField(choices.Source.choices)}
        return super().get_fields() | own


class ScreeningFactSerializer(_Labelled):
    name = CharField()
    value = serializers.JSONField(allow_null=True, help_text="A number or a word. Yes is 1.")
    text = CharField()


class ScreeningItemSerializer(_Labelled):
    line = CharField()
    points = FloatField()
    provisional_points = BooleanField()
    factor = FloatField()
    factor_low = FloatField()
    provisional_factor = BooleanField()
    score = FloatField()
    score_low = FloatField()
    facts = ScreeningFactSerializer(many=True)
    rule = CharField()
    note = CharField()


class ScoredSheetSerializer(Serializer):
    sheet = CharField()
    level = CharField()
    score = FloatField()
    score_low = FloatField()
    governs = BooleanField()
    items = ScreeningItemSerializer(many=True)


class SeatCheckSerializer(Serializer):
    verdict = CharField(help_text=", ".join(choices.SeatCheck.values))
    seat_length_cm = FloatField(allow_null=True)
    required_cm = FloatField(allow_null=True)
    advised_cm = ListField(child=FloatField(), help_text="1.2N and 1.5N, where they are advised.")
    reasons = ListField(child=CharField())
    unchecked = ListField(child=CharField(), help_text="Unknown facts that could be a reason.")


class ScoredUnitSerializer(Serializer):
    id = IntegerField(allow_null=True, help_text="Null where none is entered for these spans.")
    unit = CharField()
    first_span = IntegerField(allow_null=True)
    last_span = IntegerField(allow_null=True)
    sheets = ScoredSheetSerializer(many=True)
    seat = SeatCheckSerializer()


class JapaneseRankSerializer(Serializer):
    x = FloatField()
    y = FloatField()
    by_x = CharField()
    by_y = CharField()
    rank = CharField()


class SeismicDemandSerializer(Serializer):
    zone_pga = FloatField()
    zone_assumed = BooleanField()
    importance_factor = FloatField()
    life_years = FloatField()
    life_assumed = BooleanField()
    return_period_years = FloatField()
    pga = FloatField(help_text="Capacities are set against this.")
    pga_low = FloatField(help_text="With the other end of the exponent's range.")


class ComparedEvaluationSerializer(Serializer):
    evaluation = SeismicEvaluationSerializer()
    collapse_ratio = FloatField(allow_null=True, help_text="Ac over the demand.")
    deficient = BooleanField()
    superseded = BooleanField()


class RetrofitMethodSerializer(Serializer):
    method = CharField()
    name = CharField(source="label")
    caution = CharField()
    unsuited_by = ListField(child=CharField())


class RemediesSerializer(Serializer):
    deficiency = ChoiceField(choices.Deficiency.choices)
    methods = RetrofitMethodSerializer(many=True)


class ScreeningWorkingsSerializer(Serializer):
    summary = ScreenedBridgeSerializer()
    units = ScoredUnitSerializer(many=True)
    caltrans = ScreeningItemSerializer(many=True)
    japanese = JapaneseRankSerializer(allow_null=True)
    ground_period_s = FloatField(allow_null=True)
    demand = SeismicDemandSerializer()
    evaluations = ComparedEvaluationSerializer(many=True)
    retrofits = RemediesSerializer(many=True)


name_choices(
    SeismicDeficiency=choices.Deficiency,
    ScreeningSource=choices.Source,
    RestrainerState=choices.Restrainers,
)
