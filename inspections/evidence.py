"""All that an asset's condition follows from, read for many assets at once, as plain rows."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cache, cached_property
from operator import attrgetter
from typing import Any, NamedTuple

from django.db.models import Q

from assets import catalogue, unit_templates
from assets.choices import Kind
from assets.codes import WHOLE_BRIDGE, bridge_part, bridge_unit_codes, natural_order
from assets.models import Asset, Component, Unit
from inspections.choices import InspectionKind, Scope, Status
from inspections.locations import read_location
from inspections.methods.records import NEW, UNNUMBERED, Mending, Observation, Removal, Survey
from inspections.models import QUANTITIES, Finding, Inspection, Repair
from ratings.schemes import SCHEMES

_KIND_ORDER = InspectionKind.values
_SAID = ("defect", "location", "grade", *QUANTITIES, "follows_id", "is_new")
_said = attrgetter(*_SAID)


class _UnitRow(NamedTuple):
    code: str
    id: int | None = None
    structure_type: str = ""
    length_m: float | None = None
    year_built: int | None = None
    fender_count: int | None = None
    kerb_count: int | None = None
    rail_length_m: float | None = None
    counts: Mapping[str, int] = {}


class _InspectionRow(NamedTuple):
    id: int
    asset_id: int
    date: date
    kind: str
    scope: str
    scheme: str


@dataclass(slots=True)
class Stretch:
    """A unit, whether stored or only implied by a bridge's spans."""

    id: int | None
    code: str
    length_m: float | None
    year_built: int | None
    members: Mapping[str, int]
    type_known: bool


@dataclass
class Evidence:
    asset_id: int
    site_id: int
    in_service: bool
    kind: str
    spans: int | None
    units: list[Stretch]
    inspections: list[_InspectionRow] = field(default_factory=list)  # in order
    findings: Mapping[int, list[tuple]] = field(default_factory=dict)  # by inspection
    successors: Mapping[int, int] = field(default_factory=dict)
    works: list[Mending | Removal] = field(default_factory=list)

    def schemes(self) -> list[str]:
        return sorted({each.scheme for each in self.inspections})

    def surveys(self, scheme: str) -> list[Survey]:
        return [self._survey(each) for each in self.inspections if each.scheme == scheme]

    def add_removal(self, pk: int, day: date, unit: str, key: str, number: int) -> None:
        if catalogue.COMPONENTS[key].per_bridge:
            unit, number = WHOLE_BRIDGE, self._places[unit]
        self.works.append(Removal(pk, day, (unit, key), number))

    def supposing(
        self,
        approved: Sequence[tuple[int, Inspection, Mapping[int, Finding]]],
        superseded: Collection[int],
        successors: Mapping[int, int],
    ) -> "Evidence":
        """With more inspections, each with an id and its findings by id. None need be stored."""
        units = {unit.code: unit for unit in self.units}
        for _pk, _inspection, found in approved:
            for unit in (finding.component.unit for finding in found.values()):
                if unit.code not in units:
                    units[unit.code] = Stretch(None, unit.code, None, None, {}, type_known=False)
        ids = {code: unit.id or -n for n, (code, unit) in enumerate(units.items(), 1)}
        rows = [row for row in self.inspections if row.id not in superseded]
        findings = {row.id: self.findings.get(row.id, []) for row in rows}
        for pk, new, found in approved:
            rows.append(
                _InspectionRow(pk, self.asset_id, new.date, new.kind, new.scope, new.scheme)
            )
            findings[pk] = [
                (pk, n, ids[f.component.unit.code], f.component.type, f.component.number, *_said(f))
                for n, f in found.items()
            ]
        works = [
            replace(w, observation_id=successors.get(w.observation_id, w.observation_id))
            if isinstance(w, Mending)
            else w
            for w in self.works
        ]
        return replace(
            self,
            units=[replace(unit, id=ids[code]) for code, unit in units.items()],
            inspections=sorted(rows, key=_in_order),
            findings=findings,
            successors=successors,
            works=works,
        )

    @cached_property
    def _codes(self) -> dict[int | None, str]:
        return {unit.id: unit.code for unit in self.units}

    @cached_property
    def _places(self) -> dict[str, int]:
        """An item that is rated per bridge is one group, whose members are the units it lies on."""
        numbers = {unit.code: position for position, unit in enumerate(self.units, 1)}
        return numbers | {WHOLE_BRIDGE: UNNUMBERED}

    def _survey(self, inspection: _InspectionRow) -> Survey:
        observations = list(self._observations(inspection))
        if inspection.kind != InspectionKind.PERIODIC:
            return Survey(inspection.id, inspection.date, observations)
        built = frozenset(u.code for u in self.units if (u.year_built or 0) <= inspection.date.year)
        types = types_in_scope(inspection.scope)
        return Survey(inspection.id, inspection.date, observations, built, types)

    def _observations(self, inspection: _InspectionRow) -> Iterator[Observation]:
        # As shipped: which findings are one defect must not change with the settings.
        read_grade, day = SCHEMES[inspection.scheme].grade, inspection.date
        codes, places, is_bridge = self._codes, self._places, self.kind == Kind.BRIDGE
        for (
            _inspection, pk, unit_id, key, number, defect, location, code,
            area, length, n, follows, is_new,
        ) in self.findings.get(inspection.id, ()):  # fmt: skip
            follows = NEW if is_new else follows and self.successors.get(follows, follows)
            unit, grade = codes[unit_id], read_grade(code)
            if catalogue.COMPONENTS[key].per_bridge:
                where = [(unit, WHOLE_BRIDGE, places[unit])]
            elif (
                is_bridge and unit == WHOLE_BRIDGE
            ):  # "no restrainers", said once, holds for every pier
                where = [(u.code, u.code, number) for u in self.units if key in u.members]
            else:
                where = [(unit, unit, number)]
            place = read_location(location, key).place if location else ""
            for lies_in, counts_in, member in where:
                yield Observation(
                    pk, day, lies_in, (counts_in, key), member, defect, place,
                    code, grade.severity, grade.seen, grade.present, area, length, n, follows,
                )  # fmt: skip


