from django.urls import path

from inspections.instruments import views

app_name = "instruments"
urlpatterns = [
    path("", views.SurveyList.as_view(), name="surveys"),
    path("new/", views.AssetChooser.as_view(), name="choose"),
    path("surveys/<int:pk>/", views.survey_detail, name="survey"),
    path("surveys/<int:pk>/edit/", views.SurveyEdit.as_view(), name="survey-edit"),
    path("surveys/<int:pk>/delete/", views.delete_survey, name="survey-delete"),
    path("reports/", views.ReportList.as_view(), name="reports"),
    path("reports/<int:pk>/edit/", views.ReportEdit.as_view(), name="report-edit"),
    path("reports/<int:pk>/delete/", views.delete_report, name="report-delete"),
    path("assets/<int:pk>/reports/new/", views.ReportNew.as_view(), name="report-new"),
    path("assets/<int:pk>/<slug:kind>/", views.history, name="history"),
    path("assets/<int:pk>/<slug:kind>/new/", views.SurveyEdit.as_view(), name="survey-new"),
]
