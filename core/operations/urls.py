from django.urls import path

from core.operations import views

app_name = "operations"
urlpatterns = [
    path("setup/", views.Setup.as_view(), name="setup"),
    path("system/", views.system, name="system"),
    path("system/backup/", views.backup, name="backup"),
]
