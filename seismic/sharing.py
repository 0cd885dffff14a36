"""A large loss run, shared out among the workers that are idle.

The worker that has the job offers the assets in parts, and works through them from the front while
others take them from the back. It does any part that nobody takes, or that is not returned in time,
so a run never depends on another worker, or on the broker.
"""

import logging
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import numpy as np
from celery import current_app, current_task
from django.conf import settings

from core.jobs import Attempt
from core.models import Job
from seismic import columnar
from seismic.columnar import Columns
from seismic.methods.loss import VERSION
from seismic.models import Part

logger = logging.getLogger(__name__)

ASSETS_PER_PART = 5_000
#: Each asset's figures, which must rest on its own row alone.
Method = Callable[[Job, Columns, Mapping[str, Any]], Columns]


def compute(
    attempt: Attempt, method: Method, columns: Columns, tables: Mapping[str, Any]
) -> tuple[Columns, int]:
    """The figures, and how many parts other workers did. A command does all of it itself."""
    job, count = attempt.job, len(columns["id"])
    if not current_task or count < 2 * ASSETS_PER_PART:
        return method(job, columns, tables), 0
    shares = [
        {name: values[start : start + ASSETS_PER_PART] for name, values in columns.items()}
        for start in range(0, count, ASSETS_PER_PART)
    ]
    found: dict[int, Columns] = {}
    with _offered(job, shares, tables) as parts:
        for number, part in enumerate(parts):
            if _take(part):
                found[number] = method(job, shares[number], tables)
                attempt.report(40 + 40 * len(found) // len(parts))
        helped, deadline = 0, time.monotonic() + settings.JOB_LOST_AFTER_S / 3
        for number in set(range(len(parts))) - found.keys():
            returned = _returned(parts[number], deadline)
            helped += returned is not None
            found[number] = returned or method(job, shares[number], tables)
    in_order = [found[number] for number in sorted(found)]
    return {name: np.concatenate([each[name] for each in in_order]) for name in found[0]}, helped


def help_with(part_id: int, method: Method) -> None:
    """Do a part of another worker's run, unless it is taken or the run is over."""
    # In the middle of an upgrade, two workers may have different methods.
    mine = Part.objects.filter(pk=part_id, method_version=VERSION, job__status=Job.Status.RUNNING)
    part = mine.filter(taken=False).select_related("job").first()
    if part and _take(part_id):
        found = method(part.job, columnar.unpack(part.given), part.parameters)
        mine.update(found=columnar.pack(found))


@contextmanager
def _offered(job: Job, shares: list[Columns], tables: Mapping[str, Any]) -> Iterator[list[int]]:
    parts = Part.objects.bulk_create(
        Part(job=job, method_version=VERSION, parameters=tables, given=columnar.pack(share))
        for share in shares
    )
    ids = [part.pk for part in parts]
    try:
        for part_id in reversed(ids[1:]):
            current_app.send_task("seismic.help_with", args=[part_id], ignore_result=True)
    except Exception as error:  # whatever ails the broker
        logger.warning("Job %s is not shared with other workers: %s", job.pk, error)
    try:
        yield ids
    finally:
        Part.objects.filter(pk__in=ids).delete()


def _take(part_id: int) -> bool:
    return bool(Part.objects.filter(pk=part_id, taken=False).update(taken=True))


def _returned(part_id: int, deadline: float) -> Columns | None:
    done = Part.objects.filter(pk=part_id, found__isnull=False).values_list("found", flat=True)
    while (content := done.first()) is None:
        if time.monotonic() > deadline:
            return None
        time.sleep(0.05)
    return columnar.unpack(content)
