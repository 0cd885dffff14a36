"""Reads a survey against the register as it is today. It lists the faults, and writes nothing."""

import uuid
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import timedelta
from typing import Any

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _
from rest_framework import exceptions
from rest_framework.serializers import as_serializer_error

from assets.catalogue import COMPONENTS
from assets.codes import unit_code
from assets.models import Asset, Component, Unit
from core.models import User
from inspections.choices import InspectionKind
from inspections.evidence import types_in_scope
from inspections.field.documents import HeaderSerializer, SentFindingSerializer
from inspections.field.knowledge import Knowledge
from inspections.field.models import Arrival
from inspections.locations import member_number
from inspections.models import Finding, Inspection
from inspections.queries import open_defects, places_of
from ratings.schemes import SCHEMES

CLOCK_TOLERANCE = timedelta(minutes=10)
_UNSEEN = uuid.UUID("0b7a3f0e-5d0e-4c55-8a41-f1e1d0ca1550")  # a namespace: never change it
_FIELD_OF = {"type": "component", "number": "member", "__all__": "", "non_field_errors": ""}


@dataclass(frozen=True)
class Problem:
    field: str
    message: str
    finding: str = ""  # its id; blank for the survey as a whole


@dataclass
class Reading:
    inspection: Inspection | None = None  # unsaved
    findings: list[Finding] = field(default_factory=list)  # those that can be applied
    unseen: list[Finding] = field(default_factory=list)  # for the units that were not seen
    problems: list[Problem] = field(default_factory=list)
    doubts: list[Problem] = field(default_factory=list)  # a manager may apply it all the same

    def note(self, error: Exception, finding: str = "") -> None:
        for name, causes in as_serializer_error(error).items():
            self.problems.append(Problem(_FIELD_OF.get(name, name), _in_words(causes), finding))


def read(arrival: Arrival, asset: Asset, document: Mapping[str, Any]) -> Reading:
    """`document` is the arrival's own, or a manager's correction of it."""
    reading, header = Reading(), HeaderSerializer(data=document)
    if not header.is_valid():
        reading.note(exceptions.ValidationError(header.errors))
        return reading
    sent = header.validated_data
    inspection = reading.inspection = _inspection(arrival, asset, sent, reading)
    if inspection is None:
        return reading

    places, reader = Places(asset, sent.get("unit_ids", {})), SentFindingSerializer()
    known = Knowledge(inspection, arrival.survey, sent.get("known_defects"))
    references: set[str] = set()
    for position, facts in enumerate(sent["findings"]):
        try:
            said = reader.run_validation(facts)
            defect_id = said.pop("defect_id", None)
            finding = _finding(inspection, said, places)
            if doubt := known.link(finding, defect_id):
                reading.doubts.append(Problem("defect_id", doubt, id_of(facts, position)))
            if finding.reference in references:
                raise ValidationError({"id": _("Another finding of this inspection has this id.")})
        except (ValidationError, exceptions.ValidationError) as error:
            reading.note(error, id_of(facts, position))
        else:
            references.add(finding.reference)
            reading.findings.append(finding)
    if inspection.kind == InspectionKind.PERIODIC and "units_seen" not in sent:
        cause = _("A periodic survey must say which units were seen.")
        reading.problems.append(Problem("units_seen", cause))
    if inspection.kind == InspectionKind.PERIODIC:
        reading.unseen = list(_unseen(inspection, places, sent.get("units_seen", ())))
        reading.unseen += known.shields(reading.findings + reading.unseen)
    if lacking := [code for code in sent.get("units_seen", ()) if places.unit(code) is None]:
        cause = _("%(asset)s has no unit “%(unit)s”.")
        details = {"asset": asset.code, "unit": ", ".join(lacking)}
        reading.doubts.append(Problem("units_seen", cause % details))
    return reading


def id_of(facts: Mapping[str, Any], position: int) -> str:
    """How receipts and corrections name a finding: by its id, or else by its place in the list."""
    return facts["id"] if isinstance(facts.get("id"), str) and facts["id"] else f"#{position + 1}"


class Places:
    """An asset's units and components. Those that are needed for the first time stay unsaved."""

    def __init__(self, asset: Asset, unit_ids: Mapping[str, int]) -> None:
        self.asset, self.units = asset, {unit.code: unit for unit in places_of(asset)}
        by_id = {unit.pk: unit for unit in self.units.values()}
        self._as_downloaded = {code: by_id.get(pk) for code, pk in unit_ids.items()}
        self._components: dict[tuple[str, str, int], Component] = {}
        for each in Component.objects.filter(unit__asset=asset).order_by():
            each.unit = by_id[each.unit_id]
            self._components[each.unit.code, each.type, each.number] = each

    def unit(self, code: str) -> Unit | None:
        if code in self._as_downloaded:
            return self._as_downloaded[code]
        return self.units.get(unit_code(code, self.asset.kind))

    def component(self, unit: Unit, key: str, number: int) -> Component:
        if (unit.code, key, number) not in self._components:
            new = Component(unit=unit, type=key, number=number)
            new.clean()
            self._components[unit.code, key, number] = new
        return self._components[unit.code, key, number]


