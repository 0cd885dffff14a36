"""The findings of an inspection that is still a draft."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from assets.models import Component
from assets.services import component_of, unit_of
from core import changes
from core.access import Action, Actor, require
from core.errors import Conflict
from inspections.choices import DefectStatus
from inspections.locations import member_number
from inspections.models import Defect, Finding, Inspection
from inspections.services import workflow
from ratings.schemes import SCHEMES, deru

# A finding names its component as a survey does, and the component is stored if need be.
_PLACE = ("unit", "component", "member")


@transaction.atomic
def start_inspection(
    actor: Actor, inspection: Inspection, findings: Sequence[Mapping[str, Any]]
) -> Inspection:
    """A draft together with its findings, or nothing."""
    workflow.save_draft(actor, inspection)
    for position, facts in enumerate(findings):
        try:
            add_finding(actor, inspection, facts)
        except ValidationError as error:
            causes = getattr(error, "error_dict", {"id": error.messages})
            placed = {f"findings[{position}].{name}": cause for name, cause in causes.items()}
            raise ValidationError(placed) from error
    return inspection


@transaction.atomic
def add_finding(actor: Actor, inspection: Inspection, facts: Mapping[str, Any]) -> Finding:
    """The same reference with the same content is a retry; with other content, a conflict."""
    workflow.hold_for_editing(actor, inspection)
    finding = _filled(Finding(inspection=inspection), facts)
    if sent_before := inspection.findings.filter(reference=finding.reference).first():
        finding.clean()
        if sent_before.content() != finding.content():
            raise Conflict(_("Another finding of this inspection has this id."))
        return sent_before
    return changes.save(actor, finding)


@transaction.atomic
def change_finding(actor: Actor, finding: Finding, facts: Mapping[str, Any]) -> Finding:
    workflow.hold_for_editing(actor, finding.inspection)
    return changes.save(actor, _filled(finding, {**facts_of(finding), **facts}))


@transaction.atomic
def judge(actor: Actor, defect: Defect, r: int, u: int, reason: str) -> Inspection:
    """Settle an undetermined R or U. An approved inspection changes, so it is by a revision."""
    require(actor, Action.APPROVE, defect.asset.site_id)
    seen = defect.latest
    if defect.status != DefectStatus.OPEN or not seen.graded.doubt:
        raise Conflict(_("Nothing about this defect is waiting to be judged."))
    revision = workflow.revise(actor, seen.inspection)
    finding = revision.findings.get(reference=seen.reference)
    digits = deru.digits_of(seen.grade)
    grade = deru.code_of(digits["d"], digits["e"], r, u)
    change_finding(actor, finding, {"grade": grade, "notes": f"{finding.notes}\n{reason}"})
    return workflow.submit(actor, revision)


@transaction.atomic
def remove_finding(actor: Actor, finding: Finding) -> None:
    workflow.hold_for_editing(actor, finding.inspection)
    for photo in finding.photos.all():
        changes.delete(actor, photo)
    changes.delete(actor, finding)


def facts_of(finding: Finding) -> dict[str, Any]:
    """How a finding names its component: by unit, type and, where it matters, number."""
    component = finding.component
    number = None if component.definition.single else component.number or None
    return {"unit": component.unit.code, "component": component.type, "member": number}


def _filled(finding: Finding, facts: Mapping[str, Any]) -> Finding:
    grade = _grade_of_digits(finding, facts)
    for name, value in {**facts, **grade}.items():
        if name not in (*_PLACE, *deru.SCALES):
            setattr(finding, name, value)
    finding.component = _component(finding, facts)
    return finding


def _grade_of_digits(finding: Finding, facts: Mapping[str, Any]) -> dict[str, str]:
    """The grade that D, E, R and U make, if any is given. The others stay as they were."""
    digits = {letter: facts[letter] for letter in deru.SCALES if letter in facts}
    given = [letter for letter, digit in digits.items() if digit is not None]
    if not given:
        return {}
    scheme = SCHEMES[finding.inspection.scheme]
    if not isinstance(scheme, deru.Deru):
        cause = _("The scheme %(scheme)s takes a grade, not D, E, R and U.")
        raise ValidationError({given[0]: cause % {"scheme": scheme.name}})
    # A 0 or a 1 that leaves no room for the other digits replaces them.
    afresh = digits.get("d") in (0, 1) or digits.get("e") == 0 or "_" in finding.grade
    was = deru.digits_of("____" if afresh else finding.grade or "____")
    code = deru.code_of(**was | digits)
    if "grade" in facts and scheme.grade(facts["grade"]).code != code:
        raise ValidationError({"grade": _("This differs from the D, E, R and U given with it.")})
    return {"grade": code}


def _component(finding: Finding, facts: Mapping[str, Any]) -> Component:
    asset = finding.inspection.asset
    unit = unit_of(asset, facts["unit"])
    if unit is None:
        cause = _("%(asset)s has no unit “%(unit)s”.") % {
            "asset": asset.code,
            "unit": facts["unit"],
        }
        raise ValidationError({"unit": cause})
    number = member_number(facts["component"], finding.location, facts.get("member"))
    try:
        return component_of(unit, facts["component"], number)
    except ValidationError as error:
        raise ValidationError({"component": error.messages}) from error
