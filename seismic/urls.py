from django.urls import path

from seismic import views

app_name = "seismic"
urlpatterns = [
    path("", views.ScenarioList.as_view(), name="scenarios"),
    path("new/", views.ScenarioStart.as_view(), name="scenario-new"),
    path("<int:pk>/", views.scenario, name="scenario"),
    path("<int:pk>/map.json", views.map_data, name="map-data"),
    path("<int:pk>/results.<format:file_format>", views.export, name="export"),
]
