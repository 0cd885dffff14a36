from django.urls import path

from core.imports import views

app_name = "imports"
urlpatterns = [
    path("sent/<uuid:uuid>/", views.detail, name="import"),
    path("sent/<uuid:uuid>/bad-lines.<format:file_format>", views.bad_rows, name="bad-rows"),
    path("sent/<uuid:uuid>/map.json", views.map_data, name="map"),
    path("jobs/<int:pk>/", views.job, name="job"),
    path("mappings/<int:mapping>/forget/", views.forget_mapping, name="mapping-forget"),
]
