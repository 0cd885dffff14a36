from functools import cached_property
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from core.access import Action, may, may_somewhere
from core.models import Job, Site
from core.paging import page_of
from core.views.base import FormPage, ListPage, visible_or_404
from seismic import tables as scenario
from seismic.events import feeds, markers, queries, tables
from seismic.events.choices import Grounds, Outcome
from seismic.events.filters import EventFilters
from seismic.events.forms import RankedFilters, ThresholdForm, band_labels
from seismic.events.models import Event, Response, Threshold
from seismic.events.ranked import Ranked
from seismic.events.services import responses


class EventList(ListPage):
    filterset_class = EventFilters
    template_name = "events/event_list.html"

    def rows(self) -> Any:
        return queries.newest_first(self.request.user)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        context, user = super().get_context_data(**kwargs), self.request.user
        return context | {
            "events": queries.described(context["object_list"], user),
            "feeds": feeds.statuses() if may_somewhere(user, Action.ASSESS) else [],
        }


def event(request: HttpRequest, pk: int) -> HttpResponse:
    event = _event(request, pk)
    filters, whole = RankedFilters(request.GET, (r.site for r in event.at_sites)), Ranked(event)
    chosen = filters.cleaned_data if filters.is_valid() else {}
    at_site = whole.narrowed(site=chosen.get("site", ""))
    page = page_of(request, whole.narrowed(**chosen))
    managed = [each for each in event.at_sites if may(request.user, Action.ASSIGN, each.site_id)]
    unfinished = {each.job for each in event.at_sites if each.job.status != Job.Status.DONE}
    labels = band_labels()
    context = {
        "event": event,
        "jobs": sorted(unfinished, key=lambda job: job.pk),
        "managed": managed,
        "startable": [each for each in managed if each.state in Response.STARTABLE],
        "may_export": any(may(request.user, Action.EXPORT, r.site_id) for r in event.at_sites),
        "is_ranked": len(whole) > 0,
        "filters": filters,
        "progress": at_site.progress(),
        "bands": [(band, labels[band.number]) for band in at_site.bands()],
        "outcomes": Outcome.labels,
        "page_obj": page,
        "rows": [row | _in_words(row) for row in page],
        "has_stations": any(each.recordings_id for each in event.at_sites),
        "versions": queries.versions(event.at_sites),
        "off_the_map": tables.off_the_map(event.at_sites),
        "limits": tables.LIMITS,
    }
    return render(request, "events/event_detail.html", context)


def map_data(request: HttpRequest, pk: int) -> JsonResponse:
    event, filters = _event(request, pk), RankedFilters(request.GET)
    chosen = filters.cleaned_data if filters.is_valid() else {}
    return JsonResponse(markers.collection(event, Ranked(event).narrowed(**chosen)))


def assess(request: HttpRequest, pk: int, *, assign: bool) -> HttpResponse:
    """At the ticked sites, or else at all the event's sites that the user manages."""
    event = _event(request, pk)
    if request.method != "POST":  # after a new sign-in, or a change of language
        return redirect(event)
    ticked = request.POST.getlist("site")
    sites = [each.site for each in event.at_sites if each.site.code in ticked]
    if "ticked" in request.POST and not sites:
        messages.error(request, _("Tick at least one site."))
    else:
        responses.assess_again(request.user, event, sites, assign=assign)
    return redirect(event)


def job(request: HttpRequest, pk: int) -> HttpResponse:
    """An earthquake's job shows on the earthquake's page."""
    found = visible_or_404(request, Job.objects.filter(kind=responses.JOB), pk)
    return event(request, found.inputs["event"])


class ThresholdEdit(FormPage):
    form_class = ThresholdForm
    template_name = "events/threshold_form.html"
    title = gettext_lazy("Earthquake threshold")

    @cached_property
    def site(self) -> Site:
        return visible_or_404(self.request, Site.objects, self.kwargs["pk"], Action.ASSIGN)

    def get_form_kwargs(self) -> dict[str, Any]:
        threshold = queries.threshold_of(self.site)
        initial = {"seen_version": threshold.version}
        return super().get_form_kwargs() | {"instance": threshold, "initial": initial}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        default_g = Threshold().in_force_g
        return super().get_context_data(parent=self.site, default_g=default_g, **kwargs)

    def save(self, form: ThresholdForm) -> Site:
        pga_g, seen = form.cleaned_data["pga_g"], form.cleaned_data["seen_version"]
        responses.save_threshold(self.request.user, self.site, pga_g, seen)
        return self.site


def _event(request: HttpRequest, pk: int) -> Any:
    return queries.described([visible_or_404(request, Event.objects, pk)], request.user)[0]


def _in_words(row: dict[str, Any]) -> dict[str, Any]:
    return {
        "class_name": scenario.CLASS.in_words(row["class"]),
        "reason": scenario.REASON.in_words(row["reason"]),
        "assumed": scenario.ASSUMED.type.in_words(row["assumed"]),
        "importance": row["importance"] and tables.IMPORTANCE.in_words(row["importance"]),
        # The usual grounds go without saying.
        "why": Grounds(row["grounds"]).label if row["grounds"] not in ("", "predicted") else "",
    }
