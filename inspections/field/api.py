"""The routes of the field app. Any other client can use them too: docs/sync.md."""

from typing import Any
from uuid import UUID

from django.conf import settings
from django.http import Http404
from django.middleware.csrf import get_token
from django.utils import timezone
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import exceptions, serializers, viewsets
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from assets.filters import AssetFilters
from assets.models import Asset
from core.access import Action, require, require_somewhere, user_of
from core.api.base import ReadRoutes, name_choices
from inspections.field import magnitudes, packs
from inspections.field import serializers as sent
from inspections.field.documents import SurveySerializer
from inspections.field.filters import ArrivalFilters
from inspections.field.models import Arrival
from inspections.field.receipts import ItemSerializer, ReceiptSerializer, receipt
from inspections.field.services import arrivals, parcels, photos, settling
from inspections.schedule.queries import to_do

MAX_SURVEY_BYTES = 20 * 2**20
_UUID = r"[0-9a-fA-F]{8}(?:-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}"
_SURVEY_ID = OpenApiParameter("id", OpenApiTypes.UUID, location="path")


class DeviceRoutes(viewsets.ViewSet):
    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        require_somewhere(request.user, Action.RECORD)

    @extend_schema(responses=sent.SessionSerializer)
    @action(detail=False)
    def session(self, request: Request) -> Response:
        """Who is signed in, the server's time, and the user's assignments in their order."""
        assignments = to_do(request.user)
        facts = {
            "username": request.user.get_username(),
            "name": str(request.user),
            "time": timezone.now(),
            "time_zone": settings.TIME_ZONE,
            "csrf_token": get_token(request._request),
            "assignments": assignments,
        }
        context = {"magnitudes": magnitudes.of(assignments)}
        return Response(sent.SessionSerializer(facts, context=context).data)

    @extend_schema(responses=OpenApiTypes.OBJECT)
    @action(detail=False)
    def guide(self, request: Request) -> Response:
        """Components, defects, grades and criteria, by language."""
        return Response(packs.guide())

    @extend_schema(request=sent.ParcelSerializer, responses=sent.UnpackedSerializer)
    @action(["post"], detail=False, parser_classes=[MultiPartParser])
    def parcel(self, request: Request) -> Response:
        """Load the file to which a tablet saved its unsent work."""
        form = sent.ParcelSerializer(data=request.data)
        form.is_valid(raise_exception=True)
        found = parcels.unpack(request.user, form.validated_data["file"])
        surveys = [receipt(arrival) for arrival in found.arrivals]
        return Response({"surveys": surveys, "photos": found.photos, "problems": found.problems})


class PackRoutes(ReadRoutes):
    """The assets that the user can survey."""

    queryset = Asset.objects.in_service().select_related("site")
    serializer_class = sent.FieldAssetSerializer
    filterset_class = AssetFilters

    def list(self, request: Request) -> Response:
        require_somewhere(request.user, Action.RECORD)
        assets = self.filter_queryset(self.queryset.visible_to(request.user, Action.RECORD))
        page = self.paginate_queryset(assets) or ()
        return self.get_paginated_response([packs.summary(asset) for asset in page])

    @extend_schema(responses=sent.PackSerializer)
    def retrieve(self, request: Request, pk: str) -> Response:
        """One asset with its units, what they are made of, and its open defects."""
        asset = self.get_object()
        require(request.user, Action.RECORD, asset.site_id)
        return Response(packs.pack(asset))


