"""What approving a load would do to the defects. It only reads, so a check can tell it."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, field
from datetime import date
from itertools import count
from typing import Any, NamedTuple

from django.db.models import F

from core.changes import BATCH
from inspections import results
from inspections.evidence import Evidence, gather
from inspections.methods.history import History, closed_by_inspections
from inspections.models import Finding, Inspection
from inspections.services.defects import DefectChanges
from inspections.services.records import Record, carry_link
from ratings.schemes import in_force


@dataclass
class Outlook:
    """Each list has an inspection of the load once for each of its findings that this befalls."""

    closed: int = 0  # defects that are open now
    closed_later: list[Inspection] = field(default_factory=list)
    lowered_later: list[Inspection] = field(default_factory=list)


class _Supposed(NamedTuple):
    record: Record
    id: int
    findings: dict[int, Finding]  # by id. What is not stored yet has one below 0.


def outlook(records: Sequence[Record], later: Mapping[int, Collection[date]]) -> Outlook:
    """`records` are all that the load has of their assets.

    `later` has, by asset, the days of approved inspections that some of them come before.
    """
    by_asset, found = defaultdict(list), Outlook()
    for record in records:
        if record.inspection.asset.pk:
            by_asset[record.inspection.asset.pk].append(record)
    asset_ids = sorted(by_asset)
    for start in range(0, len(asset_ids), BATCH):
        if not (known := gather(asset_ids[start : start + BATCH])):
            continue
        ids = count(-1, -1)
        supposed = _supposed([r for each in known for r in by_asset[each.asset_id]], ids)
        renamed = _revised([each for of_asset in supposed.values() for each in of_asset])
        successors = {**known[0].successors, **renamed}
        defects = DefectChanges([each.asset_id for each in known], renamed)
        for evidence in known:
            own = supposed[evidence.asset_id]
            after = evidence.supposing(
                [(each.id, each.record.inspection, each.findings) for each in own],
                {earlier.pk for each in own for earlier in each.record.replaces},
                successors,
            )
            _follow(after, own, later.get(evidence.asset_id, ()), defects, found)
        found.closed += defects.closing()
    return found


def _follow(
    evidence: Evidence,
    own: list[_Supposed],
    later: Collection[date],
    defects: DefectChanges,
    found: Outlook,
) -> None:
    source = {pk: each.record.inspection for each in own for pk in each.findings}
    for scheme in map(in_force, evidence.schemes()):
        history = History()
        list(history.replay(evidence.surveys(scheme.name), evidence.works))
        defects.want(evidence, scheme, history.tracks)
        if later:
            closed = closed_by_inspections(history.tracks).items()
            found.closed_later += [
                source[pk] for pk, day in closed if pk in source and day in later
            ]
            lowered = results.lowered_later(history.tracks, source, scheme)
            found.lowered_later += [source[pk] for pk in lowered]


def _supposed(records: list[Record], ids: Iterator[int]) -> dict[int, list[_Supposed]]:
    stored: defaultdict[int, dict[int, Finding]] = defaultdict(dict)
    waiting = [record.inspection.pk for record in records if record.inspection.pk]
    for finding in _in_batches(Finding.objects.select_related("component__unit"), "pk", waiting):
        stored[finding.inspection_id][finding.pk] = finding
    by_asset = defaultdict(list)
    for record in records:
        pk = record.inspection.pk
        findings = stored[pk] if pk else {next(ids): each for each in record.findings}
        by_asset[record.inspection.asset.pk].append(_Supposed(record, pk or next(ids), findings))
    return by_asset


def _revised(supposed: list[_Supposed]) -> dict[int, int]:
    """The ids that the findings of earlier revisions have in the load. Their links go with them."""
    revisions = {each.record.inspection.series: each for each in supposed if each.record.replaces}
    now = {
        (series, finding.reference): pk
        for series, each in revisions.items()
        for pk, finding in each.findings.items()
    }
    renamed = {}
    earlier = Finding.objects.annotate(series=F("inspection__series"))
    for was in _in_batches(earlier, "series", list(revisions)):
        if pk := now.get((was.series, was.reference)):
            renamed[was.pk], (record, _id, findings) = pk, revisions[was.series]
            if pk < 0 and was.inspection_id == record.replaces[-1].pk:
                findings[pk] = copy(findings[pk])
                carry_link(was, findings[pk])
    return renamed


def _in_batches(findings: Any, name: str, values: list) -> Iterator[Any]:
    for start in range(0, len(values), BATCH):
        yield from findings.filter(**{f"inspection__{name}__in": values[start : start + BATCH]})
