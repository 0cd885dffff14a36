"""Which reports are of one earthquake, and which of them is in force."""

from collections.abc import Sequence
from datetime import timedelta

from django.db.models import Q

from assets.models import Asset
from seismic.events.methods.triage import great_circle_km
from seismic.events.models import Report, Source

#: How far a revision under the same number can move the origin time.
SAME_NUMBER = timedelta(days=1)
_OTHER_AGENCY = timedelta(seconds=30)
_SAME_AGENCY = timedelta(seconds=5)  # which would not be so far out: that is an aftershock
_APART_KM = 100


def misfit(report: Report, known: Sequence[Report]) -> timedelta | None:
    """How ill a report fits those of one earthquake. None: it is of another earthquake."""
    same_agency = [each for each in known if each.source == report.source]
    numbered = [each for each in same_agency if each.number and report.number]
    if any(each.number == report.number and _gap(report, each) <= SAME_NUMBER for each in numbered):
        return timedelta.min
    if numbered and report.source == Source.CWA:  # the USGS's ids can change; the CWA's do not
        return None
    near = [
        _gap(report, each)
        for each in same_agency or known
        if great_circle_km(each.lon, each.lat, report.lon, report.lat) <= _APART_KM
    ]
    longest = _SAME_AGENCY if same_agency else _OTHER_AGENCY
    return min(near) if near and min(near) <= longest else None


def newest(reports: Sequence[Report], source: str) -> Report | None:
    """Of one agency's reports, which are in the order of their arrival."""
    best = None
    for report in reports:
        if report.source == source and not (best and is_older(report, best)):
            best = report
    return best


def is_older(report: Report, than: Report) -> bool:
    """By their versions, else by their times of issue. With neither, it cannot be said."""
    if report.source != than.source:
        return False
    if report.number == than.number and report.edition != than.edition:
        return (report.edition or 0) < (than.edition or 0)
    return bool(report.issued_at and than.issued_at and report.issued_at < than.issued_at)


def in_force(reports: Sequence[Report], site_id: int) -> Report:
    """A ShakeMap knows more than a point source does, unless its grid misses the site."""
    grid, point = newest(reports, Source.SHAKEMAP), newest(reports, Source.CWA)
    if grid and point:
        return grid if _reaches(grid, site_id) else point
    return grid or point or reports[-1]


def _gap(one: Report, other: Report) -> timedelta:
    return abs(one.origin_time - other.origin_time)


def _reaches(grid: Report, site_id: int) -> bool:
    west, south, east, north = grid.bounds
    across = Q(lon__range=(west, east)) | Q(lon__lte=east - 360)
    assets = Asset.objects.in_service().filter(site=site_id)
    return assets.filter(across, lat__range=(south, north)).exists()
