from django.urls import path, re_path

from planning.budgets.views import plans, projects, results, steps

app_name = "budgets"
urlpatterns = [
    path("", plans.PlanList.as_view(), name="plans"),
    path("new/", plans.PlanNew.as_view(), name="plan-new"),
    path("jobs/<int:pk>/", plans.of_job, name="job"),
    path("<int:pk>/", results.summary, name="plan"),
    path("<int:pk>/edit/", plans.PlanEdit.as_view(), name="plan-edit"),
    path("<int:pk>/funded/", results.candidates, {"tab": "funded"}, name="plan-funded"),
    path("<int:pk>/unfunded/", results.candidates, {"tab": "unfunded"}, name="plan-unfunded"),
    path("<int:pk>/decisions/", results.candidates, {"tab": "decisions"}, name="plan-decisions"),
    path("<int:pk>/lines/", results.lines, name="plan-lines"),
    path("<int:pk>/compare/", results.compare, name="plan-compare"),
    path("<int:pk>/work-orders/", results.progress, name="plan-progress"),
    re_path(
        r"^(?P<pk>[0-9]+)/plan\.(?P<file_format>csv|xlsx|pdf)$", results.export, name="plan-export"
    ),
    path("<int:pk>/decide/", steps.decide, name="plan-decide"),
    path("<int:pk>/solve/", steps.solve, name="plan-solve"),
    path("<int:pk>/save/", steps.save, name="plan-save"),
    path("<int:pk>/approve/", steps.approve, name="plan-approve"),
    path("<int:pk>/withdraw/", steps.withdraw, name="plan-withdraw"),
    path("<int:pk>/copy/", steps.copy, name="plan-copy"),
    path("<int:pk>/order/", steps.order, name="plan-order"),
    path("<int:pk>/remove/", steps.remove, name="plan-remove"),
    path("projects/", projects.ProjectList.as_view(), name="projects"),
    path("projects/new/", projects.ProjectEdit.as_view(), name="project-new"),
    path("projects/<int:pk>/", projects.ProjectEdit.as_view(), name="project-edit"),
    path("projects/<int:pk>/remove/", projects.remove, name="project-remove"),
]
