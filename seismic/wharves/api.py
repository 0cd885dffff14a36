from typing import Any, ClassVar

from django.core.exceptions import ValidationError
from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import mixins, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from core.access import Action, require_somewhere
from core.api.base import ReadRoutes, WriteRoutes, name_choices
from core.api.routes import JobSerializer
from core.documents import formats
from core.filters import JobFilters
from seismic.wharves import checking, files, keys, queries, serializers, services, views
from seismic.wharves.choices import EarthquakeLevel, Grade
from seismic.wharves.filters import OfUnitFilters, ResultFilters


class OfUnitRoutes(mixins.DestroyModelMixin, WriteRoutes):
    filterset_class = OfUnitFilters
    needs: ClassVar[Action]

    def create(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        require_somewhere(request.user, self.needs)
        return super().create(request, *args, **kwargs)

    def perform_destroy(self, instance: Any) -> None:
        services.delete(self.request.user, instance)


class SectionRoutes(OfUnitRoutes):
    """Units' cross-sections. Sending one again adds nothing; another for the same unit is 409."""

    queryset = queries.SECTIONS
    serializer_class = serializers.WharfSectionSerializer
    save_record = services.save_section
    needs = Action.EDIT_REGISTER

    @extend_schema(responses={(200, "application/toml"): OpenApiTypes.STR})
    @action(detail=True)
    def file(self, request: Request, pk: str) -> HttpResponse:
        """The section as a TOML file, which loads back."""
        return views.section_file(self.get_object())

    @extend_schema(request=serializers.SectionTrialSerializer, responses=OpenApiTypes.OBJECT)
    @action(detail=False, methods=["post"])
    def trial(self, request: Request) -> Response:
        """Check a section without storing it. The answer is that of `caisson assess section`."""
        from seismic.wharves import summaries  # here, so that no other route waits for SciPy
        from seismic.wharves.subjects import Subject

        require_somewhere(request.user, Action.ASSESS)
        asked = serializers.SectionTrialSerializer(data=request.data)
        asked.is_valid(raise_exception=True)
        given = asked.validated_data
        try:
            kh = keys.KH.form_field().clean(given.get("kh"))
        except ValidationError as error:
            raise ValidationError({"kh": error.messages}) from error
        if "file" in given:
            values = files.read_one(given["file"].read(files.LARGEST_BYTES + 1))
        else:
            values = checking.checked(files.without_address(given["section"]))
        return Response(summaries.of_section(Subject(values), kh))


class AnalysisRoutes(OfUnitRoutes):
    """Results of engineers' nonlinear analyses. A level's latest wins over the screening."""

    queryset = queries.ANALYSES
    serializer_class = serializers.WharfAnalysisSerializer
    save_record = services.save_analysis
    needs = Action.ASSESS


class CheckRoutes(ReadRoutes):
    """Each unit's latest result, worst first. The id is the unit's, and null is unknown."""

    queryset = queries.worst_first()
    serializer_class = serializers.WharfCheckSerializer
    filterset_class = ResultFilters

    @extend_schema(
        parameters=[OpenApiParameter("as", enum=list(formats.CONTENT_TYPES), default="pdf")],
        responses={(200, media): OpenApiTypes.BINARY for media in formats.CONTENT_TYPES.values()},
    )
    @action(detail=True)
    def sheet(self, request: Request, pk: str) -> HttpResponse:
        """The calculation sheet, as the unit stands now."""
        return views.sheet_file(self.get_object().unit, request.query_params.get("as", "pdf"))


class RunRoutes(ReadRoutes):
    """Runs of the checks, newest first. One is queued whenever a unit's inputs change."""

    queryset = queries.RUNS
    serializer_class = JobSerializer
    filterset_class = JobFilters

    @extend_schema(request=serializers.WharfRunRequestSerializer, responses={202: JobSerializer})
    def create(self, request: Request) -> Response:
        require_somewhere(request.user, Action.ASSESS)
        context = self.get_serializer_context()
        asked = serializers.WharfRunRequestSerializer(data=request.data, context=context)
        asked.is_valid(raise_exception=True)
        job = services.run_checks(request.user, asked.validated_data.get("sites", ()))
        return Response(JobSerializer(job).data, status.HTTP_202_ACCEPTED)

    @extend_schema(responses=OpenApiTypes.OBJECT)
    @action(detail=True)
    def record(self, request: Request, pk: str) -> Response:
        """The run's parameters, and each unit's inputs, result and fragility curves."""
        return Response(queries.record_of(self.get_object(), request.user))


name_choices(EarthquakeLevel=EarthquakeLevel, WharfGrade=Grade)
router = SimpleRouter()
router.register("wharf-sections", SectionRoutes, basename="wharfsection")
router.register("wharf-analyses", AnalysisRoutes, basename="wharfanalysis")
router.register("wharf-checks", CheckRoutes, basename="wharfcheck")
router.register("wharf-check-runs", RunRoutes, basename="wharfrun")
