"""The life of a job: queued on commit, claimed atomically, finished once, requeued if lost."""

import logging
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import timedelta
from functools import partial
from typing import Any

from celery import current_app
from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import DatabaseError, InterfaceError, connection, transaction
from django.db.models import QuerySet
from django.utils import timezone, translation
from django.utils.functional import Promise
from django.utils.translation import gettext as _

from core import parameters
from core.access import Action, Actor, user_of
from core.models import Job, Site

logger = logging.getLogger(__name__)


class _Overtaken(Exception):
    """The job was cancelled, or given up for lost and handed to another attempt."""


@dataclass(frozen=True)
class Attempt:
    """One worker's go at a job. Only the latest attempt can write to the job or finish it."""

    job: Job

    def report(self, per_cent: int) -> None:
        self._write(progress=per_cent)

    @contextmanager
    def finishing(self, result: dict[str, Any]) -> Iterator[None]:
        """Store the work in this block: it commits together with "done", or not at all."""
        with transaction.atomic():
            self._write(
                status=Job.Status.DONE, progress=100, result=result, finished_at=timezone.now()
            )
            yield

    def _write(self, **fields: Any) -> None:
        if not self._row().update(seen_at=timezone.now(), **fields):
            raise _Overtaken

    def _row(self) -> QuerySet[Job]:
        job = self.job
        return Job.objects.filter(pk=job.pk, status=Job.Status.RUNNING, attempts=job.attempts)


@dataclass(frozen=True)
class JobKind:
    name: str
    label: str | Promise
    work: Callable[[Attempt], None]
    page: str  # name of the URL, taking the job's id, that shows its progress and result
    #: What it takes, at all its sites, to cancel or repeat it. With None, nobody can.
    action: Action | None = None
    repeatable: bool = False  # its inputs and sites are all it needs, so it can be run again
    describe: Callable[[Job], object] | None = None  # tells one from another, in a list


kinds: dict[str, JobKind] = {}


def register(kind: JobKind) -> None:
    kinds[kind.name] = kind


@transaction.atomic
def create(actor: Actor, kind: str, inputs: dict[str, Any], sites: Iterable[Site]) -> Job:
    """Store a job. Follow with `send` for a worker, or with `run` for this process."""
    job = Job.objects.create(
        kind=kind,
        inputs=inputs,
        created_by=user_of(actor),
        language=translation.get_language() or settings.LANGUAGE_CODE,
    )
    job.sites.set(sites)
    return job


def send(job: Job) -> None:
    """Wake a worker once the job is committed."""
    transaction.on_commit(partial(_wake_worker, job.pk))


def run(job_id: int) -> None:
    """Do a queued job. Any number of callers may try: one gets it, the others return."""
    attempt = _claim(job_id)
    if attempt is None:
        return
    started = time.monotonic()
    logger.info("Job %s (%s) starts attempt %s", job_id, attempt.job.kind, attempt.job.attempts)
    with translation.override(attempt.job.language), _heartbeat(attempt), parameters.pinned():
        try:
            kinds[attempt.job.kind].work(attempt)
            logger.info("Job %s took %.1f s", job_id, time.monotonic() - started)
        except _Overtaken:
            logger.warning("Job %s was cancelled or handed on; this attempt is dropped", job_id)
        except ValidationError as error:
            logger.info("Job %s was refused: %s", job_id, " ".join(error.messages))
            _fail(attempt._row(), " ".join(error.messages))
        except KeyboardInterrupt:
            _fail(attempt._row(), _("It was interrupted."))
            raise
        except (DatabaseError, InterfaceError):
            logger.exception("Job %s lost the database; it will be requeued", job_id)
        except Exception as error:
            logger.exception("Job %s failed", job_id)
            message = _("An unexpected %(error)s stopped it. The server's log has the details.")
            _fail(attempt._row(), message % {"error": type(error).__name__})


def requeue_lost() -> int:
    """Send again every job whose message or worker has gone quiet. Return how many."""
    quiet = Job.objects.filter(
        status__in=[Job.Status.QUEUED, Job.Status.RUNNING],
        seen_at__lt=timezone.now() - timedelta(seconds=settings.JOB_LOST_AFTER_S),
    )
    requeued = 0
    for job in quiet:
        row = quiet.filter(pk=job.pk, attempts=job.attempts)  # unless it has just come to life
        if job.attempts >= settings.JOB_MAX_ATTEMPTS:
            with translation.override(job.language):
                message = _("Its worker was lost %(count)d times, so it was given up.")
            logger.error("Job %s is given up after %s attempts", job.pk, job.attempts)
            _fail(row, message % {"count": job.attempts})
        elif row.update(status=Job.Status.QUEUED, progress=0, seen_at=timezone.now()):
            logger.warning("Job %s was %s and silent; it is sent again", job.pk, job.status)
            send(job)
            requeued += 1
    return requeued


def _wake_worker(job_id: int) -> None:
    try:
        current_app.send_task("core.run_job", args=[job_id], ignore_result=True)
    except Exception as error:  # whatever ails the broker, the job is stored and will be requeued
        logger.warning("Job %s waits for the broker: %s", job_id, error)


def _claim(job_id: int) -> Attempt | None:
    queued = Job.objects.filter(pk=job_id, status=Job.Status.QUEUED)
    job = queued.first()
    if job is None or not queued.filter(attempts=job.attempts).update(
        status=Job.Status.RUNNING, attempts=job.attempts + 1, seen_at=timezone.now()
    ):
        return None
    job.attempts += 1
    return Attempt(job)


def _fail(row: QuerySet[Job], reason: str) -> None:
    row.update(status=Job.Status.FAILED, error=reason, finished_at=timezone.now())


@contextmanager
def _heartbeat(attempt: Attempt) -> Iterator[None]:
    """Keep showing that the attempt is alive, however long one step of its work takes."""
    if connection.in_atomic_block:  # nobody else can see the job, and a thread would wait on us
        yield
        return
    stopped = threading.Event()

    def beat() -> None:
        while not stopped.wait(settings.JOB_LOST_AFTER_S / 6):
            try:
                attempt._row().update(seen_at=timezone.now())
            except (DatabaseError, InterfaceError) as error:
                logger.warning("Job %s missed a heartbeat: %s", attempt.job.pk, error)
            finally:
                connection.close()

    thread = threading.Thread(target=beat, daemon=True)
    thread.start()
    try:
        yield
    finally:
        stopped.set()
        thread.join()
