from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _

from core.access import Action
from core.views.base import FormPage, visible_or_404
from inspections.models import Inspection
from inspections.services import workflow
from seismic.sizing import queries, services
from seismic.sizing.calculators import CALCULATORS
from seismic.sizing.forms import MovementsForm


def quick_checks(request: HttpRequest) -> HttpResponse:
    """One calculator at a time, with its figures in the address, so that it can be passed on."""
    chosen = request.GET.get("check", "")
    chosen = chosen if chosen in CALCULATORS else next(iter(CALCULATORS))
    calculator = CALCULATORS[chosen]
    form = calculator(request.GET if request.GET.keys() & calculator.base_fields else None)
    context = {
        "checks": [(key, each.title) for key, each in CALCULATORS.items()],
        "chosen": chosen,
        "form": form,
        "answer": form.answer if form.is_valid() else None,
    }
    return render(request, "sizing/quick_checks.html", context)


class MovementsEdit(FormPage):
    form_class = MovementsForm
    template_name = "sizing/movements_form.html"
    title = _("Movement after an earthquake")

    def get_form_kwargs(self) -> dict[str, Any]:
        request, pk = self.request, self.kwargs["pk"]
        inspection = visible_or_404(request, queries.INSPECTIONS, pk, Action.RECORD)
        workflow.require_author(request.user, inspection)
        self.extra_context = {
            "parent": inspection,
            "is_open": services.may_record(request.user, inspection),
        }
        return super().get_form_kwargs() | {"inspection": inspection}

    def save(self, form: MovementsForm) -> Inspection:
        depth, version = form.cleaned_data["water_depth_m"], form.cleaned_data["seen_version"]
        services.record_movements(
            self.request.user, form.inspection, form.movements, depth, version
        )
        return form.inspection
