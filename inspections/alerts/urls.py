from django.urls import path

from inspections.alerts import views

app_name = "alerts"
urlpatterns = [
    path("", views.AlertList.as_view(), name="alerts"),
    path("<int:pk>/", views.alert_detail, name="alert"),
    path("<int:pk>/acknowledge/", views.acknowledge, name="alert-acknowledge"),
    path("acknowledge/", views.acknowledge_shown, name="acknowledge-shown"),
    path("banner/", views.banner, name="banner"),
]
