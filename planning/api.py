from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from core.api.base import RecordSerializer, SiteCode, WriteRoutes
from core.models import Site
from inspections.serializers import FindingSerializer
from planning import queries
from planning.filters import PriceFilters, RepairFilters
from planning.methods import pricing
from planning.models import Need, Price
from planning.services import prices
from planning.treatments import PRICING, treatment_name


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
    overdue = serializers.BooleanField()
    severity = serializers.FloatField(source="defect.severity")
    weight = serializers.FloatField()
    importance_factor = serializers.FloatField()
    treatment = serializers.CharField(source="estimate.treatment.key", allow_null=True)
    measure = serializers.CharField(source="estimate.treatment.measure", allow_null=True)
    quantity = _amount("estimate.quantity", None)
    unit_price = _amount("estimate.unit_price", 2)
    cost = _amount("estimate.cost")
    currency = serializers.CharField(source="defect.asset.site.currency")
    price_year = serializers.IntegerField(
        source="estimate.price_year", allow_null=True, help_text="Of this line's price."
    )
    pricing = serializers.ChoiceField(list(PRICING), source="estimate.pricing")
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


class RepairTotalSerializer(serializers.Serializer):
    cost = serializers.DecimalField(None, 0, allow_null=True)
    currency = serializers.CharField(allow_null=True)
    price_year = serializers.IntegerField(allow_null=True)
    escalation_pct = serializers.FloatField(
        allow_null=True, help_text="By which earlier prices were brought to that year, if any."
    )


class BacklogSerializer(RepairTotalSerializer):
    """`cost` is null where nothing is priced, and where there are several currencies."""

    repairs = serializers.IntegerField()
    unpriced = serializers.IntegerField()
    placeholders = serializers.IntegerField(help_text="Those at a placeholder price.")
    synthetic = serializers.IntegerField()
    undetermined = serializers.IntegerField(help_text="Those whose urgency an engineer must judge.")
    totals = RepairTotalSerializer(many=True, help_text="One for each currency.")


class RepairRoutes(viewsets.GenericViewSet):
    queryset = Need.objects.none()  # for the schema: `queries.repairs` applies the filters
    serializer_class = RepairSerializer
    filterset_class = RepairFilters

    def list(self, request: Request) -> Response:
        """Open defects, ranked and priced. `/exports/repairs.xlsx` gives them as a workbook."""
        page = self.paginate_queryset(self._listed())
        return self.get_paginated_response(RepairSerializer(page, many=True).data)

    @extend_schema(responses=BacklogSerializer, filters=True)
    @action(detail=False)
    def total(self, request: Request) -> Response:
        """The cost of the filtered list. Unpriced repairs are counted, and not in the cost."""
        backlog = self._listed().backlog
        tally, totals = backlog.total, backlog.total.totals
        figures = vars(tally) | {"undetermined": backlog.undetermined.repairs, "totals": totals}
        if len(totals) == 1:
            figures |= vars(totals[0])
        elif not tally.repairs:
            figures["cost"] = 0
        return Response(BacklogSerializer(figures).data)

    def _listed(self) -> Any:
        sites = Site.objects.visible_to(self.request.user)
        return queries.repairs(sites, self.request.query_params)


class PriceSerializer(RecordSerializer):
    site = SiteCode()

    class Meta:
        model = Price
        fields = ["id", "site", "treatment", *prices.FACTS, "version"]
        extra_kwargs = {
            "currency": {"help_text": "It must be the site's, which is the default."},
            "price_year": {"help_text": "The default is the site's."},
        }


class PriceRoutes(mixins.DestroyModelMixin, WriteRoutes):
    """The sites' own unit prices. Where a site has none, the treatment's placeholder holds."""

    queryset = Price.objects.select_related("site")
    serializer_class = PriceSerializer
    filterset_class = PriceFilters
    save_record = prices.save

    def perform_destroy(self, instance: Price) -> None:
        prices.remove(self.request.user, instance)


class TreatmentSerializer(serializers.Serializer):
    key = serializers.CharField()
    name = serializers.SerializerMethodField()
    measure = serializers.CharField()
    placeholder_price = serializers.DecimalField(None, 2, source="price")
    currency = serializers.CharField(default=pricing.CURRENCY)
    price_year = serializers.IntegerField(default=pricing.PRICE_YEAR)

    def get_name(self, treatment: pricing.Treatment) -> str:
        return treatment_name(treatment)


class TreatmentRoutes(viewsets.ViewSet):
    @extend_schema(responses=TreatmentSerializer(many=True))
    def list(self, request: Request) -> Response:
        """What can be priced, with the shipped placeholders."""
        return Response(TreatmentSerializer(pricing.TREATMENTS.values(), many=True).data)


router = SimpleRouter()
router.register("repairs", RepairRoutes, basename="repair")
router.register("prices", PriceRoutes)
router.register("treatments", TreatmentRoutes, basename="treatment")
