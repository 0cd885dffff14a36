"""Each site's results as they stand: stored by a run, read by the pages, refreshed when stale."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

import numpy as np
from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.dispatch import Signal
from django.utils import timezone
from django.utils.translation import gettext as _

from assets.models import Asset
from core import jobs
from core.access import OPERATOR, Action, Actor, require, require_somewhere
from core.changes import BATCH
from core.models import Job, Site
from seismic import columnar, staleness
from seismic.models import Assessment, Part, Standing

#: Sent, in the transaction, with `kind` and `site_ids`, when a run becomes their standing result.
replaced = Signal()

_REFRESH = {"refresh": True}  # the inputs of a job that nobody asked for
_REFRESHES_KEPT = timedelta(days=30)


@transaction.atomic
def create_job(actor: Actor, kind: str, sites: Sequence[Site] = (), inputs: Any = None) -> Job:
    """With no sites named, it covers all that the actor may assess. `jobs.send` or `run` it."""
    require_somewhere(actor, Action.ASSESS)
    sites = sites or list(Site.objects.visible_to(actor, Action.ASSESS))
    if not sites:
        raise ValidationError(_("The register is empty. Load some bridges first."))
    for site in sites:
        require(actor, Action.ASSESS, site.pk)
    return jobs.create(actor, kind, inputs or {}, sites)


class Run:
    """An assessment under way. Make it before reading anything that the result rests on."""

    def __init__(self, attempt: jobs.Attempt) -> None:
        self._attempt, self._read_at = attempt, timezone.now()
        self.sites = list(attempt.job.sites.all())
        self._stamps = staleness.stamps(self.sites)

    @property
    def assets(self) -> QuerySet[Asset]:
        return Asset.objects.in_service().filter(site__in=self.sites)

    @contextmanager
    def finishing(
        self,
        columns: columnar.Columns,
        method_version: int,
        parameters: Mapping[str, Any],
        summaries: Mapping[int, Any] | None = None,
        **job_result: Any,
    ) -> Iterator[None]:
        """Store the result, and whatever this block writes. `columns` must have `site_id`.

        Given `summaries` (JSON, by the site's id), it becomes the standing result of its sites.
        """
        packed = columnar.pack(columns)
        with self._attempt.finishing({"method_version": method_version, **job_result}):
            Assessment.objects.create(
                job=self._attempt.job,
                method_version=method_version,
                parameters=parameters,
                columns=packed,
                read_at=self._read_at,
                stamps=self._stamps,
            )
            site_ids = [] if summaries is None else self._stand(summaries)
            yield
            if site_ids:
                replaced.send(Standing, kind=self._attempt.job.kind, site_ids=site_ids)

    def _stand(self, summaries: Mapping[int, Any]) -> list[int]:
        """A run that read the register later keeps its place, whichever finished first."""
        job, taken = self._attempt.job, []
        for site_id, stamp in sorted(self._stamps.items()):
            new = {"job": job, "read_at": self._read_at, "stamp": stamp}
            new["summary"] = summaries.get(site_id, {})
            row, first = Standing.objects.get_or_create(new, site_id=site_id, kind=job.kind)
            older = Standing.objects.filter(pk=row.pk, read_at__lte=self._read_at)
            if first or older.update(**new):
                taken.append(site_id)
        return taken


@dataclass(frozen=True)
class Current:
    """The standing results of one kind, at some sites."""

    standings: Sequence[Standing]
    stale: Sequence[Site]
    never_run: Sequence[Site]

    def __bool__(self) -> bool:
        return bool(self.standings)

    @property
    def read_at(self) -> datetime | None:
        """Of the oldest."""
        return min((each.read_at for each in self.standings), default=None)

    def columns(self, names: Iterable[str]) -> columnar.Columns:
        """Those of these columns that the runs have, with each site's rows from its own run."""
        names, sites_of = ["site_id", *names], defaultdict(list)
        for each in self.standings:
            sites_of[each.job_id].append(each.site_id)
        parts = []
        stored = Assessment.objects.filter(pk__in=sites_of).order_by("pk")
        for job_id, content in stored.values_list("pk", "columns"):
            part = columnar.unpack(content, names)
            rows = np.isin(part["site_id"], sites_of[job_id])
            parts.append({name: values[rows] for name, values in part.items()})
        shared = [name for name in names if parts and all(name in part for part in parts)]
        return {name: np.concatenate([part[name] for part in parts]) for name in shared}


def current(kind: str, sites: Iterable[Site]) -> Current:
    """The caller chooses sites that the reader may see."""
    by_id = {site.pk: site for site in sites}
    standings = list(Standing.objects.filter(kind=kind, site__in=by_id).order_by("site"))
    now = staleness.stamps(by_id[each.site_id] for each in standings) if standings else {}
    return Current(
        standings,
        stale=[by_id[each.site_id] for each in standings if each.stamp != now[each.site_id]],
        never_run=[site for pk, site in by_id.items() if pk not in now],
    )


def refresh_stale() -> list[Job]:
    """Queue one job of each kind for the sites that are stale.

    Each state of a site is tried once, so a job that fails or is cancelled does not come round
    again until something else changes.
    """
    standings = list(Standing.objects.select_related("site"))
    now = staleness.stamps({each.site for each in standings})
    due = defaultdict(list)
    with transaction.atomic():
        for each in standings:
            stamp = now[each.site_id]
            if stamp in (each.stamp, each.refreshed_for):
                continue
            untried = Standing.objects.filter(pk=each.pk).exclude(refreshed_for=stamp)
            if untried.update(refreshed_for=stamp):
                due[each.kind].append(each.site)
        queued = [jobs.create(OPERATOR, kind, _REFRESH, sites) for kind, sites in due.items()]
        for job in queued:
            jobs.send(job)
    return queued


@transaction.atomic
def discard_old_refreshes() -> None:
    """They come with every change, and would fill the disk. What a user ran is kept for good."""
    long_ago = timezone.now() - _REFRESHES_KEPT
    old = Job.objects.filter(inputs__refresh=True, created_by=None, finished_at__lt=long_ago)
    unused = old.filter(repetition=None).exclude(pk__in=Standing.objects.values("job"))
    ids = list(unused.values_list("pk", flat=True)[:BATCH])
    Part.objects.exclude(job__status=Job.Status.RUNNING).delete()  # left by a worker that died
    Assessment.objects.filter(job__in=ids).only("pk").delete()
    Job.objects.filter(pk__in=ids).delete()
