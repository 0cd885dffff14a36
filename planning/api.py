from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from inspections.serializers import FindingSerializer
from planning import queries
from planning.filters import RepairFilters
from planning.methods import pricing


def _amount(source: str, places: int | None = 0) -> serializers.DecimalField:
    return serializers.DecimalField(None, places, source=source, allow_null=True)


class RepairOrderSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    code = serializers.CharField()
    status = serializers.CharField()


class RepairSerializer(serializers.Serializer):
    rank = serializers.IntegerField(help_text="Within the filtered list.")
    defect_id = serializers.IntegerField(source="defect.pk")
    site = serializers.CharField(source="defect.asset.site.code")
    asset = serializers.CharField(source="defect.asset.code")
    synthetic = serializers.BooleanField(source="defect.asset.is_synthetic")
    finding = FindingSerializer()
    urgency = serializers.CharField(source="defect.urgency")
    due = serializers.DateField(source="defect.due_on", allow_null=True)
    overdue = serializers.BooleanField(source="defect.overdue")
    severity = serializers.FloatField(source="defect.severity")
    weight = serializers.FloatField(source="defect.weight")
    importance_factor = serializers.FloatField(source="defect.importance_factor")
    treatment = serializers.CharField(source="estimate.treatment.key", allow_null=True)
    measure = serializers.CharField(source="estimate.treatment.measure", allow_null=True)
    quantity = _amount("estimate.quantity", None)
    unit_price = _amount("estimate.unit_price", 2)
    cost = _amount("estimate.cost")
    currency = serializers.CharField(default=pricing.CURRENCY)
    price_year = serializers.IntegerField(default=pricing.PRICE_YEAR)
    pricing = serializers.ChoiceField(list(queries.PRICING), source="estimate.pricing")
    scheme = serializers.CharField(source="finding.inspection.scheme")
    also_under = serializers.ListField(
        child=serializers.CharField(),
        help_text="Other schemes under which what may be the same defect is listed and priced.",
    )
    response = serializers.CharField(
        source="finding.graded.response", help_text="What an A–D grade calls for; else blank."
    )
    work_order = RepairOrderSerializer(source="order", allow_null=True)
    operating_status = serializers.CharField(
        source="defect.asset.operating_status", help_text="The asset's. Blank if none was set."
    )
    load_limit = serializers.FloatField(source="defect.asset.load_limit", allow_null=True)
    load_limit_unit = serializers.CharField(source="defect.asset.load_limit_unit")


class BacklogSerializer(serializers.Serializer):
    repairs = serializers.IntegerField(source="total.repairs")
    unpriced = serializers.IntegerField(source="total.unpriced")
    synthetic = serializers.IntegerField(source="total.synthetic")
    undetermined = serializers.IntegerField(
        source="undetermined.repairs", help_text="Those whose urgency an engineer must judge."
    )
    cost = _amount("total.known_cost")
    currency = serializers.CharField()
    price_year = serializers.IntegerField()


class RepairRoutes(viewsets.GenericViewSet):
    serializer_class = RepairSerializer
    filterset_class = RepairFilters

    def get_queryset(self) -> Any:
        return queries.ranked_repairs().visible_to(self.request.user)

    def list(self, request: Request) -> Response:
        """Open defects, ranked and priced. `/exports/repairs.xlsx` gives them as a workbook."""
        defects = self.paginate_queryset(self.filter_queryset(self.get_queryset())) or ()
        paging: Any = self.paginator
        repairs = queries.priced(defects, paging.page.start_index())
        return self.get_paginated_response(RepairSerializer(repairs, many=True).data)

    @extend_schema(responses=BacklogSerializer, filters=True)
    @action(detail=False)
    def total(self, request: Request) -> Response:
        """The cost of the filtered list. Unpriced repairs are counted, and not in the cost."""
        backlog = queries.backlog(self.filter_queryset(self.get_queryset()))
        return Response(BacklogSerializer(backlog).data)


router = SimpleRouter()
router.register("repairs", RepairRoutes, basename="repair")
