"""What follows an assessment: the inspections in their order, and word to the managers."""

from collections.abc import Mapping, Sequence
from datetime import timedelta

import numpy as np
from django.db import transaction
from django.utils import timezone

from assets.models import Asset
from core import changes
from core.access import OPERATOR
from core.models import Job
from inspections.alerts.models import Alert
from inspections.alerts.services import raise_alerts
from inspections.choices import InspectionKind
from inspections.schedule.choices import Reason
from inspections.schedule.models import Assignment
from inspections.schedule.services import assignments
from seismic import columnar
from seismic.columnar import Columns
from seismic.events import alerts
from seismic.events.found import Fieldwork
from seismic.events.methods import triage
from seismic.events.models import Ranking, Response
from seismic.events.parameters import GROUP
from seismic.events.services import responses


@transaction.atomic
def respond(job: Job, assessed: Sequence[tuple[Ranking, Columns]]) -> None:
    """Store each site's ranking and act on it, unless a later job has taken the site over."""
    current = _held(job)
    assessed = [each for each in assessed if each[0].response_id in current]
    if not assessed:
        return
    theirs = list(current.values())
    attended = Fieldwork(theirs[0].event, theirs).attended
    places = _places([columns for _ranking, columns in assessed], attended)
    for ranking, columns in assessed:
        response = current[ranking.response_id]
        assignments.reorder(OPERATOR, Assignment.objects.filter(responses=response), places)
        wanted = set(columns["asset_id"][columns["grounds"] != ""].tolist()) - attended
        if response.may_assign:
            _act(response, ranking, _assign(response, wanted, places))
            wanted.clear()
        ranking.unassigned, ranking.columns = len(wanted), columnar.pack(columns)
        ranking.save()


@transaction.atomic
def report_failure(job: Job) -> None:
    """Where inspectors might have gone out, silence would pass for "below the threshold"."""
    expectant = [each for each in _held(job).values() if each.may_assign]
    _tell([alerts.not_assessed(each) for each in expectant], once=True)


def _held(job: Job) -> dict[int, Response]:
    responses.hold(job.sites.values_list("pk", flat=True))
    return Response.objects.filter(job=job).select_related("site", "event", "report").in_bulk()


def _places(sites: Sequence[Columns], attended: set[int]) -> dict[int, int]:
    """From 1, by the asset's id. One order for all the sites: an inspector may have several."""
    ids, chance, importance, pga, grounds = (
        np.concatenate([columns[name] for columns in sites])
        for name in ("asset_id", "chance", "importance", "pga", "grounds")
    )
    order = triage.order(chance, importance, pga, ids)
    in_play = (grounds != "") | np.isin(ids, list(attended))
    return {pk: place for place, pk in enumerate(ids[order][in_play[order]].tolist(), start=1)}


def _assign(response: Response, asset_ids: set[int], places: Mapping[int, int]) -> list[Assignment]:
    today = timezone.localdate()
    in_service = Asset.objects.in_service().filter(site=response.site).select_related("site")
    facts = {
        "kind": InspectionKind.SPECIAL,
        "reason": Reason.EARTHQUAKE,
        "event": response.name,
        "counts_from": min(timezone.localdate(response.report.origin_time), today),
        "due_on": today + timedelta(GROUP.values()["due_days"]),
    }
    assets = sorted(in_service.in_bulk(asset_ids).values(), key=lambda each: places[each.pk])
    asked = [Assignment(asset=each, priority=places[each.pk], **facts) for each in assets]
    outcome = assignments.assign(OPERATOR, asked)
    response.assignments.add(*outcome.made, *outcome.existing)
    return outcome.made + outcome.existing


def _act(response: Response, ranking: Ranking, new: Sequence[Assignment]) -> None:
    if new:
        _tell([alerts.assigned(response, ranking, new)])
        response.assigned_at = response.assigned_at or timezone.now()
    elif _is_blind(response, ranking):
        _tell([alerts.unplaced(response)], once=True)
    response.may_assign = False
    changes.save(OPERATOR, response)


def _is_blind(response: Response, ranking: Ranking) -> bool:
    """A strong earthquake, at a site where nothing has a position."""
    strong = response.report.magnitude >= GROUP.values()["unplaced_from_magnitude"]
    placed = Asset.objects.in_service().filter(site=response.site).exclude(lon=None)
    return strong and ranking.assets > 0 and not placed.exists()


def _tell(news: Sequence[Alert], *, once: bool = False) -> None:
    def is_told(alert: Alert) -> bool:
        return Alert.objects.filter(
            site=alert.site, page=alert.page, details=alert.details
        ).exists()

    raise_alerts(OPERATOR, [each for each in news if not (once and is_told(each))])
