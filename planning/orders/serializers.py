from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from assets.models import Asset
from core.api.base import RecordSerializer, StrictSerializer, VisibleRelation
from core.api.uploads import UPLOAD_FIELDS, UploadSerializer
from inspections.models import Defect
from planning.orders import drift
from planning.orders.choices import Pricing
from planning.orders.models import OrderLine, OrderPhoto, WorkOrder
from planning.orders.services import lines, orders

MOST_DEFECTS = 1000  # in one request
_ONCE = {"required": False, "help_text": "A UUID of yours. Sending it again then adds nothing."}


def _amount(**kwargs: Any) -> serializers.DecimalField:
    return serializers.DecimalField(None, 2, read_only=True, allow_null=True, **kwargs)


def _ids(**kwargs: Any) -> serializers.ListField:
    return serializers.ListField(
        child=serializers.IntegerField(min_value=1, max_value=2**63 - 1), **kwargs
    )


class EstimateSerializer(serializers.Serializer):
    estimated_cost = _amount(help_text="Of the priced lines. Null where there are none.")
    line_count = serializers.IntegerField(read_only=True, help_text="Not those left out.")
    unpriced = serializers.IntegerField(read_only=True)
    placeholders = serializers.IntegerField(read_only=True, help_text="Lines at such a price.")


class WorkOrderSerializer(EstimateSerializer, RecordSerializer):
    code = serializers.CharField(read_only=True)
    asset_id = VisibleRelation(source="asset", queryset=Asset.objects.all())
    site = serializers.CharField(source="site.code", read_only=True)
    asset = serializers.CharField(source="asset.code", read_only=True)
    synthetic = serializers.BooleanField(source="asset.is_synthetic", read_only=True)

    class Meta:
        model = WorkOrder
        read_only_fields = ["number", "status", "completed_on", "reason"]
        fields = [
            *("id", "code", "reference", "asset_id", "site", "asset", "synthetic"),
            *(*read_only_fields, *orders.EDITABLE["in_progress"]),
            *("estimated_cost", "line_count", "unpriced", "placeholders", "version"),
        ]
        extra_kwargs = {"reference": _ONCE}


class DriftSerializer(serializers.Serializer):
    kind = serializers.ChoiceField(drift.Kind.choices)
    finding_id = serializers.IntegerField(source="finding.pk", allow_null=True)
    successor_id = serializers.IntegerField(
        source="successor.pk", allow_null=True, help_text="The defect that now stands for it."
    )


class OrderLineSerializer(RecordSerializer):
    order_id = VisibleRelation(source="order", queryset=WorkOrder.objects.all())
    defect_id = VisibleRelation(
        source="defect", queryset=Defect.objects.all(), required=False, allow_null=True
    )
    finding_id = serializers.IntegerField(
        read_only=True, allow_null=True, help_text="The defect as it was when it was ordered."
    )
    pricing = serializers.ChoiceField(Pricing.choices, read_only=True)
    currency = serializers.CharField(source="order.currency", read_only=True)
    price_year = serializers.IntegerField(source="order.price_year", read_only=True)
    drift = serializers.SerializerMethodField(help_text="What became of the defect since then.")

    class Meta:
        model = OrderLine
        read_only_fields = ["book_price", "placeholder_price", "escalated_from", "cost", "outcome"]
        fields = [
            *("id", "order_id", "reference", "defect_id", "finding_id", *lines.FACTS),
            *(*read_only_fields, "pricing", "currency", "price_year", "drift", "version"),
        ]
        extra_kwargs = {
            "reference": _ONCE,
            "unit_price": {"help_text": "Where it is null, the book's or the placeholder is used."},
        }

    @extend_schema_field(DriftSerializer(allow_null=True))
    def get_drift(self, line: OrderLine) -> Any:
        found = drift.of(line)
        return found and DriftSerializer(found).data


class OrderPhotoSerializer(UploadSerializer):
    order_id = VisibleRelation(source="order", queryset=WorkOrder.objects.all())

    class Meta:
        model = OrderPhoto
        fields = [*UPLOAD_FIELDS, "order_id", "stage", "version"]


class OrderDefectsSerializer(StrictSerializer):
    defect_ids = _ids(allow_empty=False, max_length=MOST_DEFECTS)


class PlacedSerializer(serializers.Serializer):
    made = WorkOrderSerializer(many=True)
    earlier = WorkOrderSerializer(many=True, help_text="These held some of the defects already.")
    skipped = serializers.ListField(
        child=serializers.CharField(), help_text="Why others were not ordered."
    )


class OrderStepSerializer(StrictSerializer):
    version = serializers.IntegerField(required=False, help_text="The version that you read.")


class OrderStartSerializer(OrderStepSerializer):
    started_on = serializers.DateField()


class OrderReasonSerializer(OrderStepSerializer):
    reason = serializers.CharField()


class OrderCompletionSerializer(OrderStepSerializer):
    completed_on = serializers.DateField()
    started_on = serializers.DateField(required=False)
    actual_cost = serializers.DecimalField(15, 2, required=False)
    actual_price_year = serializers.IntegerField(required=False)
    left_out = _ids(required=False, help_text="The ids of the lines that were not done.")
    covered_findings = _ids(
        required=False,
        help_text="For each line whose defect has grown and was repaired in full: its "
        "`drift.finding_id`.",
    )


class EstimatedSerializer(EstimateSerializer):
    currency = serializers.CharField()
    price_year = serializers.IntegerField()
    synthetic = serializers.IntegerField(help_text="Orders.")


class SpentSerializer(serializers.Serializer):
    actual_cost = _amount()
    currency = serializers.CharField()
    price_year = serializers.IntegerField()
    orders = serializers.IntegerField()
    synthetic = serializers.IntegerField(help_text="Orders.")


class OrderTotalsSerializer(serializers.Serializer):
    estimated = EstimatedSerializer(many=True, help_text="Of all but the cancelled orders.")
    spent = SpentSerializer(many=True)
    without_actual_cost = serializers.IntegerField(help_text="Completed orders.")
