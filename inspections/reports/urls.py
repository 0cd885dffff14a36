from django.urls import re_path

from inspections.reports import views

app_name = "reports"
urlpatterns = [
    re_path(r"^(?P<pk>[0-9]+)/report\.(?P<file_format>pdf|xlsx)$", views.report, name="report"),
]
