"""The checks that come before a write. Call them in a transaction."""

from collections.abc import Collection, Iterable

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from assets.models import Asset
from core import changes
from core.access import Action, Actor, require
from core.errors import Conflict
from core.models import Logged
from inspections.services import conditions
from planning.orders.choices import Status
from planning.orders.models import WorkOrder


def hold(actor: Actor, order: WorkOrder) -> WorkOrder:
    """The order as it is stored. Its asset is held first, as an approval holds it."""
    require(actor, Action.ORDER_WORK, order.site_id)
    conditions.lock_assets([order.asset_id])
    return changes.lock(order)


def require_status(stored: WorkOrder, statuses: Collection[Status]) -> None:
    if stored.status not in statuses:
        cause = _("That cannot be done: this work order is now “%(status)s”.")
        raise Conflict(cause % {"status": stored.get_status_display()})


def require_in_service(asset_id: int) -> None:
    if asset := Asset.objects.filter(pk=asset_id).exclude(retired_on=None).first():
        raise ValidationError(retired(asset))


def retired(asset: Asset) -> str:
    return _("%(asset)s is retired, and gets no new work.") % {"asset": asset.full_code}


def differing(one: Logged, other: Logged, names: Iterable[str]) -> list[str]:
    return [n for n in names if one.serializable_value(n) != other.serializable_value(n)]


def require_retry(earlier: Logged, new: Logged, names: Iterable[str]) -> None:
    """The same reference with the same content is a retry; with other content, a conflict."""
    if differing(earlier, new, names):
        raise Conflict(_("This reference was sent before, with other content."))
