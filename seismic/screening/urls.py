from django.urls import path

from seismic.screening import views
from seismic.screening.views import EvaluationPage, ScreeningFactsPage, VibrationUnitPage

app_name = "screening"
urlpatterns = [
    path("", views.ranking, name="ranking"),
    path("runs/new/", views.start, name="start"),
    path("runs/<int:pk>/", views.run, name="run"),
    path("bridges/<int:pk>/", views.bridge, name="bridge"),
    path("bridges/<int:pk>/facts/", ScreeningFactsPage.as_view(of_bridge=True), name="facts"),
    path("bridges/<int:pk>/units/new/", VibrationUnitPage.as_view(of_bridge=True), name="unit-new"),
    path(
        "bridges/<int:pk>/evaluations/new/",
        EvaluationPage.as_view(of_bridge=True),
        name="evaluation-new",
    ),
    path("units/<int:pk>/", VibrationUnitPage.as_view(), name="unit-edit"),
    path("evaluations/<int:pk>/", EvaluationPage.as_view(), name="evaluation-edit"),
]
