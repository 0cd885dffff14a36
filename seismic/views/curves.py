from functools import cached_property
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from assets.choices import Continuity, Kind
from assets.models import Asset
from core.access import Action
from core.models import Job
from core.views.base import FormPage, allowed_here, visible_or_404
from seismic import queries, services, structure
from seismic.forms import OwnCurvesForm
from seismic.methods.coefficients import PARAMETERS
from seismic.models import OwnCurves
from seismic.views.runs import in_words

_ASSETS = Asset.objects.select_related("site")


def curves(request: HttpRequest, asset: int, pk: int | None = None) -> HttpResponse:
    """As they are today, or as the run `pk` took them."""
    record = visible_or_404(request, _ASSETS, asset)
    context: dict[str, Any] = {"asset": record, "here": allowed_here(request, record.site_id)}
    if pk is None:
        found: Any = structure.today(record)
        context["own"] = OwnCurves.objects.filter(asset=record).first()
    else:
        job = visible_or_404(request, queries.SCENARIOS.filter(status=Job.Status.DONE), pk)
        found = structure.in_run(job, record)
        if found is None:
            return redirect("seismic:curves", asset)
        context |= {"job": job, "earthquake": queries.earthquake_of(job)}
    context |= {
        "structure": found,
        "row": in_words(found.row),
        "states": [
            (before, after, found.row[f"p_{before.name}"])
            for before, after in zip(found.before, found.after, strict=True)
        ],
    }
    return render(request, "seismic/curves.html", context)


class CurvesEdit(FormPage):
    form_class = OwnCurvesForm
    template_name = "seismic/curves_form.html"
    title = _("Own fragility curves")

    @cached_property
    def asset(self) -> Asset:
        asset = visible_or_404(self.request, _ASSETS, self.kwargs["asset"], Action.ASSESS)
        if asset.kind != Kind.BRIDGE:
            raise Http404
        return asset

    def get_form_kwargs(self) -> dict[str, Any]:
        stored = OwnCurves.objects.filter(asset=self.asset).first()
        return super().get_form_kwargs() | {"instance": stored or _from_the_register(self.asset)}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(parent=self.asset, **kwargs)

    def save(self, form: OwnCurvesForm) -> OwnCurves:
        return services.save_curves(self.request.user, form.record())


@require_POST
def remove_curves(request: HttpRequest, asset: int) -> HttpResponse:
    record = visible_or_404(request, _ASSETS, asset, Action.ASSESS)
    for own in OwnCurves.objects.filter(asset=record):
        services.remove_curves(request.user, own)
    return redirect("seismic:curves", asset)


def _from_the_register(bridge: Asset) -> OwnCurves:
    """A form's first values."""
    table = PARAMETERS["haz_taiwan"]
    seismic = bridge.retrofitted or (bridge.design_year or 0) >= table["seismic_code_year"]
    of_type, k3d = table["types"]["5" if bridge.continuity == Continuity.CONTINUOUS else "2"], 1
    if bridge.spans and bridge.spans > 1 and bridge.continuity:
        k3d = round(1 + of_type["a"] / (bridge.spans - of_type["b_S" if seismic else "b_C"]), 4)
    return OwnCurves(
        asset=bridge,
        pier_type=bridge.pier_type,
        height_m=bridge.pier_height_m,
        seismic_design=seismic,
        k3d=k3d,
    )
