from collections.abc import Callable
from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from assets.choices import Kind
from assets.models import Asset
from core.access import Action, Actor, require_somewhere
from core.figures import figure
from core.views.base import FormPage, ListPage, allowed_here, visible_or_404
from seismic.ground import layers, plots, queries, results, services
from seismic.ground.bridges import Evidence
from seismic.ground.choices import GROUNDS, SOILS
from seismic.ground.filters import BoreholeFilters, RecordFilters
from seismic.ground.forms import BoreholeForm, DescriptionForm, ShakingForm, SlidingForm
from seismic.ground.models import Borehole, Record
from seismic.ground.parameters import firm_above_m_s


class BoreholeList(ListPage):
    queryset = queries.BOREHOLES
    filterset_class = BoreholeFilters

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        context = super().get_context_data(**kwargs)
        for borehole in context["object_list"]:
            found = borehole.classification = queries.classification_of(borehole)
            borehole.ground = found and GROUNDS[found.site_class]
        return context


def borehole_detail(request: HttpRequest, pk: int) -> HttpResponse:
    borehole = visible_or_404(request, queries.BOREHOLES, pk)
    form, asset = ShakingForm(request.GET), borehole.asset
    names = [name for name in layers.FIELDS if any(name in each for each in borehole.layers)]
    context = {
        "borehole": borehole,
        "asset": asset,
        "columns": [layers.FIELDS[name].label for name in names],
        "rows": [[_shown(each.get(name)) for name in names] for each in borehole.layers],
        "here": allowed_here(request, borehole.site_id),
    }
    if form.is_valid():
        ground = results.Ground(borehole, **form.cleaned_data)
        form = ShakingForm(initial={"pga": ground.pga, "magnitude": ground.magnitude})
        context |= {
            "ground": ground,
            "plot": plots.safety_factors(ground.assessment),
            "firm_above_m_s": firm_above_m_s(),
        }
    if asset and asset.kind == Kind.BRIDGE:
        context["evidence"] = Evidence(asset, list(asset.boreholes.all()))
    return render(request, "ground/borehole_detail.html", context | {"form": form})


def _shown(value: Any) -> Any:
    return SOILS[value] if isinstance(value, str) else figure(value)


class BoreholeEdit(FormPage):
    """The borehole `pk`, or a new one. `?asset=` gives a new one's asset by its id."""

    form_class = BoreholeForm
    template_name = "ground/borehole_form.html"
    title = _("Borehole")

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"instance": self._record(), "actor": self.request.user}

    def _record(self) -> Borehole:
        action, wanted = Action.EDIT_REGISTER, self.request.GET.get("asset", "")
        if "pk" in self.kwargs:
            return visible_or_404(self.request, queries.BOREHOLES, self.kwargs["pk"], action)
        require_somewhere(self.request.user, action)
        if wanted.isdecimal():
            asset = visible_or_404(self.request, Asset.objects, int(wanted[:18]), action)
            return Borehole(site=asset.site, asset=asset)
        return Borehole()

    def save(self, form: BoreholeForm) -> Borehole:
        return services.save_borehole(self.request.user, form.record())


@require_POST
def delete_borehole(request: HttpRequest, pk: int) -> HttpResponse:
    borehole = visible_or_404(request, queries.BOREHOLES, pk, Action.EDIT_REGISTER)
    done = _("The borehole is deleted. The change log keeps its layers.")
    deleted = _act(request, services.delete_borehole, borehole, done)
    return redirect("ground:boreholes" if deleted else borehole)


@require_POST
def adopt(request: HttpRequest, pk: int) -> HttpResponse:
    bridge = visible_or_404(request, Asset.objects, pk, Action.EDIT_REGISTER)
    _act(request, services.adopt, bridge, _("The register now follows the boreholes."))
    return redirect(bridge)


class RecordList(ListPage):
    queryset = queries.RECORDS
    filterset_class = RecordFilters


def record_detail(request: HttpRequest, pk: int) -> HttpResponse:
    record = visible_or_404(request, queries.RECORDS, pk)
    form = SlidingForm(request.GET)
    given = (
        {name: value for name, value in form.cleaned_data.items() if value}
        if form.is_valid()
        else {}
    )
    response = results.Response(queries.accelerogram_of(record), **given)
    context = {
        "record": record,
        "form": form,
        "response": response,
        "acceleration": plots.acceleration(response),
        "spectrum": plots.spectrum(response),
        "sliding": plots.sliding(response),
        "here": allowed_here(request, record.site_id),
    }
    return render(request, "ground/record_detail.html", context)


class RecordEdit(FormPage):
    form_class = DescriptionForm
    title = _("Earthquake record")

    def get_form_kwargs(self) -> dict[str, Any]:
        record = visible_or_404(self.request, queries.RECORDS, self.kwargs["pk"], Action.ASSESS)
        return super().get_form_kwargs() | {"instance": record}

    def save(self, form: DescriptionForm) -> Record:
        return services.describe_record(self.request.user, form.record())


@require_POST
def delete_record(request: HttpRequest, pk: int) -> HttpResponse:
    record = visible_or_404(request, queries.RECORDS, pk, Action.ASSESS)
    deleted = _act(request, services.delete_record, record, _("The earthquake record is deleted."))
    return redirect("ground:records" if deleted else record)


def _act(request: HttpRequest, service: Callable[[Actor, Any], None], on: Any, done: Any) -> bool:
    """Call a service on the version of a record that the user saw, and tell them how it went."""
    seen = request.POST.get("version", "")
    on.version = int(seen[:18]) if seen.isdecimal() else 0
    try:
        service(request.user, on)
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))
        return False
    messages.success(request, done)
    return True