class SurveyRoutes(viewsets.ViewSet):
    lookup_value_regex = _UUID
    lookup_url_kwarg = "id"

    @extend_schema(
        request=SurveySerializer,
        responses=ReceiptSerializer,
        parameters=[OpenApiParameter("Device-Time", OpenApiTypes.DATETIME, location="header")],
    )
    def create(self, request: Request) -> Response:
        """Send a whole survey. A 200 says that it is stored; the receipt says what became of it."""
        require_somewhere(request.user, Action.RECORD)
        # The bytes, and not `request.data`: what cannot be parsed is kept too.
        body = request.stream.read(MAX_SURVEY_BYTES + 1) if request.stream else b""
        if len(body) > MAX_SURVEY_BYTES or not body or len(body) != _declared_length(request):
            raise exceptions.ParseError(_("The survey is empty, cut short or over 20 MB."))
        return Response(receipt(arrivals.receive(request.user, body, _device_time(request))))

    @extend_schema(responses=ReceiptSerializer, parameters=[_SURVEY_ID])
    def retrieve(self, request: Request, id: str) -> Response:
        """The receipt of the latest edition that you sent, as things stand now."""
        require_somewhere(request.user, Action.RECORD)
        own = Arrival.objects.filter(survey=UUID(id), sent_by=user_of(request.user))
        if (arrival := own.order_by("edition", "pk").last()) is None:
            raise Http404
        return Response(receipt(arrival))

    @extend_schema(
        request=sent.ArrivingPhotoSerializer, responses=ItemSerializer, parameters=[_SURVEY_ID]
    )
    @action(["post"], detail=True, parser_classes=[MultiPartParser])
    def photos(self, request: Request, id: str) -> Response:
        """Send one photo, before or after its survey."""
        require_somewhere(request.user, Action.RECORD)
        form = sent.ArrivingPhotoSerializer(data=request.data)
        form.is_valid(raise_exception=True)
        given = form.validated_data
        photos.receive(request.user, UUID(id), given["id"], given["file"], given["size"])
        return Response({"id": given["id"], "status": "received"})


class ArrivalRoutes(ReadRoutes):
    """All that devices have sent. Filter by `status=held` for what a manager must settle."""

    queryset = Arrival.objects.select_related("asset", "site", "sent_by")
    serializer_class = sent.ArrivalSerializer
    filterset_class = ArrivalFilters

    @extend_schema(responses=sent.CaseSerializer)
    @action(detail=True)
    def case(self, request: Request, pk: str) -> Response:
        """What stands in its way today, and the other version, if there is one."""
        return Response(sent.CaseSerializer(settling.case_of(request.user, self.get_object())).data)

    @extend_schema(request=sent.DecisionSerializer, responses=ReceiptSerializer)
    @action(["post"], detail=True)
    def settle(self, request: Request, pk: str) -> Response:
        arrival, decision = self._decision(sent.DecisionSerializer)
        settling.settle(request.user, arrival, settling.Decision(**decision))
        return Response(receipt(self.get_object()))

    @extend_schema(request=sent.SetAsideSerializer, responses=ReceiptSerializer)
    @action(["post"], detail=True, url_path="set-aside")
    def set_aside(self, request: Request, pk: str) -> Response:
        arrival, decision = self._decision(sent.SetAsideSerializer)
        return Response(receipt(settling.set_aside(request.user, arrival, decision["reason"])))

    def _decision(self, serializer: Any) -> tuple[Arrival, dict[str, Any]]:
        arrival, form = self.get_object(), serializer(data=self.request.data)
        require(self.request.user, Action.APPROVE, arrival.site_id)
        form.is_valid(raise_exception=True)
        return arrival, form.validated_data


def _declared_length(request: Request) -> int:
    return int(request.META.get("CONTENT_LENGTH") or 0)


def _device_time(request: Request) -> Any:
    try:
        return serializers.DateTimeField().run_validation(request.headers.get("Device-Time"))
    except exceptions.ValidationError:  # it is only a hint, and no reason to refuse a survey
        return None


name_choices(ArrivalStatus=Arrival.Status)
router = SimpleRouter()
router.register("field/assets", PackRoutes, basename="field-asset")
router.register("field/surveys", SurveyRoutes, basename="field-survey")
router.register("field/arrivals", ArrivalRoutes)
router.register("field", DeviceRoutes, basename="field")
