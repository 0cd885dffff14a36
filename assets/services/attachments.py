"""Drawings, documents and photos of assets and units."""

from collections.abc import Sequence

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from assets.choices import AttachmentCategory
from assets.models import Asset, Attachment, Unit
from assets.services.register import stored_unit
from core import changes
from core.access import Action, Actor, may, require, user_of
from core.models import Change
from core.uploads import Received


@transaction.atomic
def attach(
    actor: Actor,
    to: Asset | Unit,
    received: Sequence[Received],
    category: str = "",
    caption: str = "",
) -> list[Attachment]:
    """A file that is already there is not added again. With no category, its content tells."""
    require(actor, Action.RECORD, to.owning_site_id)
    asset = changes.lock(to if isinstance(to, Asset) else to.asset)
    unit = stored_unit(to) if isinstance(to, Unit) else None
    attached = []
    for file in received:
        if category == AttachmentCategory.PHOTO and not file.is_picture:
            cause = _("“%(name)s” is not a photo. Use JPEG, PNG or HEIC.")
            raise ValidationError({"category": cause % {"name": file.name}})
        shown = AttachmentCategory.PHOTO if file.is_picture else AttachmentCategory.DOCUMENT
        new = Attachment(
            asset=asset,
            unit=unit,
            category=category or shown,
            caption=caption,
            **file.fields(actor),
        )
        there = Attachment.objects.current().filter(asset=asset, unit=unit, digest=file.digest)
        attached.append(there.first() or changes.save(actor, new))
    return attached


def may_remove(actor: Actor, attachment: Attachment) -> bool:
    """A manager may remove any, and an inspector their own."""
    user = user_of(actor)
    own = user is not None and attachment.uploaded_by_id == user.pk
    return may(actor, Action.RECORD if own else Action.EDIT_REGISTER, attachment.owning_site_id)


@transaction.atomic
def remove_attachment(actor: Actor, attachment: Attachment) -> None:
    """Hide it. Its row and its file are kept."""
    if not may_remove(actor, attachment):
        raise PermissionDenied(_("Only a manager, or whoever added a file, can remove it."))
    stored = changes.lock(attachment)
    if stored.removed_at is None:
        stored.removed_at, stored.removed_by = timezone.now(), user_of(actor)
        changes.save(actor, stored, event=Change.Event.DELETED)
