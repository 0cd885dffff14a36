"""A scenario's earthquake: a built-in or a loaded fault, a point or a trace, or a ShakeMap."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import log10
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from core import datafiles
from core.text import fold_word, in_language, plain
from seismic.models import Fault

_FAULTS = datafiles.read("seismic", "faults")
MAX_POINTS = 1000
#: Before a loaded fault's name, it tells that fault from a built-in one of the same name.
LOADED = "loaded:"
_USUAL_DEPTH_KM = 10  # of all the study's scenarios

Trace = Sequence[Sequence[float]]


@dataclass(frozen=True)
class Earthquake:
    magnitude: float
    depth_km: float
    trace: Trace  # (longitude, latitude) pairs; one pair is an epicentre
    fault: str = ""  # the key of a built-in fault
    name: str = ""  # of any other
    shakemap: str = ""  # the digest of a stored map, which then gives the shaking
    branches: Sequence[Trace] = ()  # the other lines of a mapped fault
    magnitude_estimated: bool = False  # from the fault's length

    def __str__(self) -> str:
        if self.fault:
            place = _("%(name)s fault") % {"name": in_language(_FAULTS[self.fault]["name"])}
        else:
            point = "{:g}, {:g}".format(*self.trace[0])
            place = self.name or point + (" …" if len(self.trace) > 1 else "")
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
        magnitude_estimated=base.magnitude_estimated and magnitude is None,
    )


def of_shakemap(content: bytes, name: str) -> Earthquake:
    """Check and keep a USGS grid."""
    from seismic import shakemaps  # here, so that other commands do not wait for an XML parser

    try:
        digest, grid = shakemaps.store(content, name)
    except ValidationError as error:
        raise ValidationError({"shakemap": error}) from error
    title = f"ShakeMap {grid.description or grid.event_id}"
    return Earthquake(grid.magnitude, grid.depth_km, [[grid.lon, grid.lat]], "", title, digest)


def content_of(file: Any) -> tuple[bytes, str] | None:
    return (file.read(), file.name) if file else None


def chosen(shakemap: tuple[bytes, str] | None = None, **source: Any) -> Earthquake:
    """Of a file's content and name, or else of what `earthquake` takes."""
    if shakemap is None:
        return earthquake(**source)
    if any(value not in (None, "", []) for value in source.values()):
        cause = _("A ShakeMap is its own earthquake. Give no fault, magnitude, depth or position.")
        raise ValidationError({"shakemap": cause})
    return of_shakemap(*shakemap)


def on_loaded(fault: Fault) -> Earthquake:
    """With no magnitude of its own, that of its whole length (Wells and Coppersmith, 1994)."""
    of_length = round(min(max(5.08 + 1.16 * log10(max(fault.length_km, 0.1)), 4), 9), 1)
    return Earthquake(
        fault.magnitude or of_length,
        _USUAL_DEPTH_KM if fault.depth_km is None else fault.depth_km,
        fault.lines[0],
        name=str(fault),
        branches=fault.lines[1:],
        magnitude_estimated=fault.magnitude is None,
    )


def _fault(name: str) -> Earthquake:
    wanted = _bare(name.removeprefix(LOADED))
    for key, entry in _FAULTS.items():
        if wanted in (key, entry["name"]["zh"]) and not name.startswith(LOADED):
            return FAULTS[key]
    loaded = Fault.objects.defer("lines")
    exact = [each for each in loaded if each.name == name.removeprefix(LOADED)]
    named = exact or [each for each in loaded if wanted in {*map(_bare, each.names)}]
    if len(named) == 1:
        return on_loaded(named[0])
    built_in = ["{en} ({zh})".format(**entry["name"]) for entry in _FAULTS.values()]
    names = ", ".join(map(str, named) if named else [*built_in, *map(str, loaded)])
    cause = _("“%(text)s” is not one of: %(choices)s.") % {"text": name, "choices": names}
    raise ValidationError({"fault": cause})


def _bare(name: str) -> str:
    return re.sub("(fault|斷層)$", "", fold_word(name))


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
