from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core import job_control
from core.api.base import ReadRoutes, StrictSerializer
from core.filters import JobFilters
from core.models import Job, Repetition


class JobSerializer(serializers.ModelSerializer):
    class Meta:
        model = Job
        fields = [
            *("id", "kind", "status", "progress", "inputs", "result", "error", "attempts"),
            *("created_at", "finished_at"),
        ]


class RepetitionSerializer(StrictSerializer, serializers.ModelSerializer):
    class Meta:
        model = Repetition
        fields = ["first_at", "every", "next_at"]


class ScheduledJobSerializer(JobSerializer):
    schedule = RepetitionSerializer(source="repetition", read_only=True, allow_null=True)

    class Meta(JobSerializer.Meta):
        fields = [*JobSerializer.Meta.fields, "schedule"]


class JobRoutes(ReadRoutes):
    """Background work, newest first."""

    queryset = Job.objects.select_related("repetition")
    serializer_class = ScheduledJobSerializer
    filterset_class = JobFilters

    @extend_schema(request=None, responses=JobSerializer)
    @action(detail=True, methods=["post"])
    def cancel(self, request: Request, pk: str) -> Response:
        """409 if it has finished."""
        return Response(JobSerializer(job_control.cancel(request.user, self.get_object())).data)

    @extend_schema(request=None, responses={202: JobSerializer})
    @action(detail=True, methods=["post"])
    def rerun(self, request: Request, pk: str) -> Response:
        """Queue a new job with the same inputs and sites, on today's records."""
        again = job_control.rerun(request.user, self.get_object())
        return Response(JobSerializer(again).data, status.HTTP_202_ACCEPTED)

    @extend_schema(request=RepetitionSerializer, responses=RepetitionSerializer)
    @action(detail=True, methods=["post"])
    def schedule(self, request: Request, pk: str) -> Response:
        """Have it run again at set times. This replaces any schedule that it has."""
        job, sent = self.get_object(), RepetitionSerializer(data=request.data)
        sent.is_valid(raise_exception=True)
        repetition = job_control.schedule(request.user, job, **sent.validated_data)
        return Response(RepetitionSerializer(repetition).data)

    @extend_schema(responses={204: None})
    @schedule.mapping.delete
    def unschedule(self, request: Request, pk: str) -> Response:
        job_control.unschedule(request.user, self.get_object())
        return Response(status=status.HTTP_204_NO_CONTENT)
