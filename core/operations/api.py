from django.http import StreamingHttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import viewsets
from rest_framework.request import Request
from rest_framework.routers import SimpleRouter

from core.api.files import AnyAccept
from core.operations import views


class BackupRoutes(viewsets.ViewSet):
    content_negotiation_class = AnyAccept

    @extend_schema(request=None, responses={(200, "application/zip"): OpenApiTypes.BINARY})
    def create(self, request: Request) -> StreamingHttpResponse:
        """For administrators: the archive that `caisson backup` writes, made as it is sent."""
        return views.backup(request)


router = SimpleRouter()
router.register("backups", BackupRoutes, basename="backup")
