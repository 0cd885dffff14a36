from collections.abc import Callable
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, status
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from core import uploads
from core.access import Action, require, require_somewhere
from core.api.base import WriteRoutes, name_choices
from core.api.uploads import UploadRoutes
from inspections.models import Defect
from planning.orders import drift, filters, queries, serializers
from planning.orders.choices import Pricing, Stage, Status
from planning.orders.models import OrderLine, OrderPhoto, WorkOrder
from planning.orders.services import lines, orders, photos, workflow


def _step_schema(request: Any) -> Any:
    return extend_schema(request=request, responses=serializers.WorkOrderSerializer)


class WorkOrderRoutes(WriteRoutes):
    """Work orders. POST makes one with no lines; `from-defects` makes them from the repair list."""

    http_method_names = ["get", "post", "patch", "head", "options"]
    queryset = queries.estimated_orders()
    serializer_class = serializers.WorkOrderSerializer
    filterset_class = filters.OrderFilters

    @staticmethod
    def save_record(actor: Any, order: WorkOrder) -> WorkOrder:
        return _estimated(orders.save(actor, order))

    @extend_schema(
        request=serializers.OrderDefectsSerializer,
        responses=dict.fromkeys((200, 201), serializers.PlacedSerializer),
    )
    @action(["post"], detail=False, url_path="from-defects")
    def from_defects(self, request: Request) -> Response:
        """One new order for each asset, with its lines filled in. 200 if none had to be made."""
        require_somewhere(request.user, Action.ORDER_WORK)
        ids = set(_valid(serializers.OrderDefectsSerializer, request)["defect_ids"])
        defects = Defect.objects.visible_to(request.user).filter(pk__in=ids).select_related("asset")
        if unknown := sorted(ids - {defect.pk for defect in defects}):
            cause = _("There is no defect %(id)s at your sites.")
            raise ValidationError({"defect_ids": [cause % {"id": pk} for pk in unknown]})
        placed = orders.order_defects(request.user, list(defects))
        if not (placed.made or placed.earlier):
            raise ValidationError({"defect_ids": placed.skipped})
        placed.made, placed.earlier = (
            list(self.get_queryset().filter(pk__in=[order.pk for order in some]).order_by("id"))
            for some in (placed.made, placed.earlier)
        )
        code = status.HTTP_201_CREATED if placed.made else status.HTTP_200_OK
        return Response(serializers.PlacedSerializer(placed).data, code)

    @extend_schema(responses=serializers.OrderTotalsSerializer, filters=True)
    @action(detail=False)
    def total(self, request: Request) -> Response:
        """The costs of the filtered list: one sum for each currency and price year."""
        totals = queries.totals(self.filter_queryset(self.get_queryset()))
        return Response(serializers.OrderTotalsSerializer(totals).data)

    @_step_schema(serializers.OrderStartSerializer)
    @action(["post"], detail=True)
    def start(self, request: Request, pk: str) -> Response:
        return self._step(workflow.start, serializers.OrderStartSerializer)

    @_step_schema(serializers.OrderCompletionSerializer)
    @action(["post"], detail=True)
    def complete(self, request: Request, pk: str) -> Response:
        """Close its defects. What an inspection saw after that day stays open, as a new defect."""
        return self._step(workflow.complete, serializers.OrderCompletionSerializer)

    @_step_schema(serializers.OrderReasonSerializer)
    @action(["post"], detail=True)
    def reopen(self, request: Request, pk: str) -> Response:
        """Take back a mistaken completion. Its defects open again."""
        return self._step(workflow.reopen, serializers.OrderReasonSerializer)

    @_step_schema(serializers.OrderReasonSerializer)
    @action(["post"], detail=True)
    def cancel(self, request: Request, pk: str) -> Response:
        return self._step(workflow.cancel, serializers.OrderReasonSerializer)

    def _step(self, step: Callable[..., WorkOrder], serializer: Any) -> Response:
        order = self.get_object()
        require(self.request.user, Action.ORDER_WORK, order.site_id)
        facts = _valid(serializer, self.request)
        order.version = facts.pop("version", order.version)
        result = _estimated(step(self.request.user, order, **facts))
        return Response(serializers.WorkOrderSerializer(result).data)


class OrderLineRoutes(mixins.DestroyModelMixin, WriteRoutes):
    """The lines of work orders. What a new line leaves out is taken from its defect."""

    queryset = queries.LINES
    serializer_class = serializers.OrderLineSerializer
    filterset_class = filters.LineFilters
    save_record = lines.save

    def perform_destroy(self, instance: OrderLine) -> None:
        lines.remove(self.request.user, instance)


class OrderPhotoRoutes(mixins.CreateModelMixin, mixins.DestroyModelMixin, UploadRoutes):
    """Photos from before and after the work."""

    queryset = OrderPhoto.objects.select_related("uploaded_by")
    serializer_class = serializers.OrderPhotoSerializer
    filterset_class = filters.PhotoFilters
    parser_classes = [MultiPartParser]

    def perform_create(self, serializer: Any) -> None:
        sent, actor = serializer.validated_data, self.request.user
        photos.require_photographer(actor, sent["order"])
        file = uploads.receive(sent["file"], picture=True)
        caption = sent.get("caption", "")
        [serializer.instance] = photos.add(actor, sent["order"], [file], sent["stage"], caption)

    def perform_destroy(self, instance: OrderPhoto) -> None:
        photos.remove(self.request.user, instance)


def _valid(serializer: Any, request: Request) -> dict[str, Any]:
    sent = serializer(data=request.data)
    sent.is_valid(raise_exception=True)
    return sent.validated_data


def _estimated(order: WorkOrder) -> WorkOrder:
    return queries.estimated_orders().get(pk=order.pk)


name_choices(
    WorkOrderStatus=Status, LinePricing=Pricing, OrderPhotoStage=Stage, DriftKind=drift.Kind
)
router = SimpleRouter()
router.register("work-orders", WorkOrderRoutes)
router.register("work-order-lines", OrderLineRoutes)
router.register("work-order-photos", OrderPhotoRoutes)
