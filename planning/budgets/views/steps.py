"""The buttons of a plan's pages. Each calls one service, and says why if that refuses."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from core.access import Action
from planning.budgets.forms import DecisionForm
from planning.budgets.models import Plan
from planning.budgets.services import decisions, ordering, plans
from planning.budgets.views.base import plan_or_404

_Step = Callable[[HttpRequest, Plan], Any]


def _step(action: Action) -> Callable[[_Step], Callable[..., HttpResponse]]:
    """A step returns where to go next. With None, that is the plan's page that it came from."""

    def decorate(step: _Step) -> Callable[..., HttpResponse]:
        @require_POST
        @wraps(step)
        def view(request: HttpRequest, pk: int) -> HttpResponse:
            plan = plan_or_404(request, pk, action)
            home, back = plan.get_absolute_url(), request.POST.get("back", "")
            try:
                onward = step(request, plan)
            except ValidationError as error:
                messages.error(request, " ".join(error.messages))
                onward = None
            return redirect(
                onward or (back if back.startswith(home) and back.isprintable() else home)
            )

        return view

    return decorate


@_step(Action.PLAN)
def decide(request: HttpRequest, plan: Plan) -> None:
    form = DecisionForm(request.POST)
    if not form.is_valid():
        raise ValidationError(dict(form.errors.as_data()))
    decisions.decide(request.user, plan, keys=set(request.POST.getlist("key")), **form.cleaned_data)


@_step(Action.PLAN)
def solve(request: HttpRequest, plan: Plan) -> None:
    plans.solve(request.user, plan)


@_step(Action.PLAN)
def save(request: HttpRequest, plan: Plan) -> None:
    plans.save(request.user, plan, forms.IntegerField().clean(request.POST.get("solution")))
    messages.success(request, _("Saved. Later inspections will not change it."))


@_step(Action.APPROVE)
def approve(request: HttpRequest, plan: Plan) -> None:
    plans.approve(request.user, plan)
    messages.success(request, _("Approved. Its work can now be ordered."))


@_step(Action.APPROVE)
def withdraw(request: HttpRequest, plan: Plan) -> None:
    plans.withdraw(request.user, plan)


@_step(Action.PLAN)
def copy(request: HttpRequest, plan: Plan) -> Plan:
    return plans.copy(request.user, plan, forms.UUIDField().clean(request.POST.get("reference")))


@_step(Action.PLAN)
def remove(request: HttpRequest, plan: Plan) -> str:
    plans.remove(request.user, plan)
    return reverse("budgets:plans")


@_step(Action.ORDER_WORK)
def order(request: HttpRequest, plan: Plan) -> None:
    done = ordering.order(request.user, plan, forms.IntegerField().clean(request.POST.get("year")))
    messages.success(request, _("Work orders made: %(count)d.") % {"count": len(done.made)})
    for count, text in (
        (done.earlier, _("Ordered before: %(count)d.")),
        (done.lapsed, _("Repaired, retired or put in other orders since: %(count)d.")),
        (done.superseded, _("Not ordered, as a plan approved later has that year: %(count)d.")),
        (done.over_cap, _("Not ordered, as other plans' orders have taken the money: %(count)d.")),
        (done.waiting, _("Still to order: %(count)d. Press the button again.")),
    ):
        if count:
            messages.warning(request, text % {"count": count})
