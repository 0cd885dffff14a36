"""Grades and indices, and what is behind them."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext_lazy as _

from assets.models import Asset
from core.access import Action
from core.models import Job
from core.views.base import FormPage, LongList, allowed_here, visible_or_404
from inspections import queries, tasks, workings
from inspections.choices import RECOMPUTE
from inspections.filters import ConditionFilters
from inspections.forms import OverrideForm
from inspections.models import Condition
from inspections.services import overrides


class ConditionList(LongList):
    queryset = queries.assets_worst_first()
    filterset_class = ConditionFilters
    template_name = "inspections/condition_list.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(recomputing=queries.unfinished_recomputation(), **kwargs)


def condition_detail(request: HttpRequest, asset: int, scheme: str) -> HttpResponse:
    condition = _condition(request, asset, scheme)
    context = {
        "condition": condition,
        "asset": condition.asset,
        "workings": workings.of_condition(condition),
        "recomputing": queries.unfinished_recomputation(),
        "here": allowed_here(request, condition.asset.site_id),
    }
    return render(request, "inspections/condition_detail.html", context)


class OverrideEdit(FormPage):
    form_class = OverrideForm
    title = _("Override the facility's grade")

    def get_form_kwargs(self) -> dict[str, Any]:
        self.condition = _condition(self.request, **self.kwargs, action=Action.APPROVE)
        self.extra_context = {"parent": self.condition}
        return super().get_form_kwargs() | {"scheme": self.condition.scheme}

    def save(self, form: OverrideForm) -> Condition:
        asset, scheme = self.condition.asset, self.condition.scheme
        return overrides.override(self.request.user, asset, scheme, **form.cleaned_data)


def recomputation(request: HttpRequest, pk: int) -> HttpResponse:
    job = visible_or_404(request, Job.objects.filter(kind=RECOMPUTE), pk)
    if request.method == "POST":
        return redirect("inspections:recomputation", tasks.queue_recomputation(request.user).pk)
    return render(request, "inspections/recomputation.html", {"job": job})


def _condition(
    request: HttpRequest, asset: int, scheme: str, action: Action = Action.VIEW
) -> Condition:
    found = visible_or_404(request, Asset.objects.select_related("site"), asset, action)
    return get_object_or_404(found.conditions, scheme=scheme)
