from django.urls import path

from seismic.views import annual, curves, runs, scenarios

app_name = "seismic"
urlpatterns = [
    path("", scenarios.ScenarioList.as_view(), name="scenarios"),
    path("new/", scenarios.ScenarioStart.as_view(), name="scenario-new"),
    path("compare/", scenarios.compare, name="compare"),
    path("faults/", scenarios.faults, name="faults"),
    path("<int:pk>/", scenarios.scenario, name="scenario"),
    path("<int:pk>/map.json", scenarios.map_data, name="map-data"),
    path("<int:pk>/results.<format:file_format>", runs.export, name="export"),
    path("<int:pk>/reproduce/", runs.reproduce, name="reproduce"),
    path("<int:pk>/assets/<int:asset>/", curves.curves, name="scenario-curves"),
    path("annual/", annual.annual, name="annual"),
    path("annual/start/", annual.start, name="annual-start"),
    path("annual/<int:pk>/", annual.annual_run, name="annual-run"),
    path("annual/hazard/<int:pk>/remove/", annual.remove_hazard, name="hazard-remove"),
    path("curves/<int:asset>/", curves.curves, name="curves"),
    path("curves/<int:asset>/edit/", curves.CurvesEdit.as_view(), name="curves-edit"),
    path("curves/<int:asset>/remove/", curves.remove_curves, name="curves-remove"),
]