def gather(asset_ids: Collection[int], as_if_approved: Inspection | None = None) -> list[Evidence]:
    """The evidence of those of the assets that have an approved inspection."""
    counted = Q(status=Status.APPROVED)
    if as_if_approved:
        counted = counted & ~Q(series=as_if_approved.series) | Q(pk=as_if_approved.pk)
    inspections = Inspection.objects.filter(counted, asset__in=asset_ids).order_by()
    rows = [*map(_InspectionRow._make, inspections.values_list(*_InspectionRow._fields))]
    if not rows:
        return []
    found = _registered({row.asset_id for row in rows})

    findings, now = defaultdict(list), successors(found, inspections)
    for finding in Finding.objects.filter(inspection__in=inspections).values_list(
        *("inspection_id", "id", "component__unit_id", "component__type", "component__number"),
        *_SAID,
    ):
        findings[finding[0]].append(finding)
    for row in sorted(rows, key=_in_order):
        found[row.asset_id].inspections.append(row)
        found[row.asset_id].findings, found[row.asset_id].successors = findings, now

    repairs = Repair.objects.filter(asset__in=found)
    for asset_id, pk, done_on, finding_id in repairs.values_list(
        "asset_id", "id", "done_on", "finding_id"
    ):
        found[asset_id].works.append(Mending(pk, done_on, now.get(finding_id, finding_id)))
    retired = Component.objects.filter(retired_on__isnull=False, unit__asset__in=found).order_by()
    for asset_id, *facts in retired.values_list(
        "unit__asset_id", "pk", "retired_on", "unit__code", "type", "number"
    ):
        found[asset_id].add_removal(*facts)  # type: ignore[arg-type]
    return list(found.values())


def _in_order(row: _InspectionRow) -> tuple[date, int, int]:
    return row.date, _KIND_ORDER.index(row.kind), row.id


def successors(asset_ids: Collection[int], counted: Any) -> dict[int, int]:
    """For the findings of revised inspections, the ids that they have in the `counted` revision."""
    revised = counted.filter(revision__gt=1)
    of_series = Finding.objects.filter(
        inspection__asset__in=asset_ids, inspection__series__in=revised.values("series")
    )
    rows = [*of_series.values_list("id", "inspection_id", "inspection__series", "reference")]
    current = set(revised.values_list("id", flat=True)) if rows else set()
    now = {(series, ref): pk for pk, inspection, series, ref in rows if inspection in current}
    return {pk: now[series, ref] for pk, _inspection, series, ref in rows if (series, ref) in now}


def _registered(asset_ids: Collection[int]) -> dict[int, Evidence]:
    stored: defaultdict[int, dict[str, _UnitRow]] = defaultdict(dict)
    units = Unit.objects.filter(asset__in=asset_ids).order_by()
    for asset_id, *facts in units.values_list("asset_id", *_UnitRow._fields[:-1]):
        stored[asset_id][facts[0]] = _UnitRow(*facts)
    # Apart, since few units have counts, and JSON is slow to read.
    for asset_id, code, counts in units.exclude(counts={}).values_list(
        "asset_id", "code", "counts"
    ):
        stored[asset_id][code] = stored[asset_id][code]._replace(counts=counts)
    assets = Asset.objects.filter(pk__in=asset_ids).order_by("pk")
    found = {}
    for pk, site_id, retired_on, kind, structure_type, spans in assets.values_list(
        "pk", "site", "retired_on", "kind", "structure_type", "spans"
    ):
        stretches = _stretches(kind, structure_type, spans, stored[pk])
        found[pk] = Evidence(pk, site_id, retired_on is None, kind, spans, stretches)
    return found


def _stretches(
    kind: str, assets_type: str, spans: int | None, stored: dict[str, _UnitRow]
) -> list[Stretch]:
    implied = []
    if kind == Kind.BRIDGE:
        implied = [WHOLE_BRIDGE, *(bridge_unit_codes(spans) if spans else ("A1", "A2"))]
    rows = [stored.pop(code) if code in stored else _UnitRow(code) for code in implied]
    rows += sorted(stored.values(), key=lambda row: natural_order(row.code))
    return [_stretch(kind, assets_type, row) for row in rows]


def _stretch(kind: str, assets_type: str, row: _UnitRow) -> Stretch:
    if kind == Kind.BRIDGE:
        type_known = bool(bridge_part(row.code))
    else:
        type_known = unit_templates.has_template(kind, row.structure_type or assets_type)
    members = unit_templates.member_counts(row, kind, assets_type)
    return Stretch(row.id, row.code, row.length_m, row.year_built, members, type_known)


@cache
def types_in_scope(scope: str) -> frozenset[str]:
    wet = {Scope.BOTH: (False, True), Scope.ABOVE_WATER: (False,), Scope.UNDER_WATER: (True,)}
    return frozenset(
        k for k, t in catalogue.COMPONENTS.items() if t.under_water in wet[Scope(scope)]
    )
