"""A file, or a feed's answer, to unsaved reports. The content shows which format it is in."""

import hashlib
import json
from dataclasses import dataclass, field

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from core import changes
from core.text import tidy
from seismic.events import cwa
from seismic.events.models import Report, Source

_BEFORE_THE_FIRST_SIGN = b"\xef\xbb\xbf\xff\xfe\0 \t\r\n"  # byte-order marks and white space


@dataclass
class Reading:
    reports: list[Report] = field(default_factory=list)  # in the file's order
    unusable: list[str] = field(default_factory=list)  # a cause for each report left out
    remarks: list[str] = field(default_factory=list)
    grid: bytes = b""  # the ShakeMap's file, to be kept with its report


def read(content: bytes) -> Reading:
    """Raises a ValidationError if the file as a whole is of no use."""
    start = content[:1000].lstrip(_BEFORE_THE_FIRST_SIGN)
    if not content.strip(_BEFORE_THE_FIRST_SIGN):
        raise ValidationError(_("The file is empty."))
    return _shakemap(content) if start.startswith((b"<", b"PK")) else _cwa(content)


def _shakemap(content: bytes) -> Reading:
    from seismic import shakemaps  # here, so that other commands do not wait for an XML parser

    grid = shakemaps.check(content)
    if not 1900 <= grid.origin_time.year <= 2200:
        raise ValidationError(_("The earthquake's time is not between 1900 and 2200."))
    report = Report(
        source=Source.SHAKEMAP,
        number=grid.event_id[:60],
        edition=grid.version,
        issued_at=grid.processed_at,
        is_actual=grid.is_actual,
        origin_time=grid.origin_time,
        place=tidy(grid.description)[:150],
        magnitude=grid.magnitude,
        depth_km=grid.depth_km,
        lon=grid.lon,
        lat=grid.lat,
        bounds=list(grid.bounds),
    )
    return Reading([_fingerprinted(report, grid.motions.tobytes())], grid=content)


def _cwa(content: bytes) -> Reading:
    reading = Reading()
    for place, entry in enumerate(cwa.entries(content), start=1):
        name = _("Report %(place)d of the file") % {"place": place}
        if number := cwa.number_of(entry):
            name += f" ({number})"
        try:
            reading.reports.append(_fingerprinted(cwa.report_of(entry)))
        except ValidationError as error:
            reading.unusable.append(about(name, error.messages[0]))
            continue
        if count := cwa.unusable_stations(entry):
            cause = _("Stations left out, for want of a position or a PGA in gal: %(count)d.")
            reading.remarks.append(about(name, cause % {"count": count}))
    return reading


def about(subject: object, text: str) -> str:
    return _("%(subject)s: %(text)s") % {"subject": subject, "text": text}


def _fingerprinted(report: Report, motions: bytes = b"") -> Report:
    """By what it says and not by its bytes: a feed repeats a report among changing others."""
    facts = json.dumps(changes.snapshot(report), sort_keys=True, default=str)
    report.fingerprint = hashlib.sha256(facts.encode() + motions).hexdigest()
    return report
