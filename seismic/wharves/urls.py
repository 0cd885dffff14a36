from django.urls import path

from core.access import Action
from seismic.wharves import queries, views

_SECTION = {"rows": queries.SECTIONS, "action": Action.EDIT_REGISTER}
_ANALYSIS = {"rows": queries.ANALYSES, "action": Action.ASSESS}

app_name = "wharves"
urlpatterns = [
    path("", views.ResultList.as_view(), name="results"),
    path("trial/", views.trial, name="trial"),
    path("runs/", views.start_run, name="run-new"),
    path("runs/<int:pk>/", views.run_detail, name="run"),
    path("units/<int:pk>/", views.sheet_page, name="sheet"),
    path("units/<int:pk>/sheet.<slug:document_format>", views.download_sheet, name="sheet-file"),
    path("units/<int:pk>/section/", views.SectionEdit.as_view(), name="section-edit"),
    path("units/<int:pk>/preview/", views.SectionPreview.as_view(), name="section-preview"),
    path("units/<int:pk>/analyses/new/", views.AnalysisNew.as_view(), name="analysis-new"),
    path("sections/<int:pk>.toml", views.download_section, name="section-file"),
    path("sections/<int:pk>/delete/", views.delete, _SECTION, name="section-delete"),
    path("analyses/<int:pk>/edit/", views.AnalysisEdit.as_view(), name="analysis-edit"),
    path("analyses/<int:pk>/delete/", views.delete, _ANALYSIS, name="analysis-delete"),
]
