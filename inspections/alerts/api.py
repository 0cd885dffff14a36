from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from core.api.base import ReadRoutes, StrictSerializer, name_choices
from inspections.alerts import queries, services
from inspections.alerts.filters import AlertFilters
from inspections.alerts.forms import LONGEST_NOTE
from inspections.alerts.models import Alert, ReportedFinding
from inspections.models import QUANTITIES


class ReportedFindingSerializer(serializers.ModelSerializer):
    component = serializers.CharField(source="component_type")

    class Meta:
        model = ReportedFinding
        fields = [
            *("reference", "component", "component_code", "defect", "location", "scheme", "grade"),
            *(*QUANTITIES, "notes", "withdrawn"),
        ]


class AlertSerializer(serializers.ModelSerializer):
    site = serializers.CharField(source="site.code")
    asset = serializers.CharField(source="asset.code", allow_null=True)
    synthetic = serializers.BooleanField(source="is_synthetic")
    raised_by = serializers.CharField(source="raised_by.username", allow_null=True)
    acknowledged_by = serializers.CharField(source="acknowledged_by.username", allow_null=True)
    findings = ReportedFindingSerializer(many=True, help_text="As they were submitted.")

    class Meta:
        model = Alert
        fields = [
            *("id", "kind", "site", "asset_id", "asset", "synthetic", "subject", "details"),
            *("page", "inspection_id", "observed_on", "raised_at", "raised_by"),
            *("acknowledged_at", "acknowledged_by", "note", "findings"),
        ]


class RecipientSerializer(serializers.Serializer):
    user = serializers.CharField(source="user.username")
    email = serializers.ChoiceField(queries.EmailState.choices, source="state")
    sent_at = serializers.DateTimeField(source="delivery.sent_at", allow_null=True)
    times_sent = serializers.IntegerField(source="delivery.times_sent", default=0)


class AcknowledgementSerializer(StrictSerializer):
    note = serializers.CharField(allow_blank=True, default="", max_length=LONGEST_NOTE)


class AlertRoutes(ReadRoutes):
    """Alerts: those not yet acknowledged first, and then the newest."""

    queryset = queries.ALERTS
    serializer_class = AlertSerializer
    filterset_class = AlertFilters

    @extend_schema(request=AcknowledgementSerializer)
    @action(["post"], detail=True)
    def acknowledge(self, request: Request, pk: str) -> Response:
        """For the site's managers. If another has done so already, the answer is 409."""
        alert = self.get_object()
        sent: Any = AcknowledgementSerializer(data=request.data)
        sent.is_valid(raise_exception=True)
        alert = services.acknowledge(request.user, alert, sent.validated_data["note"])
        return Response(AlertSerializer(alert).data)

    @extend_schema(responses=RecipientSerializer(many=True), filters=False)
    @action(detail=True, pagination_class=None)
    def recipients(self, request: Request, pk: str) -> Response:
        """Whom the alert awaits, and what became of the email to each."""
        return Response(RecipientSerializer(queries.recipients(self.get_object()), many=True).data)


name_choices(AlertKind=Alert.Kind, EmailState=queries.EmailState)
router = SimpleRouter()
router.register("alerts", AlertRoutes)
