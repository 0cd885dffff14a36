from functools import cached_property
from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db.models import Case, F, Q, When
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from assets.choices import Kind
from assets.models import Asset
from core.access import Action, may, require, require_somewhere
from core.filters import SiteFilters
from core.models import Site
from core.views.base import FormPage, ListPage, allowed_here, visible_or_404
from inspections.choices import InspectionKind
from inspections.forms import StepForm
from inspections.schedule import due, forms, last_done, queries
from inspections.schedule.choices import OUTSTANDING, Activity
from inspections.schedule.filters import AssignmentFilters, DueFilters, MyAssignmentFilters
from inspections.schedule.models import Assignment, Intervals
from inspections.schedule.services import assignments, intervals

ASSETS = Asset.objects.select_related("site")


class DueList(ListPage):
    model = Asset
    filterset_class = DueFilters
    template_name = "schedule/due_list.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        context = super().get_context_data(**kwargs)
        context["duties"] = [
            (duty, may(self.request.user, Action.ASSIGN, duty.asset.site_id))
            for duty in due.duties(context["object_list"])
        ]
        return context


class IntervalList(ListPage):
    model = Site
    filterset_class = SiteFilters
    template_name = "schedule/interval_list.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        context = super().get_context_data(activities=list(Activity), **kwargs)
        context["sites"] = [
            (site, kinds, may(self.request.user, Action.ASSIGN, site.pk))
            for site, kinds in queries.intervals_of(context["object_list"])
        ]
        return context


class IntervalsEdit(FormPage):
    form_class = forms.IntervalsForm
    template_name = "schedule/intervals_form.html"
    title = _("Intervals")

    def get_form_kwargs(self) -> dict[str, Any]:
        site = visible_or_404(self.request, Site.objects, self.kwargs["pk"], Action.ASSIGN)
        kind = self.kwargs["asset_kind"]
        if kind not in Kind.values:
            raise Http404
        stored = site.intervals.filter(asset_kind=kind).first()
        instance = stored or Intervals(site=site, asset_kind=kind)
        return super().get_form_kwargs() | {"instance": instance}

    def save(self, form: forms.IntervalsForm) -> Intervals:
        return intervals.save_intervals(self.request.user, form.record())


class AssignmentList(ListPage):
    """Those still to do in their order, and then the others, newest first."""

    queryset = queries.ASSIGNMENTS.order_by(
        Case(When(~Q(status__in=OUTSTANDING), then=F("pk"))).desc(nulls_first=True),
        *Assignment._meta.ordering or (),
    )
    filterset_class = AssignmentFilters


class MyAssignments(ListPage):
    filterset_class = MyAssignmentFilters
    template_name = "schedule/my_assignments.html"

    def rows(self) -> Any:
        return queries.to_do(self.request.user)


def assignment_detail(request: HttpRequest, pk: int) -> HttpResponse:
    assignment = visible_or_404(request, queries.ASSIGNMENTS, pk)
    inspection = assignment.inspection
    context = {
        "assignment": assignment,
        "units_not_seen": inspection and last_done.units_not_seen(inspection, assignment.scope),
        "may_start": assignment.is_outstanding and assignments.may_start(request.user, assignment),
        "here": allowed_here(request, assignment.asset.site_id),
    }
    return render(request, "schedule/assignment_detail.html", context)


class AssignmentNew(FormPage):
    form_class = forms.NewAssignmentForm
    title = _("Assign an inspection")
    initial = {"kind": InspectionKind.ROUTINE}

    @cached_property
    def asset(self) -> Asset:
        return visible_or_404(self.request, ASSETS, self.kwargs["asset"], Action.ASSIGN)

    def get_form_kwargs(self) -> dict[str, Any]:
        new = {"instance": Assignment(asset=self.asset), "site_ids": {self.asset.site_id}}
        return super().get_form_kwargs() | new

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(parent=self.asset, **kwargs)

    def save(self, form: forms.AssignmentForm) -> Assignment:
        return assignments.save_assignment(self.request.user, form.record())


class AssignmentEdit(FormPage):
    form_class = forms.AssignmentForm
    title = _("Assignment")

    def get_form_kwargs(self) -> dict[str, Any]:
        found = visible_or_404(self.request, queries.ASSIGNMENTS, self.kwargs["pk"], Action.ASSIGN)
        return super().get_form_kwargs() | {"instance": found, "site_ids": {found.asset.site_id}}

    def save(self, form: forms.AssignmentForm) -> Assignment:
        return assignments.save_assignment(self.request.user, form.record())


class AssignTicked(FormPage):
    """The ticked rows are in the address, so that they outlast a refusal or a new sign-in."""

    form_class = forms.TickedAssignmentsForm
    template_name = "schedule/ticked_form.html"
    title = _("Assign the ticked work")

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        require_somewhere(request.user, Action.ASSIGN)
        if not self.ticked:
            messages.error(request, _("Tick the work to assign."))
            return redirect("schedule:due")
        return super().dispatch(request, *args, **kwargs)

    @cached_property
    def ticked(self) -> dict[Asset, set[Activity]]:
        ticks = forms.read_ticks(self.request.GET.getlist("duty"))
        assets = ASSETS.visible_to(self.request.user).in_bulk(ticks)
        for asset in assets.values():
            require(self.request.user, Action.ASSIGN, asset.site_id)
        return {assets[pk]: work for pk, work in ticks.items() if pk in assets}

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"site_ids": {asset.site_id for asset in self.ticked}}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        ticked = [
            (asset, [a for a in Activity if a in work]) for asset, work in self.ticked.items()
        ]
        return super().get_context_data(ticked=ticked, **kwargs)

    def save(self, form: forms.TickedAssignmentsForm) -> str:
        outcome = assignments.assign(self.request.user, form.assignments(self.ticked))
        if outcome.made:
            told = _("New assignments: %(count)s.") % {"count": len(outcome.made)}
            messages.success(self.request, told)
        if outcome.existing:
            cause = _("Already assigned, and left as they were: %(assignments)s.")
            listed = ", ".join(map(str, outcome.existing))
            messages.warning(self.request, cause % {"assignments": listed})
        return f"{reverse('schedule:assignments')}?status=outstanding"

    def done_message(self) -> str:
        return ""


def start(request: HttpRequest, pk: int) -> HttpResponse:
    assignment = visible_or_404(request, queries.ASSIGNMENTS, pk, Action.RECORD)
    if request.method == "POST":
        try:
            scheme = request.POST.get("scheme", "")
            return redirect(assignments.start(request.user, assignment, scheme))
        except ValidationError as error:
            messages.error(request, " ".join(error.messages))
    return redirect(assignment)


def cancel(request: HttpRequest, pk: int) -> HttpResponse:
    assignment = visible_or_404(request, queries.ASSIGNMENTS, pk, Action.ASSIGN)
    form = StepForm(request.POST)
    if form.is_valid():
        assignment.version = form.cleaned_data["version"]
        try:
            assignments.cancel(request.user, assignment)
            messages.success(request, _("The assignment is cancelled."))
        except ValidationError as error:
            messages.error(request, " ".join(error.messages))
    return redirect(assignment)
