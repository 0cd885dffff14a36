from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import mixins, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from core import uploads
from core.api.base import ReadRoutes, WriteRoutes, name_choices
from core.api.routes import JobSerializer
from core.api.uploads import UploadRoutes
from inspections import filters, queries, results, serializers, tasks
from inspections.choices import DefectStatus, InspectionKind, Status
from inspections.models import Finding, Inspection, Photo
from inspections.services import findings, overrides, photos, workflow

_STEP = extend_schema(
    request=serializers.StepSerializer, responses=serializers.InspectionSerializer
)


class InspectionRoutes(mixins.DestroyModelMixin, WriteRoutes):
    """Inspections. A new one is a draft, and may bring its findings. Only a draft can change."""

    queryset = queries.INSPECTIONS.select_related("reviewed_by")
    serializer_class = serializers.InspectionSerializer
    filterset_class = filters.InspectionFilters
    save_record = workflow.save_draft

    def get_serializer_class(self) -> Any:
        if self.action == "create":
            return serializers.NewInspectionSerializer
        return super().get_serializer_class()

    def perform_create(self, serializer: Any) -> None:
        facts = _without_version(serializer.validated_data)
        listed = [_without_version(each) for each in facts.pop("findings", ())]
        serializer.instance = findings.start_inspection(
            self.request.user, Inspection(**facts), listed
        )

    def perform_destroy(self, instance: Inspection) -> None:
        workflow.discard(self.request.user, instance)

    @extend_schema(
        request=serializers.FindingSerializer, responses={201: serializers.FindingSerializer}
    )
    @action(["post"], detail=True, url_path="findings")
    def add_finding(self, request: Request, pk: str) -> Response:
        inspection = self.get_object()
        workflow.require_author(request.user, inspection)
        sent = serializers.FindingSerializer(data=request.data)
        sent.is_valid(raise_exception=True)
        finding = findings.add_finding(
            request.user, inspection, _without_version(sent.validated_data)
        )
        return Response(serializers.FindingSerializer(finding).data, status.HTTP_201_CREATED)

    @extend_schema(responses=serializers.DefectSerializer(many=True), filters=False)
    @action(detail=True, pagination_class=None)
    def closes(self, request: Request, pk: str) -> Response:
        """The open defects that approving this inspection would close."""
        defects = queries.closed_by(self.get_object())
        return Response(serializers.DefectSerializer(defects, many=True).data)

    @extend_schema(responses=serializers.FindingSerializer(many=True), filters=False)
    @action(detail=True, pagination_class=None, url_path="closed-later")
    def closed_later(self, request: Request, pk: str) -> Response:
        """Its findings that a later, approved inspection takes as sound, and so would close."""
        closed = [finding for finding, _day in queries.closed_later(self.get_object())]
        return Response(serializers.FindingSerializer(closed, many=True).data)

    @extend_schema(responses=serializers.FindingSerializer(many=True), filters=False)
    @action(detail=True, pagination_class=None, url_path="lowered-later")
    def lowered_later(self, request: Request, pk: str) -> Response:
        """Its findings that a later, approved inspection grades milder."""
        lowered = [finding for finding, *_now in queries.lowered_later(self.get_object())]
        return Response(serializers.FindingSerializer(lowered, many=True).data)

    @extend_schema(responses=serializers.ResultSerializer)
    @action(detail=True)
    def result(self, request: Request, pk: str) -> Response:
        """The asset's rating after this inspection, and the warnings for its approver."""
        return Response(serializers.ResultSerializer(results.result_of(self.get_object())).data)

    @_STEP
    @action(["post"], detail=True)
    def submit(self, request: Request, pk: str) -> Response:
        return self._step("submit")

    @_STEP
    @action(["post"], detail=True)
    def approve(self, request: Request, pk: str) -> Response:
        return self._step("approve")

    @_STEP
    @action(["post"], detail=True, url_path="return")
    def send_back(self, request: Request, pk: str) -> Response:
        """Return it to the inspector. This needs a comment."""
        return self._step("return")

    @_STEP
    @action(["post"], detail=True)
    def revise(self, request: Request, pk: str) -> Response:
        """Start a correction of an approved inspection. The answer is the new draft."""
        return self._step("revise")

    def _step(self, name: str) -> Response:
        inspection = self.get_object()
        sent = serializers.StepSerializer(data=self.request.data)
        sent.is_valid(raise_exception=True)
        inspection.version = sent.validated_data.get("version", inspection.version)
        result = workflow.STEPS[name](self.request.user, inspection, sent.validated_data["comment"])
        return Response(serializers.InspectionSerializer(result).data)


