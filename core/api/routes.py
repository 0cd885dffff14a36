from django.urls import path
from rest_framework import serializers
from rest_framework.routers import SimpleRouter

from core import services
from core.api.base import ReadRoutes, RecordSerializer, WriteRoutes, name_choices
from core.api.files import ExportRoute, TemplateRoute, load_route
from core.api.jobs import JobRoutes, JobSerializer
from core.api.parameters import SettingRoutes
from core.filters import ChangeFilters
from core.models import Change, Job, Site
from core.tables.loading import loaders

__all__ = ["JobSerializer", "router", "urlpatterns"]


class SiteSerializer(RecordSerializer):
    class Meta:
        model = Site
        fields = [
            *("id", "code", "name", "kind", "currency", "price_year"),
            *("self_approval", "synthetic", "credit", "version"),
        ]


class SiteRoutes(WriteRoutes):
    """Ports and routes. Only an administrator changes them."""

    queryset = Site.objects.all()
    serializer_class = SiteSerializer
    filterset_fields = ["code", "kind", "synthetic"]
    save_record = services.save_site


class ChangeSerializer(serializers.ModelSerializer):
    site = serializers.CharField(source="site.code", read_only=True, allow_null=True)

    class Meta:
        model = Change
        fields = [
            *("id", "at", "username", "site", "event", "record", "filed_under", "label"),
            *("before", "after", "source"),
        ]


class ChangeRoutes(ReadRoutes):
    """The change log, newest first."""

    queryset = Change.objects.select_related("site")
    serializer_class = ChangeSerializer
    filterset_class = ChangeFilters


name_choices(JobStatus=Job.Status, SiteKind=Site.Kind)
router = SimpleRouter()
router.register("sites", SiteRoutes)
router.register("changes", ChangeRoutes)
router.register("jobs", JobRoutes)
router.register("settings", SettingRoutes, basename="setting")

urlpatterns = [
    path("exports/<slug:kind>.<export_format:file_format>", ExportRoute.as_view(), name="export"),
    path("templates/<slug:kind>.<format:file_format>", TemplateRoute.as_view(), name="template"),
    *(
        path(f"loads/{name}/", load_route(loader).as_view(), name=f"load-{name}")
        for name, loader in loaders.items()
    ),
]
