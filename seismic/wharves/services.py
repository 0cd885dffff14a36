"""Writes to sections and analyses. Each has the checks run again in the background."""

from collections.abc import Iterable, Sequence
from typing import TypeVar

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Q
from django.utils.translation import gettext as _

from assets.models import Asset, Unit
from core import changes, jobs
from core.access import OPERATOR, Action, Actor, require
from core.errors import Conflict
from core.models import Job, Site
from seismic import staleness, standing
from seismic.wharves.choices import WHARF_CHECKS
from seismic.wharves.models import Analysis, Result, Section

_Record = TypeVar("_Record", Section, Analysis)


@transaction.atomic
def save_sections(actor: Actor, sections: Sequence[Section], *, source: str = "") -> list[Section]:
    """Add or correct them all, or none. Sending what is already stored changes nothing."""
    for section in sections:
        require(actor, Action.EDIT_REGISTER, section.unit.asset.site_id)
    return _save(actor, sections, ("unit",), source)


def save_section(actor: Actor, section: Section) -> Section:
    return save_sections(actor, [section])[0]


@transaction.atomic
def save_analyses(actor: Actor, analyses: Sequence[Analysis]) -> list[Analysis]:
    for analysis in analyses:
        require(actor, Action.ASSESS, analysis.unit.asset.site_id)
    return _save(actor, analyses, ("unit", "level", "date"))


def save_analysis(actor: Actor, analysis: Analysis) -> Analysis:
    return save_analyses(actor, [analysis])[0]


@transaction.atomic
def delete(actor: Actor, record: Section | Analysis) -> None:
    """The change log keeps what it said."""
    action = Action.EDIT_REGISTER if isinstance(record, Section) else Action.ASSESS
    require(actor, action, record.owning_site_id)
    if changes.lock(record).version != record.version:
        raise Conflict
    changes.delete(actor, record)
    Result.objects.filter(unit=record.unit).delete()
    _recheck([record.unit.asset_id])


@transaction.atomic
def run_checks(actor: Actor, sites: Sequence[Site] = ()) -> Job:
    job = standing.create_job(actor, WHARF_CHECKS, sites)
    jobs.send(job)
    return job


def follow(units: Q) -> None:
    """Something that these units' checks rest on has changed. Call it in that transaction."""
    checked = Unit.objects.filter(units).exclude(section=None, analyses=None)
    _recheck(checked.order_by().values_list("asset", flat=True).distinct())


def _recheck(asset_ids: Iterable[int]) -> None:
    if not (ids := set(asset_ids)):
        return
    staleness.touch(ids)
    # A job that has not begun will see this change. Should it begin just too soon, its result is
    # stale, and is refreshed like any other.
    waiting = Job.objects.filter(kind=WHARF_CHECKS, status=Job.Status.QUEUED).values("sites")
    owners = Asset.objects.filter(pk__in=ids).values("site")
    if sites := list(Site.objects.filter(pk__in=owners).exclude(pk__in=waiting)):
        run_checks(OPERATOR, sites)


def _save(
    actor: Actor, records: Sequence[_Record], identity: Sequence[str], source: str = ""
) -> list[_Record]:
    assets = {record.unit.asset_id: record.unit.asset for record in records}
    for pk in sorted(assets):
        changes.lock(assets[pk])  # two first saves have no record to lock
    saved, changed = [], set()
    for record in records:
        record.full_clean(validate_unique=False, validate_constraints=False)
        if record.pk and changes.lock(record).unit != record.unit:
            raise ValidationError({"unit": _("A record cannot move to another unit.")})
        same = {name: getattr(record, name) for name in identity}
        twin = type(record).objects.filter(**same).first()
        if twin and record.pk in (None, twin.pk):
            if changes.snapshot(twin) == changes.snapshot(record):
                saved.append(twin)
                continue
            if isinstance(record, Section) and not record.pk:
                raise Conflict(_("%(unit)s already has a section.") % {"unit": record.unit})
        saved.append(changes.save(actor, record, source=source))
        changed.add(record.unit.asset_id)
    _recheck(changed)
    return saved
