"""The Central Weather Administration's earthquake reports: data set E-A0015-001, as JSON."""

import json
import math
import re
from collections.abc import Iterator
from datetime import UTC, datetime
from typing import Any
from zoneinfo import ZoneInfo

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from core.text import plain, tidy
from seismic.events.models import Report, Source

_TAIPEI = ZoneInfo("Asia/Taipei")
_GAL_IN_G = 980.665
_MOST_GAL = 10_000
_INFO = "EarthquakeInfo"
_TOWNSHIP = re.compile(r"[(（]位於(.+)[)）]")


def entries(content: bytes) -> list[Any]:
    """The file's reports, not yet checked."""
    try:
        document = json.loads(_decoded(content))
    except json.JSONDecodeError as error:
        cause = _("Line %(line)d is not valid JSON. The file may be cut off: download it again.")
        raise ValidationError(cause % {"line": error.lineno}) from error
    except (ValueError, RecursionError) as error:
        cause = _("This is neither a ShakeMap's grid.xml nor JSON in UTF-8.")
        raise ValidationError(cause) from error
    found = _at(document, "records", "Earthquake")
    if not isinstance(found, list | dict):
        cause = _("It has no list at records.Earthquake. Use the data set E-A0015-001, as JSON.")
        raise ValidationError(cause)
    return _listed(found)


def number_of(entry: Any) -> str:
    """Blank for a small local earthquake: a year's all share the number that ends in 000."""
    number = re.fullmatch(r"([0-9]{1,20})(\.0)?", plain(str(_at(entry, "EarthquakeNo"))))
    return number[1] if number and int(number[1]) % 1000 else ""


def report_of(entry: Any) -> Report:
    """An unsaved report. Raises a ValidationError that names the field."""
    written = _at(entry, _INFO, "OriginTime")
    if (origin_time := _time(written)) is None:
        cause = _("OriginTime must be like 2025-11-13 09:22:39, and is %(text)s.")
        raise ValidationError(cause % {"text": _quoted(written)})
    place = _text(_at(entry, _INFO, "Epicenter", "Location"))
    township = _TOWNSHIP.search(place)
    return Report(
        source=Source.CWA,
        number=number_of(entry),
        issued_at=_time(_at(entry, "IssueTime")),
        origin_time=origin_time,
        place=(township[1] if township else place)[:150],
        magnitude=_needed(entry, (_INFO, "EarthquakeMagnitude", "MagnitudeValue"), 4, 9),
        depth_km=_needed(entry, (_INFO, "FocalDepth"), 0, 700),
        lon=_needed(entry, (_INFO, "Epicenter", "EpicenterLongitude"), -180, 180),
        lat=_needed(entry, (_INFO, "Epicenter", "EpicenterLatitude"), -90, 90),
        stations=sorted(filter(None, map(_station, _recording(entry)))),
    )


def unusable_stations(entry: Any) -> int:
    """How many stations give a PGA that cannot be used. Some give none, which is no fault."""
    return sum(_station(each) is None for each in _recording(entry))


def _recording(entry: Any) -> Iterator[Any]:
    for area in _listed(_at(entry, "Intensity", "ShakingArea")):
        yield from (each for each in _listed(_at(area, "EqStation")) if _at(each, "pga"))


def _station(station: Any) -> list[Any] | None:
    """Name, longitude, latitude, and the larger horizontal PGA in g."""
    lon = _number(_at(station, "StationLongitude"), -180, 180)
    lat = _number(_at(station, "StationLatitude"), -90, 90)
    read = (_number(_at(station, "pga", f"{way}Component"), 0, _MOST_GAL) for way in ("EW", "NS"))
    gal = max((each for each in read if each is not None), default=None)
    in_gal = _text(_at(station, "pga", "unit") or "gal").lower() == "gal"
    if lon is None or lat is None or gal is None or not in_gal:
        return None
    name = _text(_at(station, "StationName")) or _text(_at(station, "StationID")) or "?"
    return [name[:30], lon, lat, gal / _GAL_IN_G]


def _decoded(content: bytes) -> str:
    try:
        return content.decode(json.detect_encoding(content))
    except UnicodeDecodeError as error:
        if error.reason == "unexpected end of data":  # cut off within a character
            return content.decode(error.encoding, "ignore")
        return content.decode("cp950")  # as an editor on a Taiwanese Windows saves it


def _at(value: Any, *path: str) -> Any:
    for key in path:
        value = value.get(key) if isinstance(value, dict) else None
    return value


def _listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value] if value else []


def _text(value: Any) -> str:
    return tidy(value.encode(errors="replace").decode()) if isinstance(value, str) else ""


def _quoted(value: Any) -> str:
    return _("missing") if value is None else f"“{_text(str(value))[:40]}”"


def _number(value: Any, least: float, most: float) -> float | None:
    try:
        number = float(plain(str(value)))
    except ValueError:
        number = math.nan
    return number if least <= number <= most else None


def _needed(entry: Any, path: tuple[str, ...], least: float, most: float) -> float:
    value = _at(entry, *path)
    if (number := _number(value, least, most)) is None:
        cause = _("%(field)s must be a number from %(least)s to %(most)s, and is %(text)s.")
        facts = {"field": path[-1], "least": least, "most": most, "text": _quoted(value)}
        raise ValidationError(cause % facts)
    return number


def _time(value: Any) -> datetime | None:
    """Taipei time, unless it states a zone."""
    text = plain(_text(value)).replace("/", "-")
    try:
        moment = datetime.fromisoformat(text)
    except ValueError:
        return None
    if ":" not in text or not 1900 <= moment.year <= 2200:
        return None
    return moment.replace(tzinfo=moment.tzinfo or _TAIPEI).astimezone(UTC)
