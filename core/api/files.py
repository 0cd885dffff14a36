"""Loading and exporting through the API."""

from typing import Any, ClassVar

from django import forms
from django.http import Http404, HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers, status
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from core.access import require_somewhere
from core.api.base import StrictSerializer
from core.tables import exporting, loading
from core.tables.options import MappingField
from core.tables.report import RECORDS_LISTED
from core.tables.writer import CONTENT_TYPES, MAP_TYPES
from core.views.base import download
from core.views.files import blank_file

FILE_FORMAT = OpenApiParameter("file_format", location="path", enum=list(CONTENT_TYPES))
FILE_RESPONSES = {(200, media): OpenApiTypes.BINARY for media in CONTENT_TYPES.values()}
_THE_FIRST = f"The first {RECORDS_LISTED} of each type."


class MessageSerializer(serializers.Serializer):
    line = serializers.IntegerField(allow_null=True)
    column = serializers.CharField()
    cause = serializers.CharField()


class TotalSerializer(serializers.Serializer):
    records = serializers.CharField()
    created = serializers.IntegerField()
    changed = serializers.IntegerField()
    unchanged = serializers.IntegerField()


class CreatedRecordsSerializer(serializers.Serializer):
    records = serializers.CharField()
    names = serializers.ListField(child=serializers.CharField())


class DifferenceSerializer(serializers.Serializer):
    field = serializers.CharField()
    label = serializers.CharField()  # type: ignore[assignment]
    before = serializers.CharField(help_text="As the pages word it. Blank if unknown or empty.")
    after = serializers.CharField()


class ChangedRecordSerializer(serializers.Serializer):
    records = serializers.CharField()
    record = serializers.CharField()
    differences = DifferenceSerializer(many=True)


class RecordsSerializer(serializers.Serializer):
    """What a load saved, or would save."""

    totals = TotalSerializer(many=True)
    created = CreatedRecordsSerializer(many=True, required=False, help_text=_THE_FIRST)
    changed = ChangedRecordSerializer(many=True, required=False, help_text=_THE_FIRST)
    unlisted = serializers.IntegerField(required=False, help_text="How many those two leave out.")


class ReportSerializer(RecordsSerializer):
    file = serializers.CharField()
    saved = serializers.BooleanField()
    detail = serializers.CharField(source="verdict")
    rows = serializers.IntegerField()
    problems = MessageSerializer(many=True, source="errors")
    warnings = MessageSerializer(many=True)


class UploadSerializer(StrictSerializer):
    file = serializers.FileField(allow_empty_file=True)


class LoadRoute(APIView):
    parser_classes = [MultiPartParser]
    kind: ClassVar[str]

    def post(self, request: Request) -> Response:
        loader = loading.loaders[self.kind]
        require_somewhere(request.user, loader.action)
        # Parsed here first: to a Django form, "0" and "no" are a ticked box.
        upload = _upload_serializer(loader)(data=request.data)
        upload.is_valid(raise_exception=True)
        file = upload.validated_data["file"]
        report = loading.load(request.user, self.kind, file.name, file, upload.validated_data)
        body = ReportSerializer(report).data
        if report.refused:
            return Response({"code": "bad_file", **body}, status.HTTP_400_BAD_REQUEST)
        return Response(body)


def load_route(loader: type[loading.Loader]) -> type[LoadRoute]:
    """The route of one kind of file, with that kind's options in the schema."""
    described = extend_schema(
        description=str(loader.description),
        request=_upload_serializer(loader),
        responses={200: ReportSerializer, 400: ReportSerializer},
    )
    return described(type(f"Load{loader.name.title()}", (LoadRoute,), {"kind": loader.name}))


def option_fields(loader: type[loading.Loader]) -> dict[str, serializers.Field]:
    def field_for(field: forms.Field) -> serializers.Field:
        described: dict[str, Any] = {"label": field.label, "help_text": field.help_text or None}
        if isinstance(field, forms.BooleanField):
            return serializers.BooleanField(required=False, **described)
        if isinstance(field, MappingField):
            return serializers.JSONField(required=False, **described)
        return serializers.CharField(required=False, allow_blank=True, **described)

    return {name: field_for(field) for name, field in loader.form_class().base_fields.items()}


def _upload_serializer(loader: type[loading.Loader]) -> type[serializers.Serializer]:
    return type(f"Load{loader.name.title()}Serializer", (UploadSerializer,), option_fields(loader))


class AnyAccept(DefaultContentNegotiation):
    """The address names the file's format, so an Accept header has nothing to choose."""

    def select_renderer(self, request: Request, renderers: Any, format_suffix: Any = None) -> Any:
        return renderers[0], renderers[0].media_type


class ExportRoute(APIView):
    content_negotiation_class = AnyAccept

    @extend_schema(
        parameters=[
            OpenApiParameter("kind", location="path", enum=list(exporting.exports)),
            OpenApiParameter("file_format", location="path", enum=[*CONTENT_TYPES, *MAP_TYPES]),
            OpenApiParameter("site", description="A site's code."),
            OpenApiParameter("asset", description="An asset's code or name."),
        ],
        responses=FILE_RESPONSES | {(200, m): OpenApiTypes.BINARY for m in MAP_TYPES.values()},
    )
    def get(self, request: Request, kind: str, file_format: str) -> HttpResponse:
        """The same file as `caisson export` writes. It takes its list's filters too."""
        if kind not in exporting.exports:
            raise Http404
        sheets = exporting.export(request.user, kind, request.query_params.dict(), file_format)
        return download(kind, sheets, file_format, in_words=False)


class TemplateRoute(APIView):
    content_negotiation_class = AnyAccept

    @extend_schema(parameters=[FILE_FORMAT], responses=FILE_RESPONSES)
    def get(self, request: Request, kind: str, file_format: str) -> HttpResponse:
        """An empty table of a kind that can be loaded, with the English names as its header."""
        return blank_file(kind, file_format, in_words=False)
