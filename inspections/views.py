from functools import cached_property
from typing import Any
from urllib.parse import urlencode

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from assets.models import Asset
from core.access import Action, require_somewhere
from core.forms import show_refusal
from core.models import Job
from core.views.base import FormPage, ListPage, allowed_here, visible_or_404
from inspections import queries, tasks
from inspections.choices import InspectionKind, Status
from inspections.filters import ConditionFilters, InspectionFilters
from inspections.forms import FindingForm, InspectionForm, StepForm
from inspections.models import Finding, Inspection
from inspections.services import findings, workflow

FINDINGS = Finding.objects.select_related("inspection__asset__site", "component__unit")


class InspectionList(ListPage):
    filterset_class = InspectionFilters

    def rows(self) -> Any:
        return queries.with_counts(queries.INSPECTIONS)


class ConditionList(ListPage):
    queryset = queries.assets_worst_first()
    filterset_class = ConditionFilters
    template_name = "inspections/condition_list.html"


def defect_detail(request: HttpRequest, pk: int) -> HttpResponse:
    defect = visible_or_404(request, queries.DEFECTS, pk)
    sightings = defect.findings.select_related("inspection", "component__unit")
    context = {"defect": defect, "asset": defect.asset}
    context["findings"] = sightings.order_by("-inspection__date")
    return render(request, "inspections/defect_detail.html", context)


def recomputation(request: HttpRequest, pk: int) -> HttpResponse:
    job = visible_or_404(request, Job.objects.filter(kind=tasks.RECOMPUTE), pk)
    if request.method == "POST":
        return redirect("inspections:recomputation", tasks.queue_recomputation(request.user).pk)
    return render(request, "inspections/recomputation.html", {"job": job})


def inspection_detail(request: HttpRequest, pk: int) -> HttpResponse:
    return _inspection_page(request, visible_or_404(request, queries.INSPECTIONS, pk))


def _inspection_page(request: HttpRequest, inspection: Inspection, **forms: Any) -> HttpResponse:
    here = allowed_here(request, inspection.asset.site_id)
    editing = inspection.is_editable and workflow.may_edit(request.user, inspection)
    revisions = Inspection.objects.filter(series=inspection.series).order_by("revision")
    listed = inspection.findings.select_related("component__unit")
    by_place = ("component__unit__code", "component__code", "id")
    context = {
        "inspection": inspection,
        "asset": inspection.asset,
        "findings": listed.order_by(*(["-id"] if editing else by_place)),
        "totals": queries.totals_by_defect(inspection),
        "revisions": revisions,
        "editing": editing,
        "reviewing": inspection.status == Status.SUBMITTED and here["approve"],
        "own_work": workflow.is_own_work(request.user, inspection),
        "may_revise": inspection.status == Status.APPROVED
        and here["record"]
        and revisions.last() == inspection,
        "step_form": StepForm(initial={"version": inspection.version}),
        "here": here,
    }
    if editing or inspection.status == Status.SUBMITTED:
        context["closes"] = queries.closed_by(inspection)
    if editing:
        context["form"] = FindingForm(
            inspection=inspection, initial={"unit": request.GET.get("unit")}
        )
    return render(request, "inspections/inspection_detail.html", context | forms)


class InspectionEdit(FormPage):
    form_class = InspectionForm
    title = _("Inspection")

    def get_initial(self) -> dict[str, Any]:
        if "pk" in self.kwargs:
            return {}
        asset = self.request.GET.get("asset")
        return {"asset": asset, "date": timezone.localdate(), "kind": InspectionKind.ROUTINE}

    def get_form_kwargs(self) -> dict[str, Any]:
        pk = self.kwargs.get("pk")
        inspection = _editable(self.request, pk) if pk else None
        require_somewhere(self.request.user, Action.RECORD)
        assets = Asset.objects.visible_to(self.request.user, Action.RECORD)
        return super().get_form_kwargs() | {"instance": inspection, "assets": assets}

    def save(self, form: InspectionForm) -> Inspection:
        return workflow.save_draft(self.request.user, form.record())


def add_finding(request: HttpRequest, pk: int) -> HttpResponse:
    inspection = _editable(request, pk)
    if request.method != "POST":  # after a new sign-in, or a change of language
        return redirect(inspection)
    form = FindingForm(request.POST, inspection=inspection)
    if form.is_valid():
        try:
            facts = form.facts() | {"reference": form.reference()}
            finding = findings.add_finding(request.user, inspection, facts)
        except ValidationError as error:
            show_refusal(form, error)
        else:
            messages.success(request, _("Added: %(code)s.") % {"code": finding.component})
            query = urlencode({"unit": facts["unit"]})
            return redirect(f"{inspection.get_absolute_url()}?{query}")
    return _inspection_page(request, inspection, form=form)


class FindingEdit(FormPage):
    form_class = FindingForm
    template_name = "inspections/finding_edit.html"

    @cached_property
    def finding(self) -> Finding:
        finding = visible_or_404(self.request, FINDINGS, self.kwargs["pk"])
        _editable(self.request, finding.inspection_id)
        return finding

    def get_form_kwargs(self) -> dict[str, Any]:
        initial = FindingForm.initial_of(self.finding) | findings.facts_of(self.finding)
        return super().get_form_kwargs() | {
            "inspection": self.finding.inspection,
            "initial": initial,
        }

    def save(self, form: FindingForm) -> Inspection:
        self.finding.version = form.cleaned_data["version"] or self.finding.version
        return findings.change_finding(self.request.user, self.finding, form.facts()).inspection


@require_POST
def remove_finding(request: HttpRequest, pk: int) -> HttpResponse:
    finding = visible_or_404(request, FINDINGS, pk)
    try:
        findings.remove_finding(request.user, finding)
        messages.success(request, _("The finding is removed."))
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))
    return redirect(finding.inspection)


AFTER_STEP = {
    "submit": _("Submitted for approval."),
    "approve": _("Approved. The ratings and the repair list are up to date."),
    "return": _("Returned to the inspector."),
    "revise": _("This is a draft copy. The approved one counts until this one is approved."),
    "discard": _("The draft is deleted."),
}


def step(request: HttpRequest, pk: int, name: str) -> HttpResponse:
    inspection = visible_or_404(request, queries.INSPECTIONS, pk)
    if request.method != "POST":
        return redirect(inspection)
    form = StepForm(request.POST)
    if form.is_valid():
        inspection.version = form.cleaned_data["version"]
        try:
            result = workflow.STEPS[name](request.user, inspection, form.cleaned_data["comment"])
        except ValidationError as error:
            messages.error(request, " ".join(error.messages))
        else:
            messages.success(request, AFTER_STEP[name])
            return redirect(result or inspection.asset)
    inspection.refresh_from_db()
    typed = {"version": inspection.version, "comment": request.POST.get("comment")}
    return _inspection_page(request, inspection, step_form=StepForm(initial=typed))


def _editable(request: HttpRequest, pk: int) -> Inspection:
    inspection = visible_or_404(request, queries.INSPECTIONS, pk)
    workflow.require_author(request.user, inspection)
    return inspection
