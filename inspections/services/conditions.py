"""Brings defects and ratings in step with the register and the approved inspections."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import takewhile
from typing import Any

from django.db import transaction
from django.db.models import Prefetch

from assets.catalogue import COMPONENTS, possible_components
from assets.models import Asset, Unit
from core.changes import BATCH
from inspections.choices import DefectStatus, InspectionKind, Scope, Status
from inspections.locations import read_location
from inspections.methods.history import Group, History, Observation, Survey, Track, replay
from inspections.models import Condition, Defect, Finding, Inspection, UnitCondition
from ratings.schemes import SCHEMES
from ratings.schemes.base import Rating, Scheme, TypeGrades, UnitGrades
from ratings.urgency import due_date

Sighting = Defect.findings.through
_DEFECT_FIELDS = [
    *("latest_id", "status", "first_seen", "closed_on"),
    *("urgency", "due_on", "severity", "weight"),
]


@transaction.atomic
def refresh(asset_ids: Iterable[int]) -> None:
    ordered = sorted(set(asset_ids))
    for start in range(0, len(ordered), BATCH):
        _refresh(ordered[start : start + BATCH])


def lock_assets(asset_ids: Iterable[int]) -> None:
    """One writer at a time for an asset's inspections, or two approvals could miss each other."""
    rows = Asset.objects.filter(pk__in=asset_ids).order_by("pk")
    list(rows.select_for_update(no_key=True).values_list("pk"))


def _refresh(asset_ids: list[int]) -> None:
    lock_assets(asset_ids)
    approved = Inspection.objects.filter(status=Status.APPROVED, asset__in=asset_ids)
    assets = Asset.objects.filter(pk__in=approved.values("asset")).order_by("pk")
    assets = assets.prefetch_related("units", Prefetch("inspections", approved, "approved"))
    findings = defaultdict(list)
    for finding in Finding.objects.filter(inspection__in=approved).values_list(
        *("id", "inspection_id", "defect", "location", "grade", "count"),
        *("component__unit_id", "component__type", "component__number"),
        named=True,
    ):
        findings[finding.inspection_id].append(finding)

    conditions: list[Condition] = []
    unit_conditions: list[UnitCondition] = []
    defects = []
    for asset in assets:
        units = list(asset.units.all())
        for scheme in SCHEMES.values():
            inspections = sorted(
                (each for each in asset.approved if each.scheme == scheme.name),
                key=lambda each: (each.date, InspectionKind.values.index(each.kind)),
            )
            if not inspections:
                continue
            surveys = [_survey(each, findings[each.pk], units, scheme) for each in inspections]
            history = replay(surveys)
            condition, of_units = _rate(asset, units, scheme, surveys, history)
            conditions += [condition] if condition else []
            unit_conditions += of_units
            defects += [(_defect(asset, scheme, track), track) for track in history.tracks]

    Condition.objects.filter(asset__in=asset_ids).delete()
    UnitCondition.objects.filter(unit__asset__in=asset_ids).delete()
    Condition.objects.bulk_create(conditions, batch_size=BATCH)
    UnitCondition.objects.bulk_create(unit_conditions, batch_size=BATCH)
    _store_defects(asset_ids, defects)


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
                count=finding.count or 1,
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


def _rate(
    asset: Asset, units: list[Unit], scheme: Scheme, surveys: list[Survey], history: History
) -> tuple[Condition | None, list[UnitCondition]]:
    surveyed, listed = history.surveyed_units(), history.listed_groups()
    graded = []
    for unit in units:
        counts = unit.member_counts()
        types = [
            TypeGrades(
                key,
                COMPONENTS[key].weight,
                *history.member_grades((unit.pk, key), counts.get(key, 0), scheme.sound),
            )
            for key in possible_components(asset.kind)
            if counts.get(key) or (unit.pk, key) in listed
        ]
        graded.append(UnitGrades(unit.length_m, unit.pk in surveyed, types))
    whole, ratings = scheme.rate(graded)

    of_units = [
        UnitCondition(
            unit=unit, date=history.last_seen[unit.pk], **_fields(scheme, rating, [grades])
        )
        for unit, rating, grades in zip(units, ratings, graded, strict=True)
        if rating.grade
    ]
    if not whole.grade and all(survey.observations for survey in surveys):
        return None, of_units  # all that was listed went unseen
    fields = _fields(scheme, whole, graded)
    level = scheme.grade(fields["grade"]).level
    return Condition(asset=asset, date=surveys[-1].date, level=level, **fields), of_units


