"""Taking in reports: each finds its event at each site, and what it changes is assessed."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta

from django.db import transaction
from django.utils import timezone

from core import changes
from core.access import Action, Actor, require, user_of
from core.models import Job, Site
from seismic.events import matching
from seismic.events.choices import Purpose
from seismic.events.models import Event, Receipt, Report, Response, Source
from seismic.events.parameters import GROUP
from seismic.events.reading import Reading
from seismic.events.services import responses

_CLOCKS_DIFFER = timedelta(hours=1)  # a time further ahead than this is a slip


@dataclass(frozen=True)
class Known:
    """A site's response to a report's earthquake, and all that has come for it."""

    response: Response
    receipts: list[Receipt]

    @property
    def reports(self) -> list[Report]:
        return [each.report for each in self.receipts]

    def receipt_of(self, report: Report) -> Receipt | None:
        return next((r for r in self.receipts if r.report.fingerprint == report.fingerprint), None)

    def has_newer_than(self, report: Report) -> bool:
        return any(matching.is_older(report, each) for each in self.reports)


def receive(
    actor: Actor, reading: Reading, sites: Sequence[Site], origin: str, purpose: str = ""
) -> list[Job]:
    """Store reports for these sites. Return the jobs that were queued, in the file's order.

    A report that a site already has changes nothing there, and nor does an older version.
    """
    from seismic import shakemaps  # here, so that other commands do not wait for an XML parser

    for site in sites:
        require(actor, Action.ASSESS, site.pk)
        require(actor, Action.ASSIGN, site.pk)
    if reading.grid:
        reading.reports[0].shakemap = shakemaps.keep(reading.grid)
    with transaction.atomic():
        responses.hold(site.pk for site in sites)
        changed: dict[Event, set[int]] = {}
        for report in reversed(reading.reports):  # the CWA lists the newest first
            for response in _receive(actor, _stored(report), sites, origin, purpose):
                changed.setdefault(response.event, set()).add(response.pk)
        return [_assess(actor, event, sites, changed[event]) for event in reversed(changed)]


def is_drill(report: Report, purpose: str) -> bool:
    return purpose == Purpose.DRILL or not report.is_actual


def is_live(report: Report, purpose: str) -> bool:
    """Whether it may send inspectors out with nobody asked."""
    return _happened_within(report, purpose, timedelta(hours=GROUP.values()["recent_hours"]))


def known_at_each_site(report: Report, purpose: str) -> dict[int, Known]:
    """By the site's id, best fit first. A drill and a real earthquake are never one event."""
    around = (report.origin_time - matching.SAME_NUMBER, report.origin_time + matching.SAME_NUMBER)
    near = Receipt.objects.filter(report__origin_time__range=around)
    receipts = Receipt.objects.filter(
        response__in=near.values("response"), response__event__is_drill=is_drill(report, purpose)
    ).select_related("response__event", "response__site", "response__job", "report")
    by_response = defaultdict(list)
    for receipt in receipts.defer("report__stations"):
        by_response[receipt.response].append(receipt)
    fitting = [
        (misfit, response.pk, known)
        for response, theirs in by_response.items()
        if (misfit := matching.misfit(report, (known := Known(response, theirs)).reports))
        is not None
    ]
    found: dict[int, Known] = {}
    for _misfit, _pk, known in sorted(fitting):
        found.setdefault(known.response.site_id, known)
    return found


def _receive(
    actor: Actor, report: Report, sites: Sequence[Site], origin: str, purpose: str
) -> list[Response]:
    """Return the responses that need an assessment."""
    known, live = known_at_each_site(report, purpose), is_live(report, purpose)
    changed = []
    if newcomers := [site for site in sites if site.pk not in known]:
        event = _event_to_join(known, newcomers) or Event.objects.create(
            is_drill=is_drill(report, purpose)
        )
        for site in newcomers:
            response = Response(event=event, site=site, name=_name(event, report), report=report)
            response.recordings = matching.newest([report], Source.CWA)
            response.may_assign = live
            changed.append(response)
        changes.save_all(actor, [(each, None) for each in changed], source=origin)
    receipts = [Receipt(response=each) for each in changed]
    for here in (known[site.pk] for site in sites if site.pk in known):
        if _revise(actor, here, report, origin, purpose):
            changed.append(here.response)
        if (receipt := here.receipt_of(report)) is None:
            receipts.append(Receipt(response=here.response))
        elif live and not receipt.was_live:
            Receipt.objects.filter(pk=receipt.pk).update(was_live=True)
    for receipt in receipts:
        receipt.report, receipt.origin, receipt.was_live = report, origin, live
        receipt.received_by = user_of(actor)
    Receipt.objects.bulk_create(receipts)
    return changed


def _revise(actor: Actor, known: Known, report: Report, origin: str, purpose: str) -> bool:
    """Whether the report gives cause to assess the site again."""
    response, live = known.response, is_live(report, purpose)
    reports = known.reports if known.receipt_of(report) else [*known.reports, report]
    before = (response.report_id, response.recordings_id)
    response.report = matching.in_force(reports, response.site_id)
    response.recordings = matching.newest(reports, Source.CWA)
    revised = before != (response.report_id, response.recordings_id)
    # One that was first loaded as a record must not stifle the news of the same earthquake.
    if not (revised or (live and not any(each.was_live for each in known.receipts))):
        return False
    follow_up = timedelta(days=GROUP.values()["follow_up_days"])
    under_way = bool(response.assigned_at) and _happened_within(report, purpose, follow_up)
    response.may_assign = live or under_way or response.is_about_to_assign
    changes.save(actor, response, source=origin)
    return True


def _happened_within(report: Report, purpose: str, period: timedelta) -> bool:
    age = timezone.now() - report.origin_time
    return not purpose and report.is_actual and -_CLOCKS_DIFFER <= age < period


def _event_to_join(known: dict[int, Known], sites: Sequence[Site]) -> Event | None:
    """The event that other sites have for it, so that whoever sees them all sees one."""
    events = dict.fromkeys(each.response.event for each in known.values())
    return next((e for e in events if not e.responses.filter(site__in=sites).exists()), None)


def _stored(report: Report) -> Report:
    facts = changes.snapshot(report)
    return Report.objects.get_or_create(fingerprint=facts.pop("fingerprint"), defaults=facts)[0]


def _name(event: Event, report: Report) -> str:
    """For tablets, in any language. It has no magnitude, which a revision would belie."""
    when = f"{timezone.localtime(report.origin_time):%Y-%m-%d %H:%M:%S}"
    return f"{'[演練 Drill] ' if event.is_drill else ''}{when} {report.place}".strip()


def _assess(actor: Actor, event: Event, sites: Sequence[Site], changed: set[int]) -> Job:
    """With the sites that it leaves unchanged, so that their inspections stay in one order."""
    theirs = list(event.responses.filter(site__in=sites).select_related("site", "job"))
    job = responses.start_job(actor, event, [each.site for each in theirs])
    for response in theirs:
        may_assign = response.may_assign if response.pk in changed else response.is_about_to_assign
        Response.objects.filter(pk=response.pk).update(job=job, may_assign=may_assign)
    return job
