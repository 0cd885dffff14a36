from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import mixins
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from assets import choices, filters, history, queries, serializers, services
from assets.models import Asset, Attachment, Component, StatusChange, Unit
from core import uploads
from core.access import Action, require
from core.api.base import ReadRoutes, WriteRoutes, name_choices
from core.api.uploads import UploadRoutes


class RegisterRoutes(WriteRoutes):
    def filter_queryset(self, rows: QuerySet) -> QuerySet:
        """Only a list hides what is retired."""
        return rows if self.detail else super().filter_queryset(rows)


class AssetRoutes(RegisterRoutes):
    """Harbour structures and bridges. A blank `operating_status` has never been set."""

    queryset = Asset.objects.select_related("site")
    serializer_class = serializers.AssetSerializer
    filterset_class = filters.AssetFilters
    save_record = services.save_asset

    @extend_schema(responses=serializers.PartSerializer(many=True), filters=False)
    @action(detail=True)
    def units(self, request: Request, pk: str) -> Response:
        """All its units in their order, with those that a bridge only implies."""
        return self._paged(serializers.PartSerializer, queries.parts_of(self.get_object()))

    @extend_schema(responses=serializers.EventSerializer(many=True), filters=False)
    @action(detail=True)
    def history(self, request: Request, pk: str) -> Response:
        """Its timeline, newest first."""
        return self._paged(serializers.EventSerializer, history.of(self.get_object()))

    def _paged(self, serializer: Any, records: Any) -> Response:
        return self.get_paginated_response(
            serializer(self.paginate_queryset(records), many=True).data
        )


class UnitRoutes(RegisterRoutes):
    """Stored units. To edit a span or a pier that is only implied, POST it with its code."""

    queryset = Unit.objects.select_related("asset__site")
    serializer_class = serializers.UnitSerializer
    filterset_class = filters.UnitFilters
    save_record = services.save_unit


class ComponentRoutes(RegisterRoutes):
    """Stored components: those with a finding or a note."""

    queryset = Component.objects.select_related("unit__asset__site")
    serializer_class = serializers.ComponentSerializer
    filterset_class = filters.ComponentFilters
    save_record = services.save_component


class StatusChangeRoutes(mixins.CreateModelMixin, ReadRoutes):
    """Open, restrict, close, retire or reinstate an asset; and each time that was done."""

    queryset = StatusChange.objects.select_related("made_by")
    serializer_class = serializers.StatusChangeSerializer
    filterset_class = filters.StatusChangeFilters

    def perform_create(self, serializer: Any) -> None:
        version = serializer.validated_data.pop("version", None)
        change = StatusChange(**serializer.validated_data)
        serializer.instance = services.change_status(self.request.user, change, version)


class AttachmentRoutes(mixins.CreateModelMixin, mixins.DestroyModelMixin, UploadRoutes):
    """Drawings, documents and photos of assets and units. DELETE hides one, and is logged."""

    queryset = Attachment.objects.select_related("asset", "unit", "uploaded_by")
    serializer_class = serializers.AttachmentSerializer
    filterset_class = filters.AttachmentFilters
    parser_classes = [MultiPartParser]

    def perform_create(self, serializer: Any) -> None:
        actor, given = self.request.user, serializer.validated_data
        require(actor, Action.RECORD, given["asset"].site_id)  # before the file is stored
        files = [uploads.receive(given["file"])]
        [serializer.instance] = services.attach(
            actor, given["owner"], files, given.get("category", ""), given.get("caption", "")
        )

    def perform_destroy(self, attachment: Attachment) -> None:
        services.remove_attachment(self.request.user, attachment)


name_choices(
    AssetKind=choices.Kind,
    AttachmentCategory=choices.AttachmentCategory,
    CodeEra=choices.CodeEra,
    StatusChangeStatus=choices.STATUS_CHANGES,
)
router = SimpleRouter()
router.register("assets", AssetRoutes)
router.register("units", UnitRoutes)
router.register("components", ComponentRoutes)
router.register("status-changes", StatusChangeRoutes)
router.register("attachments", AttachmentRoutes)
