"""What has become of an earthquake's inspections, and what they found."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

from django.db.models import Count, Q
from django.utils import timezone

from assets.choices import Kind
from inspections.choices import InspectionKind, Status
from inspections.models import Finding
from inspections.queries import latest_revisions
from inspections.schedule.choices import AssignmentStatus
from inspections.schedule.models import Assignment
from ratings.schemes import in_force
from ratings.schemes.base import Grade
from ratings.urgency import Urgency
from seismic.events.choices import Outcome
from seismic.events.models import Event, Response
from seismic.events.parameters import GROUP
from seismic.sizing.methods.usability import Usability
from seismic.sizing.queries import usability_of
from seismic.sizing.results import Result


@dataclass
class Found:
    """One inspection that was handed in, in brief."""

    inspection_id: int
    approved: bool
    #: Not made for one of the event's assignments, so it may have had another cause.
    unprompted: bool
    #: Certainly made after the earthquake. An inspection has a date, and no time.
    settles: bool
    worst: Grade | None = None
    defects: int = 0
    emergencies: int = 0
    unseen: int = 0
    #: What a wharf's measured movement says of its use: see `seismic.sizing`.
    movement: Result | None = None

    @property
    def outcome(self) -> Outcome:
        usability = self.movement.usability if self.movement else None
        if self.emergencies or usability == Usability.NOT_USABLE:
            return Outcome.EMERGENCY
        if self.defects or usability == Usability.RESTRICTED:
            return Outcome.DEFECTS
        return Outcome.UNSEEN if self.unseen else Outcome.NONE

    def count(self, scheme_name: str, code: str, component: str, times: int) -> None:
        scheme = in_force(scheme_name)
        grade = scheme.grade(code)
        if not grade.seen:
            self.unseen += times
        if grade.is_defect:
            self.defects += times
            self.emergencies += times * (scheme.urgency(code, component) == Urgency.EMERGENCY)
            self.worst = max(self.worst or grade, grade, key=lambda each: each.severity)


class Fieldwork:
    """By the asset's id: its assignment's id and status, and what was found."""

    def __init__(self, event: Event, responses: Sequence[Response]) -> None:
        assignments = Assignment.objects.filter(responses__in=responses).order_by()
        self.assignments: dict[int, int] = {}
        self.statuses: dict[int, str] = {}
        prompted = set()
        rows = assignments.values_list("asset", "pk", "status", "inspection")
        for asset_id, pk, status, inspection_id in rows:
            self.assignments[asset_id], self.statuses[asset_id] = pk, status
            if status == AssignmentStatus.DONE:
                prompted.add(inspection_id)
        relevant = Q(pk__in=assignments.filter(status=AssignmentStatus.DONE).values("inspection"))
        days = {each.site_id: timezone.localdate(each.report.origin_time) for each in responses}
        if not event.is_drill:
            relevant |= _special_soon_after(days)
        self.found = self._found(latest_revisions().filter(relevant), prompted, days)

    @property
    def attended(self) -> set[int]:
        """The assets that need no new assignment: they have had one, or have been inspected."""
        return {*self.statuses, *(pk for pk, each in self.found.items() if each.settles)}

    def _found(
        self, inspections: Any, prompted: set[int], days: Mapping[int, date]
    ) -> dict[int, Found]:
        found: dict[int, Found] = {}
        rows = inspections.order_by("date", "pk").values_list(
            "pk", "asset", "asset__site", "date", "status"
        )
        for pk, asset_id, site_id, day, status in rows:
            # One that leaves an assignment open is not known to be of this earthquake.
            free = self.statuses.get(asset_id) in (None, AssignmentStatus.CANCELLED)
            if (free or pk in prompted) and not (asset_id in found and found[asset_id].settles):
                settles = not free or day > days[site_id]
                found[asset_id] = Found(pk, status == Status.APPROVED, free, settles)
        graded = defaultdict(list)
        findings = Finding.objects.filter(inspection__in=inspections.values("pk")).order_by()
        kinds = findings.values_list("inspection", "inspection__scheme", "grade", "component__type")
        for inspection_id, *facts in kinds.annotate(Count("pk")):
            graded[inspection_id].append(facts)
        movements = usability_of(inspections.filter(asset__kind=Kind.WHARF))
        for each in found.values():
            each.movement = movements.get(each.inspection_id)
            for facts in graded[each.inspection_id]:
                each.count(*facts)
        return found


def _special_soon_after(days: Mapping[int, date]) -> Q:
    """`days` has the earthquake's day, by the site's id."""
    sites = defaultdict(list)
    for site_id, day in days.items():
        sites[day].append(site_id)
    period, soon = timedelta(GROUP.values()["follow_up_days"]), Q(pk=None)
    for day, site_ids in sites.items():
        soon |= Q(asset__site__in=site_ids, date__range=(day, day + period))
    return soon & Q(kind=InspectionKind.SPECIAL)
