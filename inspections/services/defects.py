"""Stores the defects that a history shows. A defect keeps its row, so others can point to it."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from datetime import date
from itertools import compress
from operator import ne
from types import NoneType
from typing import Any, NamedTuple

from core import bulk
from core.changes import BATCH
from inspections.choices import DefectStatus, Status
from inspections.evidence import Evidence, successors
from inspections.methods.records import Mending, Removal, Track
from inspections.models import Defect, Inspection
from ratings.schemes.base import Scheme
from ratings.urgency import due_date

Sighting = Defect.findings.through
_OPEN, _WITHDRAWN = DefectStatus.OPEN.value, DefectStatus.WITHDRAWN.value
_CLOSED_BY: dict[type, str] = {
    Mending: DefectStatus.REPAIRED,
    Removal: DefectStatus.REMOVED,
    NoneType: DefectStatus.CLOSED,
}


class _State(NamedTuple):
    latest_id: int
    status: str
    first_seen: date
    closed_on: date | None
    repair_id: int | None
    urgency: str
    due_on: date | None
    severity: float


class DefectChanges:
    """Hand it every track of these assets with `want`, which only reads; then `store`."""

    def __init__(self, asset_ids: Collection[int], revised: Mapping[int, int] = {}) -> None:
        """`revised` gives findings' ids in revisions that are not approved yet."""
        defects = Defect.objects.filter(asset__in=asset_ids).order_by()
        rows = list(defects.values_list("pk", "asset", *_State._fields))
        self._asset_of = {row[0]: row[1] for row in rows}
        self._unclaimed = {row[0]: row[2:] for row in rows}
        sightings = Sighting.objects.filter(defect__asset__in=asset_ids)
        self._stale = {(d, f): pk for pk, d, f in sightings.values_list("pk", "defect", "finding")}
        counted = Inspection.objects.filter(asset__in=asset_ids, status=Status.APPROVED)
        now = {**successors(asset_ids, counted), **revised} if self._stale else {}
        self._row_of = {now.get(finding, finding): defect for defect, finding in self._stale}

        self._new: list[tuple[Evidence, _State, Track]] = []
        self._new_sightings: list[tuple[int, int]] = []
        self._changed: defaultdict[tuple[tuple[str, Any], ...], list[int]] = defaultdict(list)
        self._closed = 0
        self.moved_assets: set[int] = set()  # whose defects are new or changed. `store` fills it.

    def want(self, evidence: Evidence, scheme: Scheme, tracks: Iterable[Track]) -> None:
        for track in tracks:
            state = _state(track, scheme)
            for sighting in track.sightings:
                if (pk := self._row_of.get(sighting.id, 0)) in self._unclaimed:
                    self._keep(pk, state, track)
                    break
            else:
                self._new.append((evidence, state, track))

    def closing(self) -> int:
        """What `store` would return."""
        return self._closed + sum(row[1] == _OPEN for row in self._unclaimed.values())

    def store(self) -> int:
        """Return how many defects were open and no longer are."""
        for pk, row in self._unclaimed.items():
            self._note(pk, row, _State._make(row)._replace(status=_WITHDRAWN, repair_id=None))
        for values, ids in self._changed.items():
            for start in range(0, len(ids), BATCH):
                Defect.objects.filter(pk__in=ids[start : start + BATCH]).update(**dict(values))
        self._store_new()

        stale = list(self._stale.values())
        for start in range(0, len(stale), BATCH):
            Sighting.objects.filter(pk__in=stale[start : start + BATCH]).delete()
        sightings = [{"defect_id": d, "finding_id": f} for d, f in self._new_sightings]
        bulk.insert_values(Sighting, sightings)
        return self._closed

    def _store_new(self) -> None:
        self.moved_assets.update(evidence.asset_id for evidence, _state, _track in self._new)
        rows = [
            dict(zip(_State._fields, state, strict=True), asset_id=of.asset_id, site_id=of.site_id)
            for of, state, _track in self._new
        ]
        for pk, new in zip(bulk.insert_values(Defect, rows), self._new, strict=True):
            self._new_sightings += [(pk, sighting.id) for sighting in new[2].sightings]

    def _keep(self, pk: int, state: _State, track: Track) -> None:
        self._note(pk, self._unclaimed.pop(pk), state)
        for sighting in track.sightings:
            if self._stale.pop((pk, sighting.id), None) is None:
                self._new_sightings.append((pk, sighting.id))

    def _note(self, pk: int, was: tuple, now: _State) -> None:
        if was != now:
            differing = compress(zip(_State._fields, now, strict=True), map(ne, was, now))
            self._changed[tuple(differing)].append(pk)
            self._closed += was[1] == _OPEN and now.status != _OPEN
            self.moved_assets.add(self._asset_of[pk])


def _state(track: Track, scheme: Scheme) -> _State:
    latest = since = track.sightings[-1]
    component = latest.group[1]
    urgency = scheme.urgency(latest.grade, component)
    for sighting in track.sightings[-2::-1]:  # seeing a defect again does not put off its deadline
        if scheme.urgency(sighting.grade, component) != urgency:
            break
        since = sighting
    work = track.closed_by
    status = _CLOSED_BY[type(work)] if track.closed_on else _OPEN
    repair_id = work.id if isinstance(work, Mending) else None
    return _State(
        *(latest.id, status, track.sightings[0].date, track.closed_on, repair_id),
        *(urgency, due_date(urgency, since.date), scheme.grade(latest.grade).severity),
    )
