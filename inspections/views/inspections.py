"""The list of inspections, an inspection's page, and its steps."""

from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from assets.filters import AssetFilters
from assets.models import Asset
from core.access import Action, require_somewhere
from core.views.base import FormPage, ListPage, LongList, allowed_here, visible_or_404
from inspections import queries, results, workings
from inspections.choices import InspectionKind, Status
from inspections.filters import InspectionFilters
from inspections.forms import FindingForm, InspectionForm, StepForm
from inspections.models import Inspection, Result
from inspections.services import workflow


class InspectionList(LongList):
    queryset = queries.INSPECTIONS
    filterset_class = InspectionFilters

    def records(self) -> Any:
        return queries.with_counts_for_page(queries.INSPECTIONS)


def inspection_detail(request: HttpRequest, pk: int) -> HttpResponse:
    return inspection_page(request, visible_or_404(request, queries.INSPECTIONS, pk))


def inspection_page(request: HttpRequest, inspection: Inspection, **forms: Any) -> HttpResponse:
    here = allowed_here(request, inspection.asset.site_id)
    editing = inspection.is_editable and workflow.may_edit(request.user, inspection)
    revisions = Inspection.objects.filter(series=inspection.series).order_by("revision")
    listed = inspection.findings.select_related("component__unit").prefetch_related("photos")
    result = results.result_of(inspection)
    by_place = ("component__unit__code", "component__code", "id")
    findings, unseen = list(listed.order_by(*(["-id"] if editing else by_place))), []
    if not editing:  # a tablet lists every component of a unit that was not visited
        unseen = [each for each in findings if each.is_merely_unseen]
        findings = [each for each in findings if not each.is_merely_unseen]
    context = {
        "inspection": inspection,
        "asset": inspection.asset,
        "findings": findings,
        "unseen": unseen,
        "revised": Result.objects.filter(
            inspection__in=revisions.filter(revision__lt=inspection.revision)
        ).last(),
        "totals": queries.totals_by_defect(inspection),
        "revisions": revisions,
        "result": result,
        "cautions": results.cautions(result.warnings),
        "workings": workings.of_result(result),
        "photos": inspection.photos.filter(finding=None),
        "may_add_photos": (inspection.is_editable or inspection.status == Status.SUBMITTED)
        and workflow.may_edit(request.user, inspection),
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
        context["closed_later"] = queries.closed_later(inspection)
        context["lowered_later"] = queries.lowered_later(inspection)
        context["waiting_before"] = queries.waiting_before(inspection)
    if editing:
        context["form"] = FindingForm(
            inspection=inspection, initial={"unit": request.GET.get("unit")}
        )
    return render(request, "inspections/inspection_detail.html", context | forms)


class AssetChoice(ListPage):
    """The first step of a new inspection: a register is too long for a drop-down list."""

    filterset_class = AssetFilters
    template_name = "inspections/asset_choice.html"

    def rows(self) -> Any:
        require_somewhere(self.request.user, Action.RECORD)
        assets = Asset.objects.in_service().visible_to(self.request.user, Action.RECORD)
        return assets.select_related("site")


def new_inspection(request: HttpRequest) -> Any:
    chosen = request.GET.get("asset") or request.POST.get("asset", "")
    if chosen.isascii() and chosen.isdigit():
        return InspectionEdit.as_view()(request, asset=int(chosen))
    return AssetChoice.as_view()(request)


class InspectionEdit(FormPage):
    form_class = InspectionForm
    title = _("Inspection")

    def get_form_kwargs(self) -> dict[str, Any]:
        if "pk" in self.kwargs:
            inspection = editable(self.request, self.kwargs["pk"])
            return super().get_form_kwargs() | {"instance": inspection, "asset": inspection.asset}
        asset = visible_or_404(self.request, Asset.objects, self.kwargs["asset"], Action.RECORD)
        initial = {"date": timezone.localdate(), "kind": InspectionKind.ROUTINE}
        initial["scheme"] = queries.last_scheme(asset)
        self.extra_context = {"parent": asset}
        return super().get_form_kwargs() | {"asset": asset, "initial": initial}

    def save(self, form: InspectionForm) -> Inspection:
        return workflow.save_draft(self.request.user, form.record())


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
    return inspection_page(request, inspection, step_form=StepForm(initial=typed))


def editable(request: HttpRequest, pk: int) -> Inspection:
    inspection = visible_or_404(request, queries.INSPECTIONS, pk)
    workflow.require_author(request.user, inspection)
    return inspection
