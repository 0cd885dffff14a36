"""The findings of an inspection that is still a draft."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from assets.models import Component
from assets.services import component_of, unit_of
from core import changes
from core.access import Actor
from core.errors import Conflict
from inspections.locations import member_number
from inspections.models import Finding, Inspection
from inspections.services import workflow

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
    for name, value in facts.items():
        if name not in _PLACE:
            setattr(finding, name, value)
    finding.component = _component(finding, facts)
    return finding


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
