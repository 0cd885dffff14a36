from django.urls import path

from inspections.views import conditions, defects, findings, inspections

app_name = "inspections"
urlpatterns = [
    path("", inspections.InspectionList.as_view(), name="inspections"),
    path("new/", inspections.new_inspection, name="inspection-new"),
    path("<int:pk>/", inspections.inspection_detail, name="inspection"),
    path("<int:pk>/edit/", inspections.InspectionEdit.as_view(), name="inspection-edit"),
    path("<int:pk>/findings/", findings.add_finding, name="finding-add"),
    path("<int:pk>/photos/", findings.PhotoAdd.as_view(), name="inspection-photos"),
    *(
        path(f"<int:pk>/{name}/", inspections.step, {"name": name}, name=name)
        for name in inspections.AFTER_STEP
    ),
    path("findings/<int:pk>/edit/", findings.FindingEdit.as_view(), name="finding-edit"),
    path("findings/<int:pk>/remove/", findings.remove_finding, name="finding-remove"),
    path("findings/<int:finding>/photos/", findings.PhotoAdd.as_view(), name="finding-photos"),
    path("photos/<int:pk>/remove/", findings.remove_photo, name="photo-remove"),
    path("defects/", defects.DefectList.as_view(), name="defects"),
    path("defects/<int:pk>/", defects.defect_detail, name="defect"),
    path("defects/<int:pk>/judge/", defects.Judgement.as_view(), name="defect-judge"),
    path("conditions/", conditions.ConditionList.as_view(), name="conditions"),
    path("conditions/<int:asset>/<slug:scheme>/", conditions.condition_detail, name="condition"),
    path(
        "conditions/<int:asset>/<slug:scheme>/override/",
        conditions.OverrideEdit.as_view(),
        name="override",
    ),
    path("recomputations/<int:pk>/", conditions.recomputation, name="recomputation"),
]
