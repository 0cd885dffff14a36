from django.urls import path

from inspections.schedule import views

app_name = "schedule"
urlpatterns = [
    path("", views.DueList.as_view(), name="due"),
    path("intervals/", views.IntervalList.as_view(), name="intervals"),
    path(
        "intervals/<int:pk>/<slug:asset_kind>/",
        views.IntervalsEdit.as_view(),
        name="site-intervals",
    ),
    path("assign/", views.AssignTicked.as_view(), name="assign-ticked"),
    path("assign/<int:asset>/", views.AssignmentNew.as_view(), name="assignment-new"),
    path("mine/", views.MyAssignments.as_view(), name="mine"),
    path("assignments/", views.AssignmentList.as_view(), name="assignments"),
    path("assignments/<int:pk>/", views.assignment_detail, name="assignment"),
    path("assignments/<int:pk>/edit/", views.AssignmentEdit.as_view(), name="assignment-edit"),
    path("assignments/<int:pk>/start/", views.start, name="assignment-start"),
    path("assignments/<int:pk>/cancel/", views.cancel, name="assignment-cancel"),
]
