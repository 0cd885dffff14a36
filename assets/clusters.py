"""The register's map at any size: where too many assets are in view, neighbours share a marker."""

from collections.abc import Iterator, Mapping
from math import ceil, isfinite, log2
from typing import Any, NamedTuple

from django.db.models import (
    Avg,
    BigIntegerField,
    Count,
    ExpressionWrapper,
    F,
    IntegerField,
    Max,
    Min,
    Q,
    QuerySet,
)
from django.db.models.functions import Cast, Coalesce
from django.utils.translation import gettext as _

from assets import maps
from assets.choices import OperatingStatus
from assets.models import IS_SYNTHETIC, Asset

MOST_MARKERS = 1000
_CELLS_ACROSS = 24  # at most, and at least half as many
_SMALLEST_VIEW = 1e-4  # degrees
_IDS = 2**48  # above any id, so that one number can hold a level and an id
_EXTENT = {"west": Min("lon"), "south": Min("lat"), "east": Max("lon"), "north": Max("lat")}
_LIMITS = (OperatingStatus.CLOSED, OperatingStatus.RESTRICTED)


class Box(NamedTuple):
    west: float
    south: float
    east: float
    north: float

    @classmethod
    def parse(cls, text: str) -> "Box":
        """From "west,south,east,north". Raises ValueError."""
        west, south, east, north = map(float, text.split(","))
        if not isfinite(west + south + east + north) or west > east or south > north:
            raise ValueError(text)
        return cls(max(west, -180), max(south, -90), min(east, 180), min(north, 90))

    def holds(self) -> Q:
        return Q(lon__range=(self.west, self.east), lat__range=(self.south, self.north))

    @property
    def cell_degrees(self) -> float:
        """A power of two, so that the cells stay where they are as the map is panned."""
        side = max(self.east - self.west, self.north - self.south, _SMALLEST_VIEW)
        return 2.0 ** ceil(log2(side / _CELLS_ACROSS))


def collection(assets: QuerySet[Asset], view: Box | None, scheme: str = "") -> dict[str, Any]:
    """What is in view, or everything. With clusters, `bbox` says that a closer view has more."""
    assets = assets.order_by()
    graded = maps.grading.with_level(assets, scheme)
    if scheme:
        assets = graded = graded.filter(level__isnull=False)
    shown = view.holds() if view else Q(lon__isnull=False)
    found = assets.aggregate(
        shown=Count("pk", filter=shown), unplaced=Count("pk", filter=Q(lon=None)), **_EXTENT
    )
    if found["shown"] <= MOST_MARKERS:
        return maps.collection(maps.markers(assets.filter(shown), scheme), found["unplaced"])
    box = view or Box(*(found[side] for side in _EXTENT))
    features = _clustered(graded.filter(shown), box.cell_degrees, scheme)
    data = maps.collection(features, found["unplaced"])
    notes = (_("A marker with a count shows the worst grade among its assets."), data["note"])
    return data | {"bbox": box, "note": " ".join(filter(None, notes))}


def _clustered(assets: QuerySet[Asset], degrees: float, scheme: str) -> Iterator[dict[str, Any]]:
    level = Cast(Coalesce("level", 0), BigIntegerField())
    cells = list(
        assets.values(
            column=Cast((F("lon") + 180) / degrees, IntegerField()),
            row=Cast((F("lat") + 90) / degrees, IntegerField()),
        ).annotate(
            count=Count("pk"),
            worst=Max(ExpressionWrapper(level * _IDS + F("pk"), BigIntegerField())),
            middle_lon=Avg("lon"),
            middle_lat=Avg("lat"),
            made_up=Count("pk", filter=IS_SYNTHETIC),
            **{each.value: Count("pk", filter=_is(each)) for each in _LIMITS},
            **_EXTENT,
        )
    )
    alone = [cell["worst"] % _IDS for cell in cells if cell["count"] == 1]
    yield from maps.markers(Asset.objects.select_related("site").filter(pk__in=alone), scheme)
    shared = {cell["worst"] % _IDS: cell for cell in cells if cell["count"] > 1}
    marks = maps.grading.marks(list(shared), scheme)
    for worst, cell in shared.items():
        yield _cluster(cell, marks.get(worst))


def _is(status: OperatingStatus) -> Q:
    return Q(operating_status=status, retired_on=None)


def _cluster(cell: Mapping[str, Any], worst: maps.Mark | None) -> dict[str, Any]:
    limits = [status for status in _LIMITS if cell[status]]
    lines = [
        _("Worst: %(grade)s") % {"grade": worst.title} if worst else _("Not inspected"),
        *(f"{status.label} ({cell[status]})" for status in limits),
    ]
    if cell["made_up"]:
        lines.append(_("%(count)s synthetic, included") % {"count": cell["made_up"]})
    feature = maps.point(
        cell["middle_lon"],
        cell["middle_lat"],
        title=" · ".join([_("%(count)d assets") % {"count": cell["count"]}, *lines]),
        count=cell["count"],
        mark=worst.text if worst else "",
        level=worst.level if worst else 0,
        status=limits[0].value if limits else "",
    )
    return feature | {"bbox": [cell[side] for side in _EXTENT]}
