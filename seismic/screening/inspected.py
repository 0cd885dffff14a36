"""What the approved inspections say of bridges' piers, foundations and restrainers.

It goes by the defects that are still open, so a patrol that passes a crack by does not clear it.
"""

from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from django.db.models import Q, QuerySet

from assets.choices import BridgePart
from assets.codes import bridge_part
from assets.models import Asset
from inspections.choices import DefectStatus, InspectionKind, Scope, Status
from inspections.models import Defect, Finding, Inspection
from ratings.schemes import deru

_PIER, _RESTRAINER = "pier", "restrainer"
_FOUNDATIONS = ("pier_foundation", "abutment_foundation")
# A defect of no stated kind may be any of these.
_CRACKS, _SCOUR = ("crack", ""), ("scour", "")
_UNSETTLING = (*_SCOUR, "settlement", "tilt", "displacement")
_FAULTY_FROM_DEGREE = 3


class Stretch(NamedTuple):
    """A vibration unit's place. With no spans, it is the whole bridge."""

    asset_id: int
    first_span: int | None
    last_span: int | None
    spans: int | None  # of the bridge

    def touches(self, unit_code: str) -> bool:
        """A pier at a joint carries both units, and a place that cannot be told is on all."""
        part = bridge_part(unit_code)
        if not (self.first_span and self.last_span and self.spans) or part in ("", "whole"):
            return True
        n = int(unit_code[1:])
        if part == BridgePart.ABUTMENT:
            return self.first_span == 1 if n == 1 else self.last_span >= self.spans
        return self.first_span - (part == BridgePart.PIER) <= n <= self.last_span


@dataclass
class Seen:
    """Of one vibration unit."""

    piers: bool = False  # all of them were seen, when they were last looked for
    foundations: bool = False
    restrainers: bool = False
    crack_degree: float = np.nan  # these are of the worst open defect
    scour_m: float = np.nan
    scour_unmeasured: bool = False
    foundation_damaged: bool = False
    restrainers_faulty: bool = False

    def add_defect(self, component: str, kind: str, grade: str, depth_cm: float | None) -> None:
        degree = int(grade[0])
        if component == _RESTRAINER:
            self.restrainers_faulty |= degree >= _FAULTY_FROM_DEGREE
            return
        if kind in _CRACKS:
            self.crack_degree = max(degree, self.crack_degree)  # in this order, NaN loses
        if component in _FOUNDATIONS:
            self.foundation_damaged |= kind in _UNSETTLING
            if kind == "scour" and depth_cm:
                self.scour_m = max(depth_cm / 100, self.scour_m)
            elif kind in _SCOUR:
                self.scour_unmeasured = True


def of(bridges: QuerySet[Asset], stretches: list[Stretch]) -> list[Seen]:
    """One for each stretch."""
    above, under = _latest_periodic(bridges)
    found = [Seen(s.asset_id in above, s.asset_id in under, s.asset_id in above) for s in stretches]
    rows_of = defaultdict(list)
    for row, stretch in enumerate(stretches):
        rows_of[stretch.asset_id].append(row)

    def at(asset_id: int, unit_code: str) -> list[Seen]:
        rows = rows_of[asset_id]
        there = len(rows) > 1 and [row for row in rows if stretches[row].touches(unit_code)]
        return [found[row] for row in there or rows]

    for asset_id, unit_code, inspection_id, component in _missed(bridges):
        name = {_PIER: "piers", _RESTRAINER: "restrainers"}.get(component, "foundations")
        if inspection_id == (under if name == "foundations" else above).get(asset_id):
            for seen in at(asset_id, unit_code):
                setattr(seen, name, False)
    for asset_id, unit_code, *defect in _open_defects(bridges):
        for seen in at(asset_id, unit_code):
            seen.add_defect(*defect)
    return found


def _periodic(bridges: QuerySet[Asset]) -> QuerySet[Inspection]:
    """Only these take all in their scope as sound, but for their findings."""
    return Inspection.objects.filter(
        asset__in=bridges, status=Status.APPROVED, kind=InspectionKind.PERIODIC
    )


def _latest_periodic(bridges: QuerySet[Asset]) -> tuple[dict[int, int], dict[int, int]]:
    """The ids of those above water and of those under it, by the asset's."""
    # By asset first, or SQLite finds one bridge's by reading all that are approved, in date order.
    rows = _periodic(bridges).order_by("asset_id", "date", "pk").values_list("asset", "pk", "scope")
    above = {asset: pk for asset, pk, scope in rows if scope != Scope.UNDER_WATER}
    return above, {asset: pk for asset, pk, scope in rows if scope != Scope.ABOVE_WATER}


def _missed(bridges: QuerySet[Asset]) -> QuerySet:
    unseen = Q(grade=deru.UNSEEN, component__type__in=(_PIER, _RESTRAINER, *_FOUNDATIONS))
    # Restrainers that were not there cannot be called sound.
    absent = Q(grade=deru.ABSENT, component__type=_RESTRAINER)
    findings = Finding.objects.filter(
        unseen | absent, grade__in=(deru.UNSEEN, deru.ABSENT), inspection__in=_periodic(bridges)
    )
    names = ("inspection__asset", "component__unit__code", "inspection", "component__type")
    return findings.order_by().values_list(*names)


def _open_defects(bridges: QuerySet[Asset]) -> QuerySet:
    defects = Defect.objects.filter(
        asset__in=bridges,
        status=DefectStatus.OPEN,
        latest__component__type__in=(_PIER, _RESTRAINER, *_FOUNDATIONS),
    )
    names = ("component__unit__code", "component__type", "defect", "grade", "depth_cm")
    return defects.order_by().values_list("asset", *(f"latest__{name}" for name in names))
