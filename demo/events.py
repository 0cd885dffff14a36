"""A made-up earthquake at the made-up sites: a past drill, which sends nobody out."""

import json
from collections.abc import Mapping
from datetime import timedelta
from typing import Any

from django.utils import timezone

from core import jobs
from core.access import OPERATOR
from core.models import Site
from seismic.events import reading
from seismic.events.choices import Purpose
from seismic.events.services import receiving

# name, longitude, latitude, gal
_STATIONS = (
    ("模擬測站 A", 120.53, 24.26, 231.0),
    ("模擬測站 B", 120.70, 24.27, 412.0),
    ("模擬測站 C", 120.55, 24.06, 118.0),
    ("模擬測站 D", 120.82, 24.55, 96.0),
    ("模擬測站 E", 121.01, 24.83, 31.0),
    ("模擬測站 F", 120.43, 23.50, 14.0),
)


def install(sites: Mapping[str, Site]) -> None:
    if made_up := [site for site in sites.values() if site.synthetic]:
        found = reading.read(json.dumps({"records": {"Earthquake": [_report()]}}).encode())
        for job in receiving.receive(OPERATOR, found, made_up, "demo", Purpose.DRILL):
            jobs.run(job.pk)


def _report() -> dict[str, Any]:
    stations = [
        {
            "StationName": name,
            "StationLongitude": lon,
            "StationLatitude": lat,
            "pga": {"unit": "gal", "EWComponent": gal},
        }
        for name, lon, lat, gal in _STATIONS
    ]
    return {
        "EarthquakeInfo": {
            "OriginTime": f"{timezone.localdate() - timedelta(45)} 09:21:00",
            "FocalDepth": 12,
            "Epicenter": {
                "Location": "模擬地震 Synthetic earthquake",
                "EpicenterLongitude": 120.66,
                "EpicenterLatitude": 24.32,
            },
            "EarthquakeMagnitude": {"MagnitudeValue": 6.8},
        },
        "Intensity": {"ShakingArea": [{"EqStation": stations}]},
    }
