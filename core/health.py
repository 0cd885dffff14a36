"""Which parts of the installation are working.

A worker and beat leave their pulses with the broker, so a pulse also shows that they can reach it.
"""

import logging
import os
import time
from collections.abc import Iterator
from contextlib import contextmanager
from enum import StrEnum
from pathlib import Path
from typing import Any

from celery import current_app
from django.conf import settings
from django.db import DatabaseError, InterfaceError, connection

logger = logging.getLogger(__name__)

PULSING = ("worker", "beat")
_STARTED = time.monotonic()


class State(StrEnum):
    OK = "ok"
    STARTING = "starting"  # not heard from yet, but this process is new too
    DEGRADED = "degraded"  # of the whole: pages and tablets work, and jobs wait
    DOWN = "down"
    UNKNOWN = "unknown"  # the broker, which would know, is down


def report() -> dict[str, State]:
    parts = {"database": _database(), **_background()}
    if parts["database"] == State.DOWN:
        return {"status": State.DOWN, **parts}
    return {"status": State.DEGRADED if State.DOWN in parts.values() else State.OK, **parts}


def pulse(part: str) -> None:
    if _broker_is_a_folder():
        _pulse_file(part).touch()
    else:
        with _redis() as client:
            client.set(_pulse_key(part), 1, px=round(1000 * settings.JOB_LOST_AFTER_S))


def _database() -> State:
    try:
        with connection.cursor() as cursor:
            cursor.execute("SELECT 1")
    except (DatabaseError, InterfaceError) as error:
        logger.warning("The database is down: %s", error)
        return State.DOWN
    return State.OK


def _background() -> dict[str, State]:
    try:
        heard = _heard_in_folder() if _broker_is_a_folder() else _heard_in_redis()
    except Exception as error:  # whatever ails the broker, that is the answer
        logger.warning("The broker is down: %s", error)
        return {"broker": State.DOWN, **dict.fromkeys(PULSING, State.UNKNOWN)}
    is_new = time.monotonic() - _STARTED < settings.JOB_LOST_AFTER_S
    silent = State.STARTING if is_new else State.DOWN
    return {"broker": State.OK, **{p: State.OK if p in heard else silent for p in PULSING}}


def _heard_in_folder() -> set[str]:
    queue = settings.CELERY_BROKER_TRANSPORT_OPTIONS["data_folder_out"]
    if not os.access(str(queue), os.W_OK):
        raise OSError(f"{queue} cannot be written to")
    since = time.time() - settings.JOB_LOST_AFTER_S
    files = {part: _pulse_file(part) for part in PULSING}
    return {part for part, file in files.items() if file.exists() and file.stat().st_mtime > since}


def _heard_in_redis() -> set[str]:
    with _redis() as client:
        return {part for part in PULSING if client.exists(_pulse_key(part))}


@contextmanager
def _redis() -> Iterator[Any]:
    with current_app.connection_for_write() as broker:
        broker.ensure_connection(max_retries=0)
        yield broker.default_channel.client


def _broker_is_a_folder() -> bool:
    return settings.CELERY_BROKER_URL.startswith("filesystem:")


def _pulse_file(part: str) -> Path:
    return settings.CAISSON_HOME / f"{part}.pulse"


def _pulse_key(part: str) -> str:
    return f"caisson.pulse.{part}"
