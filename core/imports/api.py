"""The steps of the upload page, through the API."""

from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import mixins, serializers, status, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from core.access import require_somewhere
from core.api import files
from core.api.base import StrictSerializer
from core.api.jobs import JobSerializer
from core.imports import downloads, services
from core.imports.models import ColumnMapping, Import
from core.tables.loading import loaders


def _texts(**kwargs: Any) -> serializers.ListField:
    return serializers.ListField(child=serializers.CharField(), **kwargs)


class MatchedColumnSerializer(serializers.Serializer):
    heading = serializers.CharField(help_text="As a `mapping` names it.")
    column = serializers.CharField(help_text="Blank if it is not used.")
    unit = serializers.CharField()
    mapped = serializers.BooleanField(help_text="By a mapping, and not by its words.")
    examples = _texts()


class PreviewRowSerializer(serializers.Serializer):
    line = serializers.IntegerField()
    bad = serializers.BooleanField()
    cells = _texts()


class ImportPreviewSerializer(serializers.Serializer):
    columns = _texts()
    rows = PreviewRowSerializer(many=True)


class ImportOutcomeSerializer(files.RecordsSerializer):
    saved = serializers.BooleanField()
    refused = serializers.BooleanField()
    detail = serializers.CharField()
    rows = serializers.IntegerField()
    bad_rows = serializers.IntegerField()
    problems = files.MessageSerializer(many=True, help_text="The first 500.")
    problem_count = serializers.IntegerField()
    warnings = files.MessageSerializer(many=True, help_text="The first 500.")
    warning_count = serializers.IntegerField()
    columns = MatchedColumnSerializer(many=True)
    preview = ImportPreviewSerializer(allow_null=True)
    position_count = serializers.IntegerField()


class ImportSerializer(serializers.ModelSerializer):
    job = JobSerializer(allow_null=True, help_text="Only a large file has one.")
    outcome = ImportOutcomeSerializer(allow_null=True, help_text="Null until the job is done.")

    class Meta:
        model = Import
        fields = ["uuid", "kind", "name", "size", "created_at", "options", "job", "outcome"]


class ImportStepSerializer(StrictSerializer):
    options = serializers.JSONField(
        required=False, help_text="Those of `loads/{kind}/`. If left out, the last step's."
    )
    keep_mapping = serializers.BooleanField(default=False)


class NewImportSerializer(ImportStepSerializer, files.UploadSerializer):
    kind = serializers.CharField(help_text=", ".join(loaders))

    def validate_kind(self, kind: str) -> str:
        return serializers.ChoiceField(list(loaders)).run_validation(kind)


_ANSWERS = {200: ImportSerializer, 202: ImportSerializer}


class ImportRoutes(viewsets.ReadOnlyModelViewSet):
    """The files that you sent in the last week. 202 means that a job has it: ask again."""

    queryset = Import.objects.none()
    serializer_class = ImportSerializer
    lookup_field = "uuid"
    lookup_value_regex = "[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}"

    def get_queryset(self) -> QuerySet[Import]:
        return services.imports_of(self.request.user.pk)

    def get_object(self) -> Import:
        return services.readable(self.request.user, self.kwargs["uuid"])

    @extend_schema(request={"multipart/form-data": NewImportSerializer}, responses=_ANSWERS)
    def create(self, request: Request) -> Response:
        """Send a file and check it. Nothing is saved until `load`."""
        sent = _valid(NewImportSerializer, request.data)
        require_somewhere(request.user, loaders[sent["kind"]].action)
        options = _options(sent["kind"], sent.get("options", {})) | {"dry_run": True}
        record = services.receive(
            request.user, sent["kind"], sent["file"], options, keep_mapping=sent["keep_mapping"]
        )
        return _answer(record)

    @extend_schema(request=ImportStepSerializer, responses=_ANSWERS)
    @action(detail=True, methods=["post"])
    def check(self, request: Request, uuid: str) -> Response:
        """Check it again, with other options or another mapping."""
        return self._step(request, dry_run=True)

    @extend_schema(request=ImportStepSerializer, responses=_ANSWERS)
    @action(detail=True, methods=["post"])
    def load(self, request: Request, uuid: str) -> Response:
        """Load it. `outcome.saved` says whether it was."""
        return self._step(request, dry_run=False)

    @extend_schema(parameters=[files.FILE_FORMAT], responses=files.FILE_RESPONSES)
    @action(
        detail=True,
        url_path=r"bad-lines/(?P<file_format>csv|xlsx)",
        content_negotiation_class=files.AnyAccept,
    )
    def bad_rows(self, request: Request, uuid: str, file_format: str) -> HttpResponse:
        """The bad lines, as a file that loads once they are mended."""
        return downloads.bad_rows(self.get_object(), file_format)

    @extend_schema(responses=OpenApiTypes.OBJECT)
    @action(detail=True)
    def map(self, request: Request, uuid: str) -> Response:
        """The positions of its good rows, as GeoJSON."""
        return Response(downloads.geojson(self.get_object()))

    def _step(self, request: Request, *, dry_run: bool) -> Response:
        record = self.get_object()
        sent = _valid(ImportStepSerializer, request.data)
        options = _options(record.kind, sent["options"]) if "options" in sent else record.options
        options, keep = options | {"dry_run": dry_run}, sent["keep_mapping"]
        return _answer(services.start(request.user, record, options, keep_mapping=keep))


def _valid(serializer_class: Any, data: Any) -> dict[str, Any]:
    serializer = serializer_class(data=data)
    serializer.is_valid(raise_exception=True)
    return dict(serializer.validated_data)


def _options(kind: str, given: Any) -> dict[str, Any]:
    fields = files.option_fields(loaders[kind])
    return _valid(type("Options", (StrictSerializer,), fields), given)


def _answer(record: Import) -> Response:
    code = status.HTTP_202_ACCEPTED if record.job else status.HTTP_200_OK
    return Response(ImportSerializer(record).data, code)


class ColumnMappingSerializer(serializers.ModelSerializer):
    class Meta:
        model = ColumnMapping
        fields = ["id", "kind", "name", "headings", "mapping"]


class ColumnMappingRoutes(mixins.ListModelMixin, viewsets.GenericViewSet):
    """The mappings that you kept."""

    queryset = ColumnMapping.objects.none()
    serializer_class = ColumnMappingSerializer
    lookup_url_kwarg = "mapping"
    lookup_value_regex = r"\d+"

    def get_queryset(self) -> QuerySet[ColumnMapping]:
        return ColumnMapping.objects.filter(user=self.request.user.pk)

    @extend_schema(parameters=[OpenApiParameter("mapping", int, "path")])
    def destroy(self, request: Request, mapping: str) -> Response:
        services.forget_mapping(request.user, mapping)
        return Response(status=status.HTTP_204_NO_CONTENT)


router = SimpleRouter()
router.register("imports", ImportRoutes)
router.register("mappings", ColumnMappingRoutes, basename="mapping")
