"""What users do with a job: cancel it, run it again, or have it run again at set times."""

from calendar import monthrange
from datetime import datetime, timedelta
from itertools import count

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from core import changes, jobs
from core.access import OPERATOR, Actor, may, user_of
from core.errors import Conflict
from core.models import Job, Repetition

UNFINISHED = (Job.Status.QUEUED, Job.Status.RUNNING)


def may_control(actor: Actor, job: Job) -> bool:
    action = jobs.kinds[job.kind].action
    return action is not None and all(may(actor, action, site.pk) for site in job.sites.all())


def cancel(actor: Actor, job: Job) -> Job:
    """A worker that has begun it stops at its next step, and can store nothing."""
    _require(actor, job)
    unfinished = Job.objects.filter(pk=job.pk, status__in=UNFINISHED)
    unfinished.update(status=Job.Status.CANCELLED, finished_at=timezone.now())
    job.refresh_from_db()
    if job.status != Job.Status.CANCELLED:
        raise Conflict(_("This job had already finished."))
    return job


@transaction.atomic
def rerun(actor: Actor, job: Job) -> Job:
    """Queue the same job on today's records. A twin that is still waiting serves instead."""
    _require(actor, job, repeating=True)
    Job.objects.select_for_update().get(pk=job.pk)  # of two clicks, the second finds the twin
    sites = set(job.sites.all())
    for waiting in Job.objects.filter(kind=job.kind, status=Job.Status.QUEUED):
        if waiting.inputs == job.inputs and set(waiting.sites.all()) == sites:
            return waiting
    again = jobs.create(actor, job.kind, job.inputs, sites)
    jobs.send(again)
    return again


@transaction.atomic
def schedule(actor: Actor, job: Job, first_at: datetime, every: str) -> Repetition:
    """Replaces the job's schedule, if it has one."""
    _require(actor, job, repeating=True)
    if first_at <= timezone.now():
        raise ValidationError({"first_at": _("This time has passed.")})
    Job.objects.select_for_update().get(pk=job.pk)
    unschedule(actor, job)
    repetition = Repetition(job=job, every=every, first_at=first_at, next_at=first_at)
    repetition.created_by = user_of(actor)
    repetition.clean_fields(exclude=["created_by"])
    repetition.save()
    changes.line(actor, repetition).save()
    return repetition


@transaction.atomic
def unschedule(actor: Actor, job: Job) -> None:
    _require(actor, job)
    for repetition in Repetition.objects.filter(job=job):
        changes.delete(actor, repetition)


def start_due() -> list[Job]:
    """Queue what is due. Runs that were missed while the server was down make one run."""
    now, started = timezone.now(), []
    for repetition in Repetition.objects.filter(next_at__lte=now):
        following = next_after(repetition.first_at, repetition.every, now)
        with transaction.atomic(), translation.override(repetition.job.language):
            row = Repetition.objects.filter(pk=repetition.pk, next_at=repetition.next_at)
            if not row.update(next_at=following or now):
                continue  # another scheduler was first
            owner = repetition.created_by or OPERATOR
            still_allowed = may_control(owner, repetition.job)
            if still_allowed:
                started.append(rerun(owner, repetition.job))
            if not (following and still_allowed):
                changes.delete(OPERATOR, repetition)
    return started


def next_after(first_at: datetime, every: str, now: datetime) -> datetime | None:
    """At the same time on the local clock. A month too short for the day takes its last."""
    if every == Repetition.Every.ONCE:
        return None
    first = timezone.localtime(first_at)

    def run(number: int) -> datetime:
        if every != Repetition.Every.MONTH:
            return first + number * timedelta(days=1 if every == Repetition.Every.DAY else 7)
        year, month = divmod(12 * first.year + first.month - 1 + number, 12)
        return first.replace(year, month + 1, min(first.day, monthrange(year, month + 1)[1]))

    return next(time for time in map(run, count()) if time > now)


def _require(actor: Actor, job: Job, *, repeating: bool = False) -> None:
    if not may_control(actor, job):
        raise PermissionDenied(_("Your roles do not allow that at all the sites of this job."))
    if repeating and not jobs.kinds[job.kind].repeatable:
        raise Conflict(_("This kind of job is started from its own page."))
