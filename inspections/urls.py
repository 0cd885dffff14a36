from django.urls import path

from inspections import views

app_name = "inspections"
urlpatterns = [
    path("", views.InspectionList.as_view(), name="inspections"),
    path("new/", views.InspectionEdit.as_view(), name="inspection-new"),
    path("<int:pk>/", views.inspection_detail, name="inspection"),
    path("<int:pk>/edit/", views.InspectionEdit.as_view(), name="inspection-edit"),
    path("<int:pk>/findings/", views.add_finding, name="finding-add"),
    *(
        path(f"<int:pk>/{name}/", views.step, {"name": name}, name=name)
        for name in views.AFTER_STEP
    ),
    path("findings/<int:pk>/edit/", views.FindingEdit.as_view(), name="finding-edit"),
    path("findings/<int:pk>/remove/", views.remove_finding, name="finding-remove"),
    path("defects/<int:pk>/", views.defect_detail, name="defect"),
    path("recomputations/<int:pk>/", views.recomputation, name="recomputation"),
    path("conditions/", views.ConditionList.as_view(), name="conditions"),
]
