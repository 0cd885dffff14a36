"""What a device downloads: all that it needs to survey an asset with no server."""

from collections import defaultdict
from collections.abc import Callable
from typing import Any

from django.conf import settings
from django.utils import timezone, translation

from assets import catalogue
from assets.models import Asset, Component
from inspections.choices import InspectionKind, Scope, Status
from inspections.models import Defect, Photo
from inspections.queries import last_scheme, open_defects, places_of
from ratings.api import SchemeSerializer
from ratings.schemes import SCHEMES, in_force, schemes_for

PHOTOS_PER_DEFECT = 2


def guide() -> dict[str, Any]:
    """The catalogue and the schemes, in each language."""
    return _by_language(_guide)


def _by_language(make: Callable[[], Any]) -> dict[str, Any]:
    made = {}
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            made[language] = make()
    return made


def _guide() -> dict[str, Any]:
    return {
        "components": {
            key: {"name": str(each), "code": each.code, "defects": each.defects}
            | {"single": each.single, "under_water": each.under_water}
            | {"per_bridge": each.per_bridge}
            for key, each in catalogue.COMPONENTS.items()
        },
        "defects": {
            k: {"name": str(d), "measure": d.measure} for k, d in catalogue.DEFECTS.items()
        },
        "schemes": {name: SchemeSerializer(in_force(name)).data for name in SCHEMES},
        "kinds": {each.value: str(each.label) for each in InspectionKind},
        "scopes": {each.value: str(each.label) for each in Scope},
    }


def pack(asset: Asset) -> dict[str, Any]:
    makeups: dict[tuple, int] = {}  # units that are alike share one, which keeps a pack small
    retired = defaultdict(list)
    gone = Component.objects.filter(unit__asset=asset).exclude(retired_on=None)
    for code, key, number in gone.values_list("unit__code", "type", "number"):
        retired[code].append([key, number])
    units = []
    for unit in places_of(asset):
        counts = unit.member_counts()
        makeup = tuple((key, counts.get(key, 0)) for key in unit.possible_components())
        units.append(
            {name: getattr(unit, name) for name in ("id", "code", "lon", "lat")}
            | {"makeup": makeups.setdefault(makeup, len(makeups)), "retired": retired[unit.code]}
        )
    usual = last_scheme(asset)
    return {
        **summary(asset),
        "downloaded_at": timezone.now(),
        "schemes": sorted((s.name for s in schemes_for(asset.kind)), key=lambda n: n != usual),
        "makeups": [dict(each) for each in makeups],
        "units": units,
        "defects": _defects(asset),
    }


def summary(asset: Asset) -> dict[str, Any]:
    own = ("id", "name", "kind", "lon", "lat")
    return {name: getattr(asset, name) for name in own} | {
        "code": asset.full_code,
        "synthetic": asset.is_synthetic,
        "operating_status": _by_language(lambda: str(asset.status_text)),
    }


def _defects(asset: Asset) -> list[dict[str, Any]]:
    defects = open_defects().filter(asset=asset)
    photos = Photo.objects.filter(
        finding__tracked_as__in=defects.values("pk"),
        is_picture=True,
        inspection__status=Status.APPROVED,
    )
    newest_first = defaultdict(list)
    rows = photos.order_by("-inspection__date", "-pk").values_list("finding__tracked_as", "pk")
    for defect_id, photo_id in rows:
        newest_first[defect_id].append(photo_id)
    return [_defect(each, newest_first[each.pk][:PHOTOS_PER_DEFECT]) for each in defects]


def _defect(defect: Defect, photo_ids: list[int]) -> dict[str, Any]:
    finding, component = defect.latest, defect.latest.component
    return {
        "id": defect.pk,
        "scheme": finding.inspection.scheme,
        "finding_id": finding.pk,
        "date": finding.inspection.date,
        "photo_ids": photo_ids,
        # As a finding that says "the same" would have it.
        "finding": {
            "unit": component.unit.code,
            "component": component.type,
            "member": None if component.definition.single else component.number or None,
            **{name: getattr(finding, name) for name in ("defect", "location", "grade")},
            **{name: size for name, size in finding.measured().items() if size is not None},
        },
        "notes": finding.notes,
    }
