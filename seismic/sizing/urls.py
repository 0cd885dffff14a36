from django.urls import path

from seismic.sizing import views

app_name = "sizing"
urlpatterns = [
    path("", views.quick_checks, name="quick-checks"),
    path("inspections/<int:pk>/movement/", views.MovementsEdit.as_view(), name="movements-edit"),
]
