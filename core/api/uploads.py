"""What the routes of photos and documents share."""

from typing import Any

from django.http import FileResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request

from core.api.base import ReadRoutes, RecordSerializer
from core.views.uploads import file_response

UPLOAD_FIELDS = [
    *("id", "file", "name", "caption", "digest", "size", "is_picture"),
    *("taken_at", "lon", "lat", "uploaded_by", "uploaded_at"),
]
_RENDITIONS = ("original", "preview", "thumbnail")


class UploadSerializer(RecordSerializer):
    # Send it as multipart/form-data. Hand `file` to `core.uploads.receive`.
    file = serializers.FileField(write_only=True, allow_empty_file=True)
    name = serializers.CharField(read_only=True)
    taken_at = serializers.DateTimeField(read_only=True, allow_null=True)
    lon = serializers.FloatField(read_only=True, allow_null=True)
    lat = serializers.FloatField(read_only=True, allow_null=True)
    uploaded_by = serializers.CharField(
        source="uploaded_by.username", read_only=True, allow_null=True
    )
    uploaded_at = serializers.DateTimeField(read_only=True)


class UploadRoutes(ReadRoutes):
    @extend_schema(
        parameters=[OpenApiParameter("rendition", enum=_RENDITIONS, default="original")],
        responses={(200, "application/octet-stream"): OpenApiTypes.BINARY},
    )
    @action(detail=True)
    def content(self, request: Request, pk: str) -> FileResponse:
        """The file as it was sent, or a picture as an upright JPEG of 1600 or 320 pixels."""
        wanted: Any = request.query_params.get("rendition", "original")
        rendition = serializers.ChoiceField(_RENDITIONS).run_validation(wanted)
        return file_response(self.get_object(), rendition)
