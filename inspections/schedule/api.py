from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import mixins, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from assets.models import Asset
from core.access import Action, require_somewhere
from core.api.base import WriteRoutes, name_choices
from inspections.schedule import due, filters, queries, serializers
from inspections.schedule.choices import Activity, AssignmentStatus, DueState, Reason
from inspections.schedule.models import Intervals
from inspections.schedule.services import assignments, intervals
from inspections.serializers import InspectionSerializer


class DueRoutes(mixins.ListModelMixin, viewsets.GenericViewSet):
    """Each asset's scheduled activities: overdue first, then never done, then by due date."""

    queryset = Asset.objects.none()  # for the schema
    serializer_class = serializers.DutySerializer
    filterset_class = filters.DueFilters

    def get_queryset(self) -> Any:
        return Asset.objects.visible_to(self.request.user)

    def paginate_queryset(self, queryset: Any) -> Any:
        return due.duties(super().paginate_queryset(queryset) or ())


class IntervalRoutes(WriteRoutes):
    """The sites' own intervals. Null is the default of the `intervals` setting, and 0 is off."""

    queryset = Intervals.objects.select_related("site")
    serializer_class = serializers.IntervalsSerializer
    filterset_class = filters.IntervalFilters
    save_record = intervals.save_intervals


class AssignmentRoutes(WriteRoutes):
    """Assignments, by priority and due date. `?mine=true&status=outstanding` is one's own list."""

    queryset = queries.ASSIGNMENTS
    serializer_class = serializers.AssignmentSerializer
    filterset_class = filters.AssignmentFilters
    save_record = assignments.save_assignment

    def perform_create(self, serializer: Any) -> None:
        super().perform_create(serializer)
        serializer.instance = queries.ASSIGNMENTS.get(pk=serializer.instance.pk)  # annotated

    @extend_schema(request=serializers.BatchSerializer, responses=serializers.OutcomeSerializer)
    @action(["post"], detail=False)
    def batch(self, request: Request) -> Response:
        """The same assignment for many assets: for all of them, or for none."""
        require_somewhere(request.user, Action.ASSIGN)
        sent = self._sent(serializers.BatchSerializer)
        outcome = assignments.assign(request.user, sent.assignments())
        made, existing = ([each.pk for each in part] for part in (outcome.made, outcome.existing))
        return Response({"made": made, "existing": existing})

    @extend_schema(request=serializers.StartSerializer, responses=InspectionSerializer)
    @action(["post"], detail=True)
    def start(self, request: Request, pk: str) -> Response:
        """The answer is the draft inspection. Asking again gives the same one."""
        assignment = self.get_object()
        scheme = self._sent(serializers.StartSerializer).validated_data.get("scheme", "")
        draft = assignments.start(request.user, assignment, scheme)
        return Response(InspectionSerializer(draft).data)

    @extend_schema(request=serializers.CancelSerializer)
    @action(["post"], detail=True)
    def cancel(self, request: Request, pk: str) -> Response:
        assignment = self.get_object()
        sent = self._sent(serializers.CancelSerializer).validated_data
        assignment.version = sent.get("version", assignment.version)
        assignments.cancel(request.user, assignment)
        return Response(self.get_serializer(self.get_object()).data)

    def _sent(self, serializer: Any) -> Any:
        sent = serializer(data=self.request.data, context=self.get_serializer_context())
        sent.is_valid(raise_exception=True)
        return sent


name_choices(
    ScheduledActivity=Activity,
    DueState=DueState,
    AssignmentReason=Reason,
    AssignmentStatus=AssignmentStatus,
)
router = SimpleRouter()
router.register("schedule", DueRoutes, basename="due")
router.register("intervals", IntervalRoutes)
router.register("assignments", AssignmentRoutes)
