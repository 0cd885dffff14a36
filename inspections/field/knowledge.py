"""What a device knew of an asset's defects when it was downloaded, against what is known now."""

import uuid
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from django.utils.translation import gettext as _

from inspections.choices import DefectStatus
from inspections.evidence import types_in_scope
from inspections.field.models import FieldSurvey
from inspections.models import QUANTITIES, Defect, Finding, Inspection
from inspections.queries import waiting_before
from ratings.schemes import SCHEMES

_SHIELDS = uuid.UUID("5c0a7d55-8a0b-4f0c-9d0e-3b1e1d0ca155")  # a namespace: never change it


class Knowledge:
    def __init__(
        self,
        inspection: Inspection,
        survey: FieldSurvey | None,
        downloaded: Mapping[str, int] | None,
    ) -> None:
        """`downloaded` has each defect's latest finding. None: the client does not say."""
        self.inspection, self.survey, self.downloaded = inspection, survey, downloaded
        sightings = Defect.findings.through.objects.filter(
            defect__asset=inspection.asset,
            finding__inspection__scheme=inspection.scheme,
            finding__inspection__date__lte=inspection.date,
        )
        if survey:  # an earlier edition of this very survey is no news
            sightings = sightings.exclude(finding__inspection__series=survey.series)
        # Each defect as it stood on the survey's day.
        self.last: dict[int, Finding] = {}
        self.open: set[int] = set()
        joined = sightings.select_related(
            "defect", "finding__inspection", "finding__component__unit"
        )
        for each in joined.order_by("finding__inspection__date", "finding"):
            self.last[each.defect_id] = each.finding
            if each.defect.status == DefectStatus.OPEN or (
                each.defect.closed_on and each.defect.closed_on >= inspection.date
            ):
                self.open.add(each.defect_id)
        self._alike = defaultdict(list)
        for defect_id in self.open:
            self._alike[_kind(self.last[defect_id])].append(defect_id)

    def link(self, finding: Finding, defect_id: int | None) -> str:
        """Note on a finding which defect it is of. Return a doubt, if that has since changed."""
        if defect_id is None:
            finding.is_new = self._is_new(finding)
            return ""
        last = self.last.get(defect_id)
        if last is None or (not finding.graded.is_defect and defect_id not in self.open):
            return ""
        finding.follows = last
        if defect_id not in self.open:
            return _("This defect was closed after the tablet downloaded it.")
        shown = (self.downloaded or {}).get(str(defect_id), last.pk)
        if shown == last.pk or _extent(finding) == _extent(last):
            return ""
        if _extent(last) in map(_extent, Finding.objects.filter(pk=shown)):
            return ""
        cause = _("The tablet showed an older state of this defect. On %(date)s it was %(grade)s.")
        return cause % {"date": last.inspection.date, "grade": last.grade}

    def shields(self, listed: Sequence[Finding]) -> list[Finding]:
        """ "Not seen", for the defects that the inspector was never asked about: they stay open."""
        in_scope = types_in_scope(self.inspection.scope)
        covered = {_member(each) for each in listed if not each.graded.seen}
        found = {}
        for last in self._never_shown():
            unit, key, number = member = _member(last)
            if key in in_scope and not covered & {member, (unit, key, 0)}:
                found[member] = Finding(
                    inspection=self.inspection,
                    reference=str(uuid.uuid5(_SHIELDS, f"{unit} {key} {number}")),
                    component=last.component,
                    grade=SCHEMES[self.inspection.scheme].unseen,
                )
        return list(found.values())

    def _never_shown(self) -> Iterator[Finding]:
        """Defects that were approved after the download, and those that still await approval."""
        if self.downloaded is None:
            return
        shown = set()
        for defect_id in sorted(self.open):
            last = self.last[defect_id]
            if str(defect_id) in self.downloaded:
                shown.add(_state(last))
            else:
                yield last
        waiting = waiting_before(self.inspection)
        if self.survey:
            waiting = waiting.exclude(series=self.survey.series)
        listed = Finding.objects.filter(inspection__in=waiting).order_by("pk")
        for each in listed.select_related("inspection", "component__unit"):
            if each.graded.is_defect and (each.is_new or _state(each) not in shown):
                yield each

    def _is_new(self, finding: Finding) -> bool:
        """It is none of those shown. One that was not shown may take it in, but not be eased."""
        if self.downloaded is None or not finding.graded.is_defect:
            return False
        return any(
            str(each) in self.downloaded
            or self.last[each].graded.severity > finding.graded.severity
            for each in self._alike[_kind(finding)]
        )


def _member(finding: Finding) -> tuple[str, str, int]:
    return finding.component.unit.code, finding.component.type, finding.component.number


def _kind(finding: Finding) -> tuple[str, str, str]:
    definition = finding.component.definition
    return (
        "" if definition.per_bridge else finding.component.unit.code,
        definition.key,
        finding.defect,
    )


def _extent(finding: Finding) -> tuple[object, ...]:
    return finding.grade, *(getattr(finding, name) for name in QUANTITIES)


def _state(finding: Finding) -> tuple[object, ...]:
    return _member(finding), finding.defect, _extent(finding)
