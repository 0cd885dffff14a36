"""The photos of an inspection. Until it is approved, more can be added."""

from collections.abc import Sequence

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from core import changes
from core.access import Actor
from core.uploads import Received
from inspections.choices import EDITABLE, Status
from inspections.models import Finding, Inspection, Photo
from inspections.services import workflow


@transaction.atomic
def add(
    actor: Actor,
    inspection: Inspection,
    files: Sequence[Received],
    finding: Finding | None = None,
    caption: str = "",
) -> list[Photo]:
    """A photo that the same finding already has is not added again."""
    workflow.require_author(actor, inspection)
    workflow.hold(inspection, (*EDITABLE, Status.SUBMITTED))
    if finding and finding.inspection_id != inspection.pk:
        raise ValidationError({"finding": _("This finding is of another inspection.")})
    photos = []
    for file in files:
        sent_before = inspection.photos.filter(finding=finding, digest=file.digest).first()
        new = Photo(inspection=inspection, finding=finding, caption=caption, **file.fields(actor))
        photos.append(sent_before or changes.save(actor, new))
    return photos


@transaction.atomic
def remove(actor: Actor, photo: Photo) -> None:
    workflow.hold_for_editing(actor, photo.inspection)
    changes.delete(actor, photo)
