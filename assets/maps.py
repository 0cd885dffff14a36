"""What the register's lists and maps show of a record's condition, which a later app supplies."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from django.db.models import (
    BooleanField,
    ExpressionWrapper,
    IntegerField,
    Model,
    Q,
    QuerySet,
    Value,
)
from django.urls import reverse
from django.utils.translation import gettext as _

from assets.choices import OperatingStatus
from assets.models import IS_SYNTHETIC, Asset, Unit


@dataclass(frozen=True)
class Mark:
    text: str  # the grade in up to four characters, so that colour is never the only sign
    level: int  # the colour, 1 (best) to 4 (worst) within its scheme; 0 for none
    title: str


MarkSource = Callable[[Any], Mapping[int, Mark]]  # given ids or a queryset, the marks by id
_sources: dict[type[Model], MarkSource] = {}


def supply_marks(model: type[Asset | Unit], source: MarkSource) -> None:
    _sources[model] = source


def marks(model: type[Model], records: Any) -> Mapping[int, Mark]:
    return _sources[model](records) if model in _sources else {}


@dataclass(frozen=True)
class Grading:
    """How the assets on a map are graded. Both take a scheme's name, or a blank for any scheme."""

    with_level: Callable[[Any, str], Any]  # adds `level` to assets: NULL where there is no grade
    marks: Callable[[Any, str], Mapping[int, Mark]]


grading = Grading(
    lambda assets, scheme: assets.alias(level=Value(None, IntegerField())),
    lambda assets, scheme: {},
)


def supply_grading(source: Grading) -> None:
    global grading
    grading = source


#: Given an asset: for each scheme that rates it, its name and its marks by the unit's code. A
#: bridge's spans have marks though they are not stored.
AlongSource = Callable[[Asset], Sequence[tuple[str, Mapping[str, Mark]]]]
_along: list[AlongSource] = []


def supply_marks_along(source: AlongSource) -> None:
    _along.append(source)


def marks_along(asset: Asset) -> list[tuple[str, Mapping[str, Mark]]]:
    return [each for source in _along for each in source(asset)]


def with_marks(records: Iterable[Asset] | Iterable[Unit]) -> list[tuple[Any, Mark | None]]:
    listed = list(records)
    found = marks(type(listed[0]), [each.pk for each in listed if each.pk]) if listed else {}
    return [(each, found.get(each.pk)) for each in listed]


def point(lon: float | None, lat: float | None, **properties: Any) -> dict[str, Any]:
    """A marker as `map.js` draws it: title, url, lines, mark, level, approximate, status."""
    geometry = {"type": "Point", "coordinates": [lon, lat]}
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def marker(record: Asset | Unit, mark: Mark | None) -> dict[str, Any]:
    asset = record if isinstance(record, Asset) else record.asset
    approximate = record is asset and asset.position_approximate
    place = _Place(record.lon, record.lat, approximate, asset.is_synthetic)
    return _marker(place, str(record), record.get_absolute_url(), mark, asset)


def markers(assets: QuerySet[Asset], scheme: str = "") -> Iterator[dict[str, Any]]:
    """`marker` for hundreds. Only those whose use is limited are read in full."""
    found = grading.marks(assets.values("pk"), scheme)
    is_open = Q(retired_on=None, operating_status__in=("", OperatingStatus.OPEN))
    limited = {asset.pk: asset for asset in assets.exclude(is_open)}
    rows = assets.annotate(made_up=ExpressionWrapper(IS_SYNTHETIC, BooleanField())).values_list(
        "pk", "site__code", "code", "name", "lon", "lat", "position_approximate", "made_up"
    )
    before, _id, after = reverse("assets:asset", args=[0]).rpartition("0")  # once: it is slow
    for pk, site, code, name, *place in rows:
        title, url = f"{site}-{code} {name}".strip(), f"{before}{pk}{after}"
        yield _marker(_Place._make(place), title, url, found.get(pk), limited.get(pk))


class _Place(NamedTuple):
    lon: float | None
    lat: float | None
    approximate: bool
    synthetic: bool


def _marker(
    place: _Place, title: str, url: str, mark: Mark | None, status_of: Asset | None
) -> dict[str, Any]:
    return point(
        place.lon,
        place.lat,
        title=title,
        url=url,
        mark=mark.text if mark else "",
        level=mark.level if mark else 0,
        approximate=place.approximate,
        status=status_of.status_code if status_of else "",
        lines=[
            *([status_of.status_text] if status_of and status_of.status_code else []),
            mark.title if mark else _("Not inspected"),
            *caveats(approximate=place.approximate, synthetic=place.synthetic),
        ],
    )


def caveats(*, approximate: bool, synthetic: bool) -> list[str]:
    notes = {_("Approximate position"): approximate, _("Synthetic"): synthetic}
    return [note for note, holds in notes.items() if holds]


def collection(features: Iterable[dict[str, Any]], unplaced: int = 0) -> dict[str, Any]:
    note = _("Not on the map, for want of a position: %(count)d") % {"count": unplaced}
    return {"type": "FeatureCollection", "features": [*features], "note": note if unplaced else ""}
