"""Photos of the work. They can be added at any time, by inspectors too."""

from collections.abc import Sequence

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.utils.translation import gettext as _

from core import changes
from core.access import Action, Actor, may, require
from core.uploads import Received
from planning.orders.models import OrderPhoto, WorkOrder


def require_photographer(actor: Actor, order: WorkOrder) -> None:
    if not may(actor, Action.RECORD, order.site_id):
        require(actor, Action.ORDER_WORK, order.site_id)


def may_remove(actor: Actor, photo: OrderPhoto) -> bool:
    own = photo.uploaded_by_id is not None and photo.uploaded_by == actor
    site_id = photo.order.site_id
    return may(actor, Action.ORDER_WORK, site_id) or (own and may(actor, Action.RECORD, site_id))


@transaction.atomic
def add(
    actor: Actor, order: WorkOrder, pictures: Sequence[Received], stage: str, caption: str = ""
) -> list[OrderPhoto]:
    """A photo that the order already has for this stage is not added again."""
    require_photographer(actor, order)
    changes.lock(order)
    photos = []
    for file in pictures:
        sent_before = order.photos.filter(stage=stage, digest=file.digest).first()
        new = OrderPhoto(order=order, stage=stage, caption=caption, **file.fields(actor))
        photos.append(sent_before or changes.save(actor, new))
    return photos


@transaction.atomic
def remove(actor: Actor, photo: OrderPhoto) -> None:
    if not may_remove(actor, photo):
        raise PermissionDenied(_("Only its sender, a manager or a planner can remove a photo."))
    changes.delete(actor, photo)
