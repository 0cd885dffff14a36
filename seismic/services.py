from collections.abc import Sequence
from dataclasses import asdict

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from assets.models import Asset
from core import changes, jobs
from core.access import Action, Actor, require
from core.errors import Conflict
from core.models import Job, Site
from seismic import staleness, standing
from seismic.choices import ANNUAL, SCENARIO
from seismic.earthquakes import Earthquake
from seismic.models import OwnCurves, SiteHazard


@transaction.atomic
def start_scenario(actor: Actor, earthquake: Earthquake, sites: Sequence[Site] = ()) -> Job:
    """Queue a scenario for a worker. With no sites named, it covers all that the actor may."""
    job = standing.create_job(actor, SCENARIO, sites, asdict(earthquake))
    jobs.send(job)
    return job


def run_scenario(actor: Actor, earthquake: Earthquake, sites: Sequence[Site] = ()) -> Job:
    """The same job, done in this process."""
    return _run(standing.create_job(actor, SCENARIO, sites, asdict(earthquake)))


@transaction.atomic
def start_annual(actor: Actor, sites: Sequence[Site] = ()) -> Job:
    job = standing.create_job(actor, ANNUAL, sites)
    jobs.send(job)
    return job


def run_annual(actor: Actor, sites: Sequence[Site] = ()) -> Job:
    return _run(standing.create_job(actor, ANNUAL, sites))


@transaction.atomic
def save_curves(actor: Actor, curves: OwnCurves) -> OwnCurves:
    require(actor, Action.ASSESS, curves.asset.site_id)
    changes.lock(curves.asset)
    stored = OwnCurves.objects.filter(asset=curves.asset).values_list("pk", flat=True).first()
    if curves.pk is None and stored:
        raise Conflict
    if curves.pk not in (None, stored):
        raise ValidationError({"asset": _("Curves cannot move to another bridge.")})
    curves.full_clean()
    curves.work_out()
    changes.save(actor, curves)
    staleness.touch([curves.asset_id])
    return curves


@transaction.atomic
def remove_curves(actor: Actor, curves: OwnCurves) -> None:
    require(actor, Action.ASSESS, curves.asset.site_id)
    changes.delete(actor, curves)
    staleness.touch([curves.asset_id])


@transaction.atomic
def save_hazard(actor: Actor, hazard: SiteHazard, *, source: str = "") -> None:
    require(actor, Action.ASSESS, hazard.site_id)
    changes.save(actor, hazard, source=source)
    _touch_site(hazard.site_id)


@transaction.atomic
def remove_hazard(actor: Actor, hazard: SiteHazard) -> None:
    require(actor, Action.ASSESS, hazard.site_id)
    changes.delete(actor, hazard)
    _touch_site(hazard.site_id)


def _touch_site(site_id: int) -> None:
    staleness.touch(Asset.objects.filter(site=site_id).values_list("pk", flat=True))


def _run(job: Job) -> Job:
    jobs.run(job.pk)
    job.refresh_from_db()
    return job