def _inspection(
    arrival: Arrival, asset: Asset, sent: Mapping[str, Any], reading: Reading
) -> Inspection | None:
    facts = {name: sent.get(name, "") for name in ("date", "kind", "scheme", "scope", "notes")}
    inspection = Inspection(asset=asset, submitted_by=arrival.sent_by, **facts)
    inspection.recorded_by = arrival.sent_by
    if "recorded_by" in sent:
        inspection.recorded_by = User.objects.filter(username=sent["recorded_by"]).first()
        if inspection.recorded_by is None:
            cause = _("There is no user “%(name)s”.") % {"name": sent["recorded_by"]}
            reading.problems.append(Problem("recorded_by", cause))
    for check in (inspection.clean_fields, inspection.clean):
        try:
            check()
        except ValidationError as error:
            reading.note(error)
    if not any(problem.field == "date" for problem in reading.problems):
        reading.problems += [Problem("date", doubt) for doubt in _doubts_of_date(arrival, sent)]
    return None if any(each.field == "scheme" for each in reading.problems) else inspection


def _doubts_of_date(arrival: Arrival, sent: Mapping[str, Any]) -> Iterator[str]:
    """The date decides which inspection counts, so one from a wrong clock is not taken on trust."""
    if not (clock := sent.get("clock")):
        return
    day, earliest = sent["date"], timezone.localdate(clock["checked_at"] - CLOCK_TOLERANCE)
    if day < earliest:
        cause = _("The tablet's clock gave %(date)s, but it was already %(known)s by then.")
        yield cause % {"date": day, "known": earliest}
    elif arrival.clock_error_s is not None:
        # The clock may have jumped before the survey or after it: only one reading may be possible.
        drift_s = arrival.clock_error_s - clock["offset_s"]
        since_check_s = (clock["started_at"] - clock["checked_at"]).total_seconds() + drift_s
        possible_s = (arrival.arrived_at - clock["checked_at"] + CLOCK_TOLERANCE).total_seconds()
        if abs(drift_s) > CLOCK_TOLERANCE.total_seconds() and -60 < since_check_s < possible_s:
            other = timezone.localdate(clock["checked_at"] + timedelta(seconds=since_check_s))
            if other != day:
                cause = _("The tablet's clock was wrong. It gave %(date)s; it may be %(other)s.")
                yield cause % {"date": day, "other": other}


def _finding(inspection: Inspection, facts: dict[str, Any], places: Places) -> Finding:
    code, key, member = facts.pop("unit"), facts.pop("component"), facts.pop("member", None)
    finding = Finding(inspection=inspection, reference=str(facts.pop("id")), **facts)
    if (unit := places.unit(code)) is None:
        cause = _("%(asset)s has no unit “%(unit)s”.") % {"asset": places.asset.code, "unit": code}
        raise ValidationError({"unit": cause})
    finding.component = places.component(unit, key, member_number(key, finding.location, member))
    finding.clean_fields(exclude=["inspection", "component", "defect", "follows"])
    finding.clean()
    return finding


def _unseen(inspection: Inspection, places: Places, seen: Any) -> Iterator[Finding]:
    """A periodic inspection takes what it does not list as sound, so the rest must be listed."""
    confirmed = {unit.code for unit in map(places.unit, seen) if unit}
    defects = open_defects().filter(
        asset=inspection.asset, latest__inspection__scheme=inspection.scheme
    )
    damaged = set(defects.values_list("latest__component__unit__code", "latest__component__type"))
    in_scope, grade = types_in_scope(inspection.scope), SCHEMES[inspection.scheme].unseen
    for code, unit in places.units.items():
        if code in confirmed or (unit.year_built or 0) > inspection.date.year:
            continue
        has = {key for key, count in unit.member_counts().items() if count}
        has &= set(unit.possible_components())
        for key in sorted(in_scope & (has | {key for where, key in damaged if where == code})):
            yield Finding(
                inspection=inspection,
                reference=str(uuid.uuid5(_UNSEEN, f"{code} {key}")),
                component=_any_member(places, unit, key),
                grade=grade,
            )


def _any_member(places: Places, unit: Unit, key: str) -> Component:
    definition = COMPONENTS[key]
    number = int(definition.single)
    try:
        return places.component(unit, key, number)
    except ValidationError:  # it has a defect, though its template no longer has it
        return Component(unit=unit, type=key, number=number, code=definition.member_code(number))


def _in_words(causes: Any) -> str:
    """DRF nests the causes of a nested field."""
    if isinstance(causes, Mapping):
        return " ".join(f"{name}: {_in_words(each)}" for name, each in causes.items())
    return " ".join(map(_in_words, causes)).strip() if isinstance(causes, list) else str(causes)
