"""Tablets that all sync at once, while workers assess the portfolio that is installed."""

import statistics
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from typing import Any
from uuid import uuid4

from benchmarks import server

TABLETS, FINDINGS = 50, 50


def measure() -> None:
    from assets.models import Asset
    from core.access import OPERATOR
    from core.models import Job, User
    from core.services import issue_token
    from inspections.models import Finding
    from seismic import services
    from seismic.earthquakes import FAULTS

    user = User.objects.get_or_create(username="benchmark", is_superuser=True)[0]
    token = issue_token(OPERATOR, user, "benchmark")
    unsurveyed = Asset.objects.filter(kind="bridge").exclude(inspections__recorded_by=user)
    surveys = [_survey(pk) for pk in unsurveyed.values_list("pk", flat=True)[:TABLETS]]
    before = Finding.objects.count()
    with server.running() as (address, _process), ThreadPoolExecutor(TABLETS) as tablets:
        started = (
            services.start_annual(OPERATOR),
            services.start_scenario(OPERATOR, FAULTS["meishan"]),
        )
        jobs = Job.objects.filter(pk__in=[job.pk for job in started])
        while jobs.filter(status=Job.Status.QUEUED).count() == len(started):
            time.sleep(0.02)
        waits = list(tablets.map(lambda survey: server.sync(address, token, survey), surveys))
        while jobs.filter(finished_at=None).exists():
            time.sleep(0.2)
    stored = Finding.objects.count() - before
    if stored != len(surveys) * FINDINGS or jobs.exclude(status=Job.Status.DONE).exists():
        sys.exit(f"{stored} findings were stored. Jobs: {[*jobs.values_list('status', 'error')]}")
    taken = f"{statistics.median(waits) / 1000:.1f} s; slowest {max(waits) / 1000:.1f} s"
    print(f"| {len(surveys)} tablets at once, beside two assessments | {taken} | |", flush=True)


def _survey(asset_id: int) -> dict[str, Any]:
    crack = {"unit": "S1", "component": "deck", "defect": "crack", "grade": "2221", "length_m": 1.5}
    return {
        "id": str(uuid4()),
        "edition": 1,
        "finished": True,
        "asset_id": asset_id,
        "date": time.strftime("%Y-%m-%d", time.gmtime(time.time() - 24 * 3600)),
        "kind": "routine",
        "scheme": "deru",
        "findings": [crack | {"id": str(uuid4()), "location": f"L{n}"} for n in range(FINDINGS)],
    }
