from functools import cache

import numpy as np
from django.utils import timezone

from core.models import Job
from seismic import columnar
from seismic.events.models import Event, Ranking, Receipt, Report, Response
from tests.helpers import MANAGER, SECRET

RESTRICTED = {
    "GET events:site-threshold api:earthquake-feed-list": MANAGER,
    "POST events:event-assess events:event-assign": MANAGER,
    "POST api:earthquake-assess api:earthquake-assign api:load-earthquakes": MANAGER,
    "PATCH api:site-threshold-detail": MANAGER,
}
READ_BY_ALL = """
    events:events events:event events:event-map events:job api:earthquake-list
    api:earthquake-detail api:earthquake-assets api:earthquake-versions api:site-threshold-list
    api:site-threshold-detail
"""


def records(ids, inspector):
    """Stored directly: an assessment for every rule would be slow."""
    facts = {"magnitude": 7, "depth_km": 10, "lon": 121, "lat": 25, "place": SECRET}
    report = Report.objects.create(source="cwa", origin_time=timezone.now(), **facts)
    event = Event.objects.create()
    job = Job.objects.create(kind="earthquake", inputs={"event": event.pk}, status="done")
    job.sites.add(ids["site"])
    response = Response.objects.create(
        event=event, site_id=ids["site"], name=SECRET, report=report, recordings=report, job=job
    )
    Receipt.objects.create(response=response, report=report, origin=SECRET, was_live=False)
    Ranking.objects.create(
        response=response,
        report=report,
        scenario_id=ids["scenario"],
        threshold_g=0.08,
        threshold_is_default=True,
        columns=_columns(ids["asset"]),
        **dict.fromkeys(("assets", "to_inspect", "unassigned"), 1),
    )
    return {"event": event.pk, "earthquake": event.pk, "events:job": {"pk": job.pk}}


@cache
def _columns(asset_id):
    row = {"asset_id": asset_id, "band": 5, "lon": 121.0, "lat": 25.0, "station": SECRET}
    row |= dict.fromkeys(("pga", "sa10", "p_severe", "chance", "station_km", "station_pga"), 0.5)
    row |= dict.fromkeys(("class", "reason", "assumed", "importance"), "")
    row |= {"grounds": "predicted"}
    return columnar.pack({name: np.array([value]) for name, value in row.items()})


def bodies(ids):
    return {
        "api:earthquake-assess": {},
        "api:earthquake-assign": {},
        "api:site-threshold-detail": {"pga_g": 0.1},
    }
