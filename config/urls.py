from importlib import import_module
from importlib.util import find_spec

from django.contrib import admin
from django.urls import include, path
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView
from rest_framework.routers import DefaultRouter

import core.api.routes
from config.translations import APPS

router = DefaultRouter()
router.include_format_suffixes = False
for app in APPS:
    if find_spec(f"{app}.api"):
        routes = core.api.routes if app == "core" else import_module(f"{app}.api")
        router.registry.extend(routes.router.registry)

api = [
    path("schema/", SpectacularAPIView.as_view(), name="schema"),
    path("docs/", SpectacularSwaggerSplitView.as_view(url_name="api:schema"), name="docs"),
    *core.api.routes.urlpatterns,
    *router.urls,
]

urlpatterns = [
    path("", include("dashboard.urls")),
    path("", include("core.urls")),
    path("security/", include("core.security.urls")),
    path("", include("core.operations.urls")),
    path("", include("assets.urls")),
    path("inspections/", include("inspections.urls")),
    path("inspections/", include("inspections.reports.urls")),
    path("", include("inspections.field.urls")),
    path("schedule/", include("inspections.schedule.urls")),
    path("alerts/", include("inspections.alerts.urls")),
    path("instruments/", include("inspections.instruments.urls")),
    path("work-orders/", include("planning.orders.urls")),
    path("scenarios/", include("seismic.urls")),
    path("screening/", include("seismic.screening.urls")),
    path("ground/", include("seismic.ground.urls")),
    path("wharf-checks/", include("seismic.wharves.urls")),
    path("quick-checks/", include("seismic.sizing.urls")),
    path("earthquakes/", include("seismic.events.urls")),
    path("repairs/", include("planning.urls")),
    path("retrofits/", include("planning.retrofits.urls")),
    path("budgets/", include("planning.budgets.urls")),
    path("forecast/", include("planning.forecast.urls")),
    path("api/v1/", include((api, "api"))),
    path("admin/", admin.site.urls),
]
