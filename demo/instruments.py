"""Keelung's real corrosion potentials, and the synthetic port's levels and thicknesses."""

from collections.abc import Mapping
from datetime import date, timedelta
from math import exp
from random import Random

from django.utils import timezone

from assets.services import save_asset
from core.access import OPERATOR
from core.models import Site
from demo import keelung
from demo.loading import load_file, load_rows
from inspections.instruments.services import save_survey

_POTENTIALS = "west-16-corrosion-potential.csv"
_DATE = "2014-10-17"
_DATE_ASSUMED = (
    "原始表格未載明日期與參考電極，示範資料暫以西 14號碼頭定期檢測日為準。\n"
    "The survey table has no date and names no electrode. "
    "The date of West 14's periodic inspection is assumed."
)
_AGE = 32  # of the sheet-pile wharf, in years
# elevation, zone, loss in mm a year
_HEIGHTS = ((2.5, "splash", 0.16), (0.5, "tidal", 0.11), (-4, "submerged", 0.05))


def install(sites: Mapping[str, Site]) -> None:
    if "KEL" in sites:
        _potentials(sites["KEL"])
    if "SYN" in sites:
        _levels(sites["SYN"], timezone.localdate())
        _thickness(sites["SYN"], timezone.localdate())


def _potentials(site: Site) -> None:
    content = (keelung.DATA / _POTENTIALS).read_bytes()
    load_file(
        "potentials", _POTENTIALS, content, site=site.code, asset="西 16號", date=_DATE, create=True
    )
    wharf = site.assets.get(code="W16")
    survey = wharf.surveys.get(kind="potentials", date=_DATE)
    survey.notes = _DATE_ASSUMED
    save_survey(OPERATOR, survey)
    if wharf.lon is None:
        keelung.place_roughly(wharf)


def _levels(site: Site, today: date) -> None:
    """Twice a year for five years, on a breakwater that sinks most over a soft spot."""
    noise, rows = Random(1), []
    for number in range(10):
        distance_m = 12.5 + 25 * number
        rate_m = 0.002 + 0.014 * exp(-(((distance_m - 190) / 50) ** 2))
        built_m = 6.5 + noise.uniform(-0.01, 0.01)
        rows += [
            {"point": f"L{number + 1}", "unit": number + 1, "distance_m": distance_m}
            | {"date": today - timedelta(40 + 182 * (10 - survey))}
            | {"elevation_m": round(built_m - rate_m * survey / 2 + noise.gauss(0, 0.001), 3)}
            for survey in range(11)
        ]
    load_rows("levels", rows, site=site.code, asset="NBW", datum="TWVD2001")


def _thickness(site: Site, today: date) -> None:
    wharf = site.assets.get(code="P3")
    wharf.year_built = wharf.year_built or today.year - _AGE
    save_asset(OPERATOR, wharf)
    noise, rows = Random(2), []
    for unit, exposure in ((1, 0.8), (3, 1.25), (5, 1.0)):
        for elevation_m, zone, rate in _HEIGHTS:
            point = {"unit": unit, "component": "sheet_pile", "elevation_m": elevation_m}
            point |= {"zone": zone, "original_mm": 15.5, "required_mm": 9.5}
            for years_ago in (11, 6, 1):
                loss = exposure * rate * (_AGE - years_ago) + noise.gauss(0, 0.05)
                day = today - timedelta(365 * years_ago)
                rows.append(point | {"date": day, "measured_mm": round(15.5 - loss, 1)})
    load_rows("thickness", rows, site=site.code, asset="P3")
