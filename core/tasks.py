import logging
import threading
import time
from collections.abc import Callable
from functools import partial
from typing import Any

from celery import shared_task, signals
from django.conf import settings
from django.db import connection

from core import health, job_control, jobs, statistics

logger = logging.getLogger(__name__)


@shared_task(name="core.run_job")
def run_job(job_id: int) -> None:
    jobs.run(job_id)


@shared_task(name="core.start_scheduled_jobs")
def start_scheduled_jobs() -> None:
    job_control.start_due()


@shared_task(name="core.refresh_statistics")
def refresh_statistics() -> None:
    statistics.refresh()


@signals.worker_ready.connect
def _worker_is_ready(**kwargs: Any) -> None:
    _keep_watch("worker")


@signals.beat_init.connect
def _beat_is_ready(**kwargs: Any) -> None:
    _keep_watch("beat")


def _keep_watch(part: str) -> None:
    """Not as tasks: these must go on while the broker is down, and every worker is dead or busy."""
    chores = {"pulse": partial(health.pulse, part), "search for lost jobs": jobs.requeue_lost}
    for name, chore in chores.items():
        threading.Thread(target=_repeat, args=(f"{part}'s {name}", chore), daemon=True).start()


def _repeat(name: str, chore: Callable[[], object]) -> None:
    while True:
        try:
            chore()
        except Exception as error:  # the database or the broker is away, and may come back
            logger.warning("The %s failed: %s: %s", name, type(error).__name__, error)
        finally:
            connection.close()
        time.sleep(settings.JOB_LOST_AFTER_S / 6)
