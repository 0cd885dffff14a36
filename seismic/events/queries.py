from collections.abc import Iterable, Sequence
from typing import Any

from django.db.models import OuterRef, Subquery

from core.access import Action, Actor
from core.models import Site
from seismic.events.models import Event, Receipt, Response, Threshold

RESPONSES: Any = (
    Response.objects.select_related("site", "job", "report", "ranking__report")
    .defer("ranking__columns", "report__stations", "ranking__report__stations")
    .order_by("site__code")
)


def latest(sites: Iterable[Site]) -> Event | None:
    """The most recent earthquake at these sites, with its `report`, in one query."""
    found: Any = Response.objects.filter(site__in=sites).select_related("event", "report")
    response = found.defer("report__stations").order_by("-report__origin_time", "-report").first()
    if response is None:
        return None
    response.event.report = response.report
    return response.event


def newest_first(actor: Actor) -> Any:
    """By the time that the reports at the actor's own sites give."""
    theirs = Response.objects.visible_to(actor).filter(event=OuterRef("pk")).order_by("-report")
    happened = Subquery(theirs.values("report__origin_time")[:1])
    return Event.objects.alias(origin_time=happened).order_by("-origin_time", "-pk")


def described(events: Iterable[Event], actor: Actor, action: Action = Action.VIEW) -> list[Event]:
    """Give each its `report` and its `at_sites`, as the actor may see them."""
    by_id = {event.pk: event for event in events}
    responses = list(RESPONSES.visible_to(actor, action).filter(event__in=by_id))
    for event in by_id.values():
        event.at_sites = [each for each in responses if each.event_id == event.pk]
        reports = (each.report for each in event.at_sites)
        event.report = max(reports, key=lambda each: each.pk, default=None)
    return list(by_id.values())


def versions(responses: Sequence[Response]) -> list[Receipt]:
    """Each report's first arrival, latest first."""
    receipts = Receipt.objects.filter(response__in=responses).select_related(
        "report", "received_by"
    )
    in_force = {each.report_id for each in responses}
    first: dict[int, Receipt] = {}
    for receipt in receipts.defer("report__stations"):
        receipt.in_force = receipt.report_id in in_force
        first.setdefault(receipt.report_id, receipt)
    return list(reversed(first.values()))


def magnitudes(assignments: Any) -> dict[int, float]:
    """By the assignment's id, from the report in force at its site."""
    theirs = Response.objects.filter(assignments__in=assignments.values("pk")).order_by("pk")
    return dict(theirs.values_list("assignments", "report__magnitude"))


def threshold_of(site: Site) -> Threshold:
    """Unsaved, and of version 0, where the site has set none."""
    return getattr(site, "earthquake_threshold", None) or Threshold(site_id=site.pk, version=0)
