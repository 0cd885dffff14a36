"""Stored inspections as the plain surveys that `methods.history` replays."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from assets.catalogue import COMPONENTS, possible_components
from assets.models import Unit
from inspections.choices import InspectionKind, Scope
from inspections.locations import read_location
from inspections.methods.history import Group, Observation, Survey
from inspections.models import QUANTITIES, Finding, Inspection
from ratings.schemes.base import Scheme


def findings_of(inspections: Iterable[Inspection]) -> Mapping[int, list[Any]]:
    findings = defaultdict(list)
    for finding in Finding.objects.filter(inspection__in=inspections).values_list(
        *("id", "inspection_id", "defect", "location", "grade", *QUANTITIES),
        *("component__unit_id", "component__type", "component__number"),
        named=True,
    ):
        findings[finding.inspection_id].append(finding)
    return findings


def surveys_of(
    inspections: Iterable[Inspection],
    findings: Mapping[int, list[Any]],
    units: Sequence[Unit],
    scheme: Scheme,
) -> list[Survey]:
    in_order = sorted(
        (each for each in inspections if each.scheme == scheme.name),
        key=lambda each: (each.date, InspectionKind.values.index(each.kind)),
    )
    return [_survey(each, findings[each.pk], units, scheme) for each in in_order]


def _survey(
    inspection: Inspection, findings: Sequence[Any], units: Sequence[Unit], scheme: Scheme
) -> Survey:
    observations = []
    for finding in findings:
        grade = scheme.grade(finding.grade)
        observations.append(
            Observation(
                id=finding.id,
                date=inspection.date,
                group=(finding.component__unit_id, finding.component__type),
                number=finding.component__number,
                defect=finding.defect,
                place=read_location(finding.location, finding.component__type).place,
                grade=grade.code,
                severity=grade.severity,
                seen=grade.seen,
                **{name: getattr(finding, name) for name in QUANTITIES},
            )
        )
    return Survey(inspection.date, observations, _scope(inspection, units))


def _scope(inspection: Inspection, units: Sequence[Unit]) -> frozenset[Group]:
    if inspection.kind != InspectionKind.PERIODIC:
        return frozenset()
    wet = {Scope.BOTH: (False, True), Scope.ABOVE_WATER: (False,), Scope.UNDER_WATER: (True,)}
    return frozenset(
        (unit.pk, key)
        for unit in units
        if (unit.year_built or 0) <= inspection.date.year
        for key in possible_components(unit.asset.kind)
        if COMPONENTS[key].under_water in wet[Scope(inspection.scope)]
    )
