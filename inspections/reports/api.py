from django.conf import settings
from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.routers import SimpleRouter
from rest_framework.viewsets import ViewSet

from core.api.files import AnyAccept
from core.documents.formats import CONTENT_TYPES
from core.views.base import visible_or_404
from inspections.queries import INSPECTIONS
from inspections.reports import content


class ReportRoutes(ViewSet):
    content_negotiation_class = AnyAccept

    @extend_schema(
        parameters=[
            OpenApiParameter("id", int, location="path", description="The inspection's."),
            OpenApiParameter("file_format", location="path", enum=list(CONTENT_TYPES)),
            OpenApiParameter(
                "language",
                enum=list(dict(settings.LANGUAGES)),
                description="By default, that of the Accept-Language header.",
            ),
        ],
        responses={(200, media): OpenApiTypes.BINARY for media in CONTENT_TYPES.values()},
    )
    @action(detail=False, url_path="(?P<file_format>pdf|xlsx)")
    def file(self, request: Request, pk: str, file_format: str) -> HttpResponse:
        """An inspection's report. The same file as `caisson report` writes."""
        inspection = visible_or_404(request, INSPECTIONS, int(pk))
        return content.download(inspection, request.query_params.get("language"), file_format)


router = SimpleRouter()
router.register(r"inspections/(?P<pk>[0-9]+)/report", ReportRoutes, basename="report")
