from collections.abc import Sequence
from typing import TypeVar

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from core import changes, jobs
from core.access import Action, Actor, require
from core.errors import Conflict
from core.models import Job, Site
from seismic import staleness, standing
from seismic.screening.models import OfBridge

SCREENING = "screening"
_Record = TypeVar("_Record", bound=OfBridge)


@transaction.atomic
def start(actor: Actor, sites: Sequence[Site] = ()) -> Job:
    """Queue a screening, or return the one that is under way for just these sites.

    With no sites named, it covers all that the actor may assess.
    """
    sites = sites or list(Site.objects.visible_to(actor, Action.ASSESS))
    for site in sites:
        require(actor, Action.ASSESS, site.pk)
    for job in Job.objects.filter(kind=SCREENING, finished_at=None).prefetch_related("sites"):
        if sites and {*job.sites.all()} == {*sites}:
            return job
    job = standing.create_job(actor, SCREENING, sites)
    jobs.send(job)
    return job


@transaction.atomic
def save(actor: Actor, record: _Record) -> _Record:
    """A vibration unit, a bridge's screening facts, or the result of an evaluation."""
    require(actor, Action.ASSESS, record.owning_site_id)
    record.asset = changes.lock(record.asset)  # its spans must not change meanwhile
    if record.pk and changes.lock(record).asset != record.asset:
        raise ValidationError({"asset": _("This record cannot move to another bridge.")})
    version = record.version if record.pk else None
    changes.save(actor, record)
    if record.version != version:
        staleness.touch([record.asset.pk])
    return record


@transaction.atomic
def save_loaded(
    actor: Actor, records: Sequence[tuple[_Record, changes.Snapshot | None]], source: str
) -> None:
    """`save` for the checked rows of a file, each paired with what it was before."""
    for site_id in {record.owning_site_id for record, _was in records}:
        require(actor, Action.ASSESS, site_id)
    changes.save_all(actor, records, source=source)
    staleness.touch(record.asset.pk for record, _was in records)


@transaction.atomic
def delete(actor: Actor, record: OfBridge) -> None:
    """Its `version` must be the one that is stored. The change log keeps what it said."""
    require(actor, Action.ASSESS, record.owning_site_id)
    if changes.lock(record).version != record.version:
        raise Conflict
    changes.delete(actor, record)
    staleness.touch([record.asset.pk])
