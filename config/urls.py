from django.contrib import admin
from django.urls import include, path
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView
from rest_framework.routers import DefaultRouter

import assets.api
import core.api.routes
import inspections.alerts.api
import inspections.api
import inspections.field.api
import inspections.instruments.api
import inspections.reports.api
import inspections.schedule.api
import planning.api
import planning.orders.api
import ratings.api
import seismic.api

router = DefaultRouter()
router.include_format_suffixes = False
for module in (
    *(core.api.routes, assets.api, ratings.api, inspections.api, inspections.schedule.api),
    *(inspections.alerts.api, inspections.instruments.api, inspections.reports.api),
    *(inspections.field.api, seismic.api, planning.api, planning.orders.api),
):
    router.registry.extend(module.router.registry)

api = [
    path("schema/", SpectacularAPIView.as_view(), name="schema"),
    path("docs/", SpectacularSwaggerSplitView.as_view(url_name="api:schema"), name="docs"),
    *core.api.routes.urlpatterns,
    *router.urls,
]

urlpatterns = [
    path("", include("dashboard.urls")),
    path("", include("core.urls")),
    path("", include("assets.urls")),
    path("inspections/", include("inspections.urls")),
    path("inspections/", include("inspections.reports.urls")),
    path("", include("inspections.field.urls")),
    path("schedule/", include("inspections.schedule.urls")),
    path("alerts/", include("inspections.alerts.urls")),
    path("instruments/", include("inspections.instruments.urls")),
    path("work-orders/", include("planning.orders.urls")),
    path("scenarios/", include("seismic.urls")),
    path("repairs/", include("planning.urls")),
    path("api/v1/", include((api, "api"))),
    path("admin/", admin.site.urls),
]