class FindingRoutes(mixins.UpdateModelMixin, mixins.DestroyModelMixin, ReadRoutes):
    """The findings of every revision. Filter by `status=approved` for those that count."""

    http_method_names = ["get", "patch", "delete", "head", "options"]
    queryset = Finding.objects.select_related("inspection", "component__unit__asset__site")
    serializer_class = serializers.FindingSerializer
    filterset_class = filters.FindingFilters

    def perform_update(self, serializer: Any) -> None:
        findings.change_finding(self.request.user, serializer.instance, serializer.validated_data)

    def perform_destroy(self, instance: Finding) -> None:
        findings.remove_finding(self.request.user, instance)


class PhotoRoutes(mixins.CreateModelMixin, mixins.DestroyModelMixin, UploadRoutes):
    """Photos of findings and inspections. Add them until approval; remove them from a draft."""

    queryset = Photo.objects.select_related("inspection__asset__site", "uploaded_by")
    serializer_class = serializers.PhotoSerializer
    filterset_class = filters.PhotoFilters

    def perform_create(self, serializer: Any) -> None:
        sent, user = serializer.validated_data, self.request.user
        workflow.require_author(user, sent["inspection"])
        file = uploads.receive(sent["file"], picture=True)
        [serializer.instance] = photos.add(
            user, sent["inspection"], [file], sent.get("finding"), sent.get("caption", "")
        )

    def perform_destroy(self, instance: Photo) -> None:
        photos.remove(self.request.user, instance)


class DefectRoutes(ReadRoutes):
    """Defects through time, as the approved findings show them."""

    queryset = queries.DEFECTS.prefetch_related("findings")
    serializer_class = serializers.DefectSerializer
    filterset_class = filters.DefectHistoryFilters

    @extend_schema(
        request=serializers.JudgementSerializer, responses=serializers.InspectionSerializer
    )
    @action(["post"], detail=True)
    def judge(self, request: Request, pk: str) -> Response:
        """Settle an undetermined R or U. The answer is a revision that awaits approval."""
        defect, sent = self.get_object(), serializers.JudgementSerializer(data=request.data)
        sent.is_valid(raise_exception=True)
        revision = findings.judge(request.user, defect, **sent.validated_data)
        return Response(serializers.InspectionSerializer(revision).data)


class ConditionRoutes(ReadRoutes):
    """Each asset's grade and index, worst first. The id is the asset's."""

    queryset = queries.assets_worst_first()
    serializer_class = serializers.AssetConditionsSerializer
    filterset_class = filters.ConditionFilters

    @extend_schema(responses=serializers.UnitConditionSerializer(many=True), filters=False)
    @action(detail=True, pagination_class=None)
    def units(self, request: Request, pk: str) -> Response:
        """The grade and index of each inspected unit of the asset."""
        rated = queries.unit_conditions(self.get_object())
        return Response(serializers.UnitConditionSerializer(rated, many=True).data)

    @extend_schema(
        request=serializers.OverrideSerializer, responses=serializers.ConditionSerializer
    )
    @action(["post"], detail=True)
    def override(self, request: Request, pk: str) -> Response:
        """Give the facility an engineer's grade. It lapses when the evidence changes."""
        asset, sent = self.get_object(), serializers.OverrideSerializer(data=request.data)
        sent.is_valid(raise_exception=True)
        condition = overrides.override(request.user, asset, **sent.validated_data)
        return Response(serializers.ConditionSerializer(condition).data)

    @extend_schema(request=None, responses={202: JobSerializer})
    @action(["post"], detail=False)
    def recompute(self, request: Request) -> Response:
        """Recompute every index in the background. A change of settings does this by itself."""
        job = tasks.queue_recomputation(request.user)
        return Response(JobSerializer(job).data, status.HTTP_202_ACCEPTED)


def _without_version(facts: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in facts.items() if name != "version"}


name_choices(InspectionKind=InspectionKind, InspectionStatus=Status, DefectStatus=DefectStatus)
router = SimpleRouter()
router.register("inspections", InspectionRoutes)
router.register("findings", FindingRoutes)
router.register("photos", PhotoRoutes)
router.register("defects", DefectRoutes)
router.register("conditions", ConditionRoutes, basename="condition")
