"""A scenario's earthquake: one of the built-in faults, or a point or a trace of the user's."""

import re
import tomllib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from core.text import fold, in_language, plain

_FAULTS = tomllib.loads((Path(__file__).parent / "data" / "faults.toml").read_text("utf-8"))
MAX_POINTS = 1000

Trace = Sequence[Sequence[float]]


@dataclass(frozen=True)
class Earthquake:
    magnitude: float
    depth_km: float
    trace: Trace  # (longitude, latitude) pairs; one pair is an epicentre
    fault: str = ""

    def __str__(self) -> str:
        if self.fault:
            place = _("%(name)s fault") % {"name": in_language(_FAULTS[self.fault]["name"])}
        else:
            place = "{:g}, {:g}".format(*self.trace[0]) + (" …" if len(self.trace) > 1 else "")
        return f"M {float(self.magnitude)} {place}"


FAULTS = {
    key: Earthquake(entry["magnitude"], entry["depth_km"], entry["trace"], key)
    for key, entry in _FAULTS.items()
}


def earthquake(
    fault: str = "",
    magnitude: float | None = None,
    depth: float | None = None,
    at: str | Trace = "",
) -> Earthquake:
    """Check a user's choice. With a fault, a magnitude or a depth replaces the fault's own."""
    if fault and at:
        raise ValidationError({"at": _("Give a fault or a position, not both.")})
    problems = {}
    if magnitude is not None and not 4 <= magnitude <= 9:
        problems["magnitude"] = _("The magnitude must be from 4 to 9.")
    if depth is not None and not 0 <= depth <= 700:
        problems["depth"] = _("The depth must be from 0 to 700 km.")
    if not fault:
        given = {"magnitude": magnitude, "depth": depth, "at": at or None}
        missing = [name for name, value in given.items() if value is None]
        problems |= dict.fromkeys(missing, _("This is needed where no fault is chosen."))
    if problems:
        raise ValidationError(problems)
    base = _fault(fault) if fault else Earthquake(0, 0, _trace(at))
    return replace(
        base,
        magnitude=base.magnitude if magnitude is None else magnitude,
        depth_km=base.depth_km if depth is None else depth,
    )


def _fault(name: str) -> Earthquake:
    wanted = re.sub("(fault|斷層)$", "", fold(name))
    for key, entry in _FAULTS.items():
        if wanted in (key, entry["name"]["zh"]):
            return FAULTS[key]
    names = ", ".join("{en} ({zh})".format(**entry["name"]) for entry in _FAULTS.values())
    cause = _("“%(text)s” is not one of: %(choices)s.") % {"text": name, "choices": names}
    raise ValidationError({"fault": cause})


def _trace(at: str | Trace) -> Trace:
    pairs = re.sub(r" ?, ?", ",", plain(at)).split() if isinstance(at, str) else at
    try:
        split = [pair.split(",") if isinstance(pair, str) else pair for pair in pairs]
        points = [[float(lon), float(lat)] for lon, lat in split]
    except ValueError:
        points = []
    if not 0 < len(points) <= MAX_POINTS:
        cause = _("Write longitude,latitude, with a space between points: 120.7,23.7 120.8,24.3")
        raise ValidationError({"at": cause})
    for lon, lat in points:
        if not (abs(lon) <= 180 and abs(lat) <= 90):
            cause = _("%(lon)s,%(lat)s is off the Earth. The longitude comes first.")
            raise ValidationError({"at": cause % {"lon": lon, "lat": lat}})
    return points
