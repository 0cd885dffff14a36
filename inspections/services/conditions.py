"""Brings defects and ratings in step with the register and the approved inspections."""

from collections.abc import Iterable, Sequence
from itertools import takewhile
from typing import Any

from django.db import transaction
from django.db.models import Prefetch

from assets.catalogue import COMPONENTS, possible_components
from assets.models import Asset, Unit
from core.changes import BATCH
from inspections.choices import DefectStatus, Status
from inspections.methods.history import History, Survey, Track, replay
from inspections.models import Condition, Defect, Finding, Inspection, UnitCondition
from inspections.surveys import findings_of, surveys_of
from ratings.schemes import SCHEMES
from ratings.schemes.base import Rating, Scheme, TypeGrades, UnitGrades
from ratings.urgency import due_date

Sighting = Defect.findings.through
_DEFECT_FIELDS = [
    *("latest_id", "status", "first_seen", "closed_on"),
    *("urgency", "due_on", "severity", "weight"),
]


@transaction.atomic
def refresh(asset_ids: Iterable[int]) -> int:
    """Return how many defects were open and no longer are."""
    ordered = sorted(set(asset_ids))
    return sum(_refresh(ordered[at : at + BATCH]) for at in range(0, len(ordered), BATCH))


def lock_assets(asset_ids: Iterable[int]) -> None:
    """One writer at a time for an asset's inspections, or two approvals could miss each other."""
    rows = Asset.objects.filter(pk__in=asset_ids).order_by("pk")
    list(rows.select_for_update(no_key=True).values_list("pk"))


def _refresh(asset_ids: list[int]) -> int:
    lock_assets(asset_ids)
    approved = Inspection.objects.filter(status=Status.APPROVED, asset__in=asset_ids)
    assets = Asset.objects.filter(pk__in=approved.values("asset")).order_by("pk")
    assets = assets.prefetch_related("units", Prefetch("inspections", approved, "approved"))
    findings = findings_of(approved)

    conditions: list[Condition] = []
    unit_conditions: list[UnitCondition] = []
    defects = []
    for asset in assets:
        units = list(asset.units.all())
        for scheme in SCHEMES.values():
            surveys = surveys_of(asset.approved, findings, units, scheme)
            if not surveys:
                continue
            history = replay(surveys)
            condition, of_units = _rate(asset, units, scheme, surveys, history)
            conditions += [condition] if condition else []
            unit_conditions += of_units
            defects += [(_defect(asset, scheme, track), track) for track in history.tracks]

    Condition.objects.filter(asset__in=asset_ids).delete()
    UnitCondition.objects.filter(unit__asset__in=asset_ids).delete()
    Condition.objects.bulk_create(conditions, batch_size=BATCH)
    UnitCondition.objects.bulk_create(unit_conditions, batch_size=BATCH)
    still_open = Defect.objects.filter(asset__in=asset_ids, status=DefectStatus.OPEN)
    were_open = set(still_open.values_list("pk"))
    _store_defects(asset_ids, defects)
    return len(were_open.difference(still_open.values_list("pk")))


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
