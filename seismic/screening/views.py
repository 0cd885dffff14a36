from functools import cached_property
from typing import Any, ClassVar

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from core.access import Action, require_somewhere
from core.errors import Conflict
from core.models import Job, Site
from core.paging import page_of
from core.views.base import FormPage, allowed_here, visible_or_404
from seismic.screening import forms, queries, services, wording
from seismic.screening.choices import TriageGroup
from seismic.screening.filters import RankingFilters
from seismic.screening.models import Evaluation, ScreeningFacts, VibrationUnit
from seismic.screening.ranking import Ranking
from seismic.screening.workings import Workings


def ranking(request: HttpRequest) -> HttpResponse:
    sites = Site.objects.visible_to(request.user)
    filters = RankingFilters(request.GET, queries.BRIDGES.none(), request=request)
    ranked: Any = queries.ranking(sites, request.GET) if filters.is_valid() else Ranking([])
    latest = queries.RUNS.visible_to(request.user).first()
    context = {
        "filters": filters.page_form(),
        "page_obj": page_of(request, ranked),
        "current": ranked.current,
        "stale": queries.with_bridges(ranked.current.stale),
        "never_run": queries.with_bridges(ranked.current.never_run),
        "tally": ranked.tally(),
        "groups": TriageGroup.labels,
        "job": latest if latest and latest.status != Job.Status.DONE else None,
        "notes": (wording.UNKNOWNS, wording.PROVISIONAL),
    }
    return render(request, "screening/ranking.html", context)


@require_POST
def start(request: HttpRequest) -> HttpResponse:
    require_somewhere(request.user, Action.ASSESS)
    try:
        services.start(request.user)
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))
    return redirect("screening:ranking")


def run(request: HttpRequest, pk: int) -> HttpResponse:
    return render(request, "screening/run.html", {"job": visible_or_404(request, queries.RUNS, pk)})


def bridge(request: HttpRequest, pk: int) -> HttpResponse:
    asset = visible_or_404(request, queries.BRIDGES, pk)
    workings = Workings(asset)
    context = {
        "asset": asset,
        "workings": workings,
        "row": workings.summary,
        "units": workings.units(),
        "may_enter": allowed_here(request, asset.site_id)["assess"] and not asset.retired_on,
        "unknowns": wording.UNKNOWNS,
    }
    return render(request, "screening/bridge.html", context)


class EntryPage(FormPage):
    """Of the record `pk`, or of a new one for the bridge `pk`."""

    template_name = "screening/entry_form.html"
    model: ClassVar[Any]
    of_bridge = False

    @cached_property
    def record(self) -> Any:
        rows = queries.BRIDGES if self.of_bridge else self.model.objects
        found = visible_or_404(self.request, rows, self.kwargs["pk"], Action.ASSESS)
        return self.record_for(found) if self.of_bridge else found

    def record_for(self, asset: Any) -> Any:
        return self.model(asset=asset)

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"instance": self.record}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(asset=self.record.asset, **kwargs)

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if "delete" not in request.POST or not self.record.pk:
            return super().post(request, *args, **kwargs)
        seen = request.POST.get("seen_version", "")
        self.record.version = int(seen) if seen.isdecimal() else self.record.version
        try:
            services.delete(request.user, self.record)
            messages.success(request, _("Deleted."))
        except Conflict as error:
            messages.error(request, error.message)
        return redirect(self.record)

    def save(self, form: Any) -> Any:
        return services.save(self.request.user, form.record())


class VibrationUnitPage(EntryPage):
    model, form_class, title = VibrationUnit, forms.VibrationUnitForm, _("Vibration unit")
    introduction = _(
        "A blank is taken from the register and the inspections, or else is unknown. Where an "
        "inspection found worse cracks, scour or restrainers, the worse counts."
    )

    def get_initial(self) -> dict[str, Any]:
        if self.record.pk:
            return {}
        taken = set(self.record.asset.vibration_units.values_list("code", flat=True))
        code = next(f"U{n}" for n in range(1, len(taken) + 2) if f"U{n}" not in taken)
        spans = {name: self.request.GET.get(name) for name in ("first_span", "last_span")}
        return {"code": code, **spans}


class ScreeningFactsPage(EntryPage):
    model, form_class, title = ScreeningFacts, forms.ScreeningFactsForm, _("Screening facts")

    def record_for(self, asset: Any) -> ScreeningFacts:
        """One address serves before and after the first save, so the version tells them apart."""
        stored = ScreeningFacts.objects.filter(asset=asset).first()
        return stored or ScreeningFacts(asset=asset, version=0)

    def save(self, form: Any) -> Any:
        if (form.cleaned_data["seen_version"] == 0) != (self.record.pk is None):
            raise Conflict
        form.instance.version = form.instance.version or 1
        return super().save(form)


class EvaluationPage(EntryPage):
    model, form_class, title = Evaluation, forms.EvaluationForm, _("Detailed evaluation")
    introduction = _(
        "One result for each mode of damage and place. A later date supersedes an earlier one."
    )
