"""Stores what a device sends, and then decides what becomes of it. Both are safe to repeat."""

import hashlib
import json
import logging
from dataclasses import asdict
from datetime import datetime, timedelta

from django.db import InterfaceError, OperationalError, transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from assets.models import Asset
from core import parameters
from core.access import OPERATOR, Action, Actor, granted_sites, may, require_somewhere, user_of
from inspections.field import emergencies
from inspections.field.documents import EnvelopeSerializer
from inspections.field.models import Arrival, FieldSurvey
from inspections.field.reading import Problem, read
from inspections.field.services import applying

logger = logging.getLogger(__name__)
Status = Arrival.Status


def receive(actor: Actor, body: bytes, device_time: datetime | None = None) -> Arrival:
    require_somewhere(actor, Action.RECORD)
    return process(_store(actor, body, device_time))


def process(arrival: Arrival) -> Arrival:
    """A held one is tried again: the office may have mended the register in the meantime."""
    try:
        with transaction.atomic(), parameters.pinned():
            arrival = applying.hold(arrival)
            if arrival.status in (Status.STORED, Status.HELD):
                _decide(arrival)
    except (OperationalError, InterfaceError):
        raise  # the database is busy or gone; the device or the sweep will try again
    except Exception:
        logger.exception("Arrival %s could not be applied", arrival.pk)
        cause = _("An unexpected error stopped it. It is kept. The server's log has the details.")
        waiting = Arrival.objects.filter(pk=arrival.pk, status__in=[Status.STORED, Status.HELD])
        waiting.update(status=Status.HELD, problems=[asdict(Problem("", cause))])
        arrival.refresh_from_db()
    return arrival


def process_waiting() -> None:
    """Finish with those whose server stopped between storing and applying them."""
    long_ago = timezone.now() - timedelta(minutes=1)
    for arrival in Arrival.objects.filter(status=Status.STORED, arrived_at__lt=long_ago):
        process(arrival)


def _store(actor: Actor, body: bytes, device_time: datetime | None) -> Arrival:
    try:  # spacing and the order of keys are no difference
        text = json.dumps(json.loads(body), sort_keys=True, separators=(",", ":"))
    except (ValueError, RecursionError):
        text = body.decode(errors="backslashreplace").replace("\0", "\\x00")
    new = Arrival(body=text, sent_by=user_of(actor), arrived_at=timezone.now())
    new.digest = hashlib.sha256(text.encode()).hexdigest()
    if device_time:
        new.clock_error_s = (new.arrived_at - device_time).total_seconds()
    envelope = EnvelopeSerializer(data=new.document)
    with transaction.atomic():
        if envelope.is_valid():
            _address(actor, new, **envelope.validated_data)
        else:  # for the sender's own managers to see
            new.site_id = min(granted_sites(actor, Action.RECORD), default=None)
        Arrival.objects.bulk_create([new], ignore_conflicts=True)
        return Arrival.objects.get(digest=new.digest, sent_by=new.sent_by)


def _address(
    actor: Actor, arrival: Arrival, *, id: str, edition: int, finished: bool, asset_id: int
) -> None:
    arrival.edition, arrival.finished = edition, finished
    # With no asset that the sender can see, it is left to the administrators.
    arrival.asset = Asset.objects.visible_to(actor).filter(pk=asset_id).first()
    arrival.site_id = arrival.asset.site_id if arrival.asset else None
    arrival.survey = FieldSurvey.objects.get_or_create(pk=id)[0]
    FieldSurvey.objects.filter(pk=id, site=None).update(site=arrival.site_id)


def _decide(arrival: Arrival) -> None:
    survey, status, problems = arrival.survey, Status.HELD, []
    if survey is None:
        problems = [Problem("", _("This is not a survey that can be read. It is kept as it came."))]
        envelope = EnvelopeSerializer(data=arrival.document)
        if arrival.document and not envelope.is_valid():
            problems += [Problem(name, " ".join(why)) for name, why in envelope.errors.items()]
    elif arrival.asset is None:
        problems = [Problem("asset_id", _("The sender has no role that records on this asset."))]
    elif survey.applied and survey.applied.digest == arrival.digest:
        status = Status.APPLIED  # it came by file, and now from the tablet; or the other way
    elif _later(arrival).exists():
        status = Status.OUTDATED
    elif not arrival.finished:
        status = Status.KEPT
    elif not (problems := _apply(arrival)):
        status = Status.APPLIED
    arrival.status, arrival.problems = status, [asdict(each) for each in problems]
    arrival.save(update_fields=["status", "problems"])
    if status in (Status.KEPT, Status.APPLIED, Status.HELD):
        applying.retire_earlier(arrival)


def _later(arrival: Arrival) -> QuerySet[Arrival]:
    later = Arrival.objects.filter(survey=arrival.survey, edition__gt=arrival.edition)
    later = later.filter(asset=arrival.asset).exclude(status=Status.STORED)
    return later.filter(finished=True) if arrival.finished else later


def _apply(arrival: Arrival) -> list[Problem]:
    sender: Actor = arrival.sent_by or OPERATOR
    if arrival.asset is None or not may(sender, Action.RECORD, arrival.site_id):
        return [Problem("asset_id", _("The sender has no role that records on this asset."))]
    reading = read(arrival, arrival.asset, arrival.document)
    problems = reading.problems + reading.doubts + applying.obstacles(arrival, reading)
    author = reading.inspection.recorded_by if reading.inspection else None
    if author not in (None, arrival.sent_by) and not may(sender, Action.APPROVE, arrival.site_id):
        cause = _("%(author)s recorded it, but %(sender)s sent it.")
        problems.append(Problem("sender", cause % {"author": author, "sender": arrival.sent_by}))
    if problems:
        emergencies.report(sender, arrival)
    else:
        applying.apply(sender, arrival, reading)
    return problems
