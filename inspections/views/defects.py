"""Defects through time."""

from functools import cached_property
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _

from core.access import Action, require
from core.views.base import FormPage, LongList, allowed_here, visible_or_404
from inspections import queries
from inspections.choices import DefectStatus
from inspections.filters import DefectHistoryFilters
from inspections.forms import (
    JudgementForm,
)
from inspections.models import Defect, Inspection
from inspections.services import findings
from ratings.schemes import deru


class DefectList(LongList):
    queryset = queries.defects_worst_first()
    filterset_class = DefectHistoryFilters

    def chosen_filters(self) -> Any:
        return {"status": DefectStatus.OPEN} | self.request.GET.dict()


def defect_detail(request: HttpRequest, pk: int) -> HttpResponse:
    defect = visible_or_404(request, queries.DEFECTS, pk)
    sightings = defect.findings.select_related("inspection", "component__unit")
    context = {
        "defect": defect,
        "asset": defect.asset,
        "findings": sightings.prefetch_related("photos").order_by("-inspection__date"),
        "here": allowed_here(request, defect.asset.site_id),
    }
    return render(request, "inspections/defect_detail.html", context)


class Judgement(FormPage):
    form_class = JudgementForm
    title = _("Judge R and U")

    @cached_property
    def defect(self) -> Defect:
        defect = visible_or_404(self.request, queries.DEFECTS, self.kwargs["pk"])
        require(self.request.user, Action.APPROVE, defect.asset.site_id)
        return defect

    def get_initial(self) -> dict[str, Any]:
        self.extra_context = {"parent": self.defect}
        finding = self.defect.latest
        return deru.digits_of(finding.grade) if finding.graded.doubt else {}

    def save(self, form: JudgementForm) -> Inspection:
        return findings.judge(self.request.user, self.defect, **form.cleaned_data)

    def done_message(self) -> str:
        return str(_("Your judgement is in this revision, and counts once it is approved."))
