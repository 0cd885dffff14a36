from typing import Any

from rest_framework import serializers

from assets.choices import Ground
from assets.models import Asset
from core.api.base import (
    RecordSerializer,
    SiteCode,
    StrictSerializer,
    VisibleRelation,
    name_choices,
)
from seismic.ground import layers
from seismic.ground.choices import RISKS, SOILS, STATES
from seismic.ground.models import Borehole, Record

name_choices(LiquefactionRiskEnum=list(RISKS.items()), SliceStateEnum=list(STATES.items()))


def _unknown(help_text: str = "", **options: Any) -> serializers.FloatField:
    return serializers.FloatField(allow_null=True, help_text=help_text, **options)


class SoilLayerSerializer(StrictSerializer):
    def get_fields(self) -> dict[str, serializers.Field]:
        fields: dict[str, serializers.Field] = {
            name: serializers.FloatField(
                label=field.label, required=field.required, allow_null=not field.required
            )
            for name, field in layers.FIELDS.items()
        }
        soil = serializers.ChoiceField(list(SOILS.items()), required=False, allow_null=True)
        return fields | {"soil": soil}


class BoreholeSerializer(RecordSerializer):
    site = SiteCode()
    asset_id = VisibleRelation(
        source="asset", queryset=Asset.objects.all(), required=False, allow_null=True
    )
    asset = serializers.CharField(source="asset.full_code", read_only=True, allow_null=True)
    synthetic = serializers.BooleanField(source="is_synthetic", read_only=True)
    layers = SoilLayerSerializer(many=True)

    class Meta:
        model = Borehole
        fields = [
            *("id", "site", "code", "asset_id", "asset", "synthetic", "lon", "lat"),
            *("ground_level_m", "water_depth_m", "layers", "notes", "version"),
        ]


class SoilSliceSerializer(serializers.Serializer):
    top_m = serializers.FloatField()
    bottom_m = serializers.FloatField()
    state = serializers.ChoiceField(list(STATES.items()))
    liquefies = serializers.BooleanField(allow_null=True, help_text="Null: it is unknown.")
    total_kpa = _unknown()
    effective_kpa = _unknown()
    n1_cs = _unknown("The blow count, corrected to clean sand under 100 kPa.")
    csr = _unknown()
    crr = _unknown("At magnitude 7.5.")
    fl = _unknown()
    de = _unknown("The soil reduction.")


class SiteClassSerializer(serializers.Serializer):
    site_class = serializers.IntegerField()
    vs_m_s = serializers.FloatField()
    known_m = serializers.FloatField(help_text="How much of the top 30 m the mean is of.")
    estimated = serializers.BooleanField(help_text="Some speeds come from N.")
    clamped = serializers.BooleanField(help_text="Some N lay outside the formula's range.")


class LiquefactionSerializer(serializers.Serializer):
    pga = serializers.FloatField()
    magnitude = serializers.FloatField()
    assumed = serializers.BooleanField(help_text="The PGA or the magnitude is only an example's.")
    complete = serializers.BooleanField(source="assessment.is_complete")
    pl = serializers.FloatField(source="assessment.pl", help_text="A lower bound unless complete.")
    pl_at_most = serializers.FloatField(source="assessment.pl_at_most")
    pl_with_lower_n = serializers.FloatField(source="with_lower_n.pl", help_text="At 0.8 N.")
    pl_with_higher_n = serializers.FloatField(source="with_higher_n.pl", help_text="At 1.2 N.")
    risk = serializers.ChoiceField(list(RISKS.items()), source="assessment.risk", allow_null=True)
    slices = SoilSliceSerializer(source="assessment.slices", many=True)
    ground = serializers.ChoiceField(Ground.choices, allow_null=True)
    classification = SiteClassSerializer(allow_null=True)
    notices = serializers.ListField(child=serializers.CharField())


class BridgeGroundSerializer(serializers.Serializer):
    ground = serializers.ChoiceField(Ground.choices, allow_null=True)
    liquefaction_index = _unknown("At magnitude 7.5 and the zone coefficient.")
    least_index = _unknown("What the logs show even where they cannot be assessed throughout.")
    ground_disagrees = serializers.BooleanField(help_text="With the register.")
    index_disagrees = serializers.BooleanField(help_text="With the register.")


class AdoptionSerializer(StrictSerializer):
    version = serializers.IntegerField(required=False, help_text="The asset's, as you read it.")


class EarthquakeRecordSerializer(RecordSerializer):
    site = serializers.CharField(source="site.code", read_only=True)
    synthetic = serializers.BooleanField(source="is_synthetic", read_only=True)

    class Meta:
        model = Record
        fields = [
            *("id", "site", "code", "synthetic", "notes", "source"),
            *("step_s", "sample_count", "pga", "pgv_cm_s", "version"),
        ]


class AccelerogramSerializer(serializers.Serializer):
    step_s = serializers.FloatField()
    acceleration = serializers.ListField(child=serializers.FloatField(), help_text="In g.")


class BlockSlidingSerializer(serializers.Serializer):
    forward_cm = serializers.FloatField()
    reversed_cm = serializers.FloatField()
    movement_cm = serializers.FloatField(help_text="The larger.")


class SpectrumMatchSerializer(serializers.Serializer):
    passes = serializers.BooleanField()
    lowest_share = serializers.FloatField()
    lowest_at_s = serializers.FloatField()
    mean_share = serializers.FloatField()


class RecordResponseSerializer(serializers.Serializer):
    scale = serializers.FloatField()
    pga = serializers.FloatField(source="motion.pga")
    pgv_cm_s = serializers.FloatField(source="motion.pgv_cm_s")
    spectrum = serializers.ListField(
        child=serializers.ListField(child=serializers.FloatField()),
        help_text="Pairs of a period in s and Sa in g, at 5% damping.",
    )
    sliding = BlockSlidingSerializer(allow_null=True)
    richards_elms_cm = _unknown("Null below kt/PGA = 0.3.")
    whitman_liao_cm = _unknown()
    match = SpectrumMatchSerializer(allow_null=True)
    scale_needed = _unknown("The least scale at which the record meets the target.")