def _fields(scheme: Scheme, rating: Rating, units: Sequence[UnitGrades]) -> dict[str, Any]:
    types = [each for unit in units for each in unit.types]
    share_seen = None
    if rating.index is not None:
        share_seen = sum(len(each.grades) for each in types) / sum(each.members for each in types)
    return {
        "scheme": scheme.name,
        "grade": rating.grade or scheme.sound,  # a patrol that found nothing
        "index": rating.index,
        "priority_index": rating.priority_index,
        "share_seen": share_seen,
        "workings": rating.workings,
    }


def _defect(asset: Asset, scheme: Scheme, track: Track) -> Defect:
    urgency = scheme.grade(track.latest.grade).urgency
    # Seeing a defect again does not put off its deadline.
    *_later, since = takewhile(
        lambda sighting: scheme.grade(sighting.grade).urgency == urgency, reversed(track.sightings)
    )
    return Defect(
        asset=asset,
        latest_id=track.latest.id,
        status=DefectStatus.CLOSED if track.closed_on else DefectStatus.OPEN,
        first_seen=track.sightings[0].date,
        closed_on=track.closed_on,
        urgency=urgency,
        due_on=due_date(urgency, since.date),
        severity=track.latest.severity,
        weight=COMPONENTS[track.latest.group[1]].weight,
    )


def _store_defects(asset_ids: list[int], defects: list[tuple[Defect, Track]]) -> None:
    """Write what differs. A defect keeps the row of any finding in it, even a revised one."""
    unclaimed = Defect.objects.filter(asset__in=asset_ids).in_bulk()
    sightings = Sighting.objects.filter(defect__asset__in=asset_ids)
    stored = {(d, f): pk for pk, d, f in sightings.values_list("pk", "defect_id", "finding_id")}
    findings = Finding.objects.filter(inspection__asset__in=asset_ids)
    lineage = {
        row[0]: row[1:] for row in findings.values_list("pk", "inspection__series", "reference")
    }
    row_of = {lineage[finding_id]: defect_id for defect_id, finding_id in stored}

    changed = []
    for defect, track in defects:
        rows = (row_of.get(lineage[sighting.id]) for sighting in track.sightings)
        if defect_id := next((row for row in rows if row in unclaimed), None):
            defect.pk, was = defect_id, unclaimed.pop(defect_id)
            if any(getattr(was, name) != getattr(defect, name) for name in _DEFECT_FIELDS):
                changed.append(defect)
    for defect in unclaimed.values():
        if defect.status != DefectStatus.WITHDRAWN:
            defect.status = DefectStatus.WITHDRAWN
            changed.append(defect)
    Defect.objects.bulk_update(changed, _DEFECT_FIELDS, batch_size=BATCH // 10)
    Defect.objects.bulk_create([d for d, _track in defects if d.pk is None], batch_size=BATCH)

    wanted = {(defect.pk, seen.id) for defect, track in defects for seen in track.sightings}
    stale = [pk for pair, pk in stored.items() if pair not in wanted]
    for start in range(0, len(stale), BATCH):
        Sighting.objects.filter(pk__in=stale[start : start + BATCH]).delete()
    new = (Sighting(defect_id=d, finding_id=f) for d, f in sorted(wanted - stored.keys()))
    Sighting.objects.bulk_create(new, batch_size=BATCH)
