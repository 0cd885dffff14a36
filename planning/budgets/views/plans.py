from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext_lazy as _

from core.access import Action, require_somewhere
from core.models import Job, Site, this_year
from core.views.base import FormPage, ListPage, visible_or_404
from planning.budgets import forms, wording
from planning.budgets.choices import JOB, Work
from planning.budgets.filters import PlanFilters
from planning.budgets.models import Plan
from planning.budgets.queries import PLANS, summary_of
from planning.budgets.services import plans
from planning.budgets.views import results
from planning.budgets.views.base import plan_or_404


class PlanList(ListPage):
    queryset = PLANS
    filterset_class = PlanFilters
    template_name = "budgets/plan_list.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        context = super().get_context_data(no_candidates=wording.NO_CANDIDATES, **kwargs)
        return context | {"rows": [(plan, summary_of(plan)) for plan in context["object_list"]]}


def of_job(request: HttpRequest, pk: int) -> HttpResponse:
    job = visible_or_404(request, Job.objects.filter(kind=JOB), pk)
    if plan := Plan.objects.visible_to(request.user).filter(pk=job.inputs["plan"]).first():
        return results.summary(request, plan.pk)
    messages.warning(request, _("That plan was deleted, or covers a site that you cannot see."))
    return redirect("budgets:plans")


class PlanNew(FormPage):
    form_class = forms.NewPlanForm
    template_name = "budgets/plan_form.html"
    title = _("New budget plan")

    def get_initial(self) -> dict[str, Any]:
        first = this_year() + 1
        usual = {"start_year": str(first), "years": 5, "work": Work.values}
        return usual | plans.usual_rates() | {"name": _("Budget from %(year)d") % {"year": first}}

    def get_form_kwargs(self) -> dict[str, Any]:
        require_somewhere(self.request.user, Action.PLAN)
        sites = Site.objects.visible_to(self.request.user, Action.PLAN)
        return super().get_form_kwargs() | {"sites": sites}

    def save(self, form: forms.NewPlanForm) -> Plan:
        return plans.create(self.request.user, form.plan(), list(form.cleaned_data["sites"]))

    def done_message(self) -> str:
        return ""


class PlanEdit(FormPage):
    form_class = forms.PlanForm
    template_name = "budgets/plan_form.html"
    title = _("Caps and terms")

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        self.plan = plan_or_404(request, kwargs["pk"], Action.PLAN)
        if request.method == "GET" and not self.plan.is_draft:
            messages.error(request, _("A saved plan does not change. Copy it to a new draft."))
            return redirect(self.plan)
        return super().dispatch(request, *args, **kwargs)

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"plan": self.plan}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(parent=self.plan, **kwargs)

    def save(self, form: forms.PlanForm) -> Plan:
        seen = form.cleaned_data["seen_version"]
        return plans.change(self.request.user, self.plan, form.facts(), seen)

    def done_message(self) -> str:
        return ""
