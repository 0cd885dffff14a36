"""The office's side: all that tablets have sent, and what a manager must settle."""

from functools import cached_property
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from core.access import Action, require, require_somewhere
from core.views.base import FormPage, ListPage, allowed_here, visible_or_404
from inspections.field.filters import ArrivalFilters
from inspections.field.forms import ParcelForm, SetAsideForm, SettleForm
from inspections.field.models import Arrival
from inspections.field.services import parcels, settling
from inspections.models import Inspection

ARRIVALS = Arrival.objects.select_related("asset__site", "sent_by", "survey")


class ArrivalList(ListPage):
    queryset = ARRIVALS
    filterset_class = ArrivalFilters


class ArrivalPage(FormPage):
    @cached_property
    def arrival(self) -> Arrival:
        return visible_or_404(self.request, ARRIVALS, self.kwargs["pk"])


class Settle(ArrivalPage):
    form_class = SettleForm
    template_name = "field/arrival_detail.html"

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        require(request.user, Action.APPROVE, self.arrival.site_id)
        if self.arrival.status not in settling.OPEN:  # a double click, or another manager
            return redirect(self.arrival)
        return super().post(request, *args, **kwargs)

    def get_form_kwargs(self) -> dict[str, Any]:
        case = settling.case_of(self.request.user, self.arrival)
        return super().get_form_kwargs() | {"arrival": self.arrival, "case": case}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        arrival, survey = self.arrival, self.arrival.survey
        is_open = arrival.status in settling.OPEN
        return super().get_context_data(
            arrival=arrival,
            is_open=is_open,
            may_settle=is_open and allowed_here(self.request, arrival.site_id)["approve"],
            inspection=survey and survey.revisions().visible_to(self.request.user).last(),  # type: ignore[attr-defined]
            photos=survey.photos.visible_to(self.request.user) if survey else (),
            **kwargs,
        )

    def save(self, form: SettleForm) -> Inspection:
        return settling.settle(self.request.user, self.arrival, form.decision())

    def done_message(self) -> str:
        return str(_("Submitted for approval."))


class SetAside(ArrivalPage):
    form_class = SetAsideForm
    title = _("Set the survey aside")

    def get_initial(self) -> dict[str, Any]:
        require(self.request.user, Action.APPROVE, self.arrival.site_id)
        self.extra_context = {"parent": self.arrival}
        return {}

    def save(self, form: SetAsideForm) -> Arrival:
        return settling.set_aside(self.request.user, self.arrival, form.cleaned_data["reason"])


class LoadParcel(FormPage):
    form_class = ParcelForm
    title = _("Load a tablet's file")

    def get_initial(self) -> dict[str, Any]:
        require_somewhere(self.request.user, Action.RECORD)
        return {}

    def save(self, form: ParcelForm) -> str:
        self.found = parcels.unpack(self.request.user, form.cleaned_data["file"])
        for problem in self.found.problems:
            messages.error(self.request, problem)
        return reverse("field:arrivals")

    def done_message(self) -> str:
        counts = {"surveys": len(self.found.arrivals), "photos": self.found.photos}
        return _("Stored: surveys %(surveys)d, photos %(photos)d.") % counts
