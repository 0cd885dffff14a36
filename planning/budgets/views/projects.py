from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from core.access import Action, granted_sites, require_somewhere
from core.models import Site
from core.views.base import FormPage, ListPage, visible_or_404
from planning.budgets.filters import ProjectFilters
from planning.budgets.forms import ProjectForm
from planning.budgets.queries import PROJECTS
from planning.budgets.services import projects


class ProjectList(ListPage):
    queryset = PROJECTS
    filterset_class = ProjectFilters
    template_name = "budgets/project_list.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        planned = granted_sites(self.request.user, Action.PLAN)
        return super().get_context_data(planned_sites=planned, **kwargs)


class ProjectEdit(FormPage):
    form_class = ProjectForm
    title = _("Own project")

    def get_form_kwargs(self) -> dict[str, Any]:
        user, pk = self.request.user, self.kwargs.get("pk")
        project = None if pk is None else visible_or_404(self.request, PROJECTS, pk, Action.PLAN)
        require_somewhere(user, Action.PLAN)
        sites = Site.objects.visible_to(user, Action.PLAN)
        return super().get_form_kwargs() | {"instance": project, "sites": sites}

    def save(self, form: ProjectForm) -> str:
        projects.save(self.request.user, form.record())
        return reverse("budgets:projects")


@require_POST
def remove(request: HttpRequest, pk: int) -> HttpResponse:
    projects.remove(request.user, visible_or_404(request, PROJECTS, pk, Action.PLAN))
    messages.success(request, _("Removed. Plans that were solved with it keep it."))
    return redirect("budgets:projects")
