"""Opening, restricting and closing an asset, and retiring and reinstating it."""

from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from assets import history
from assets.choices import ServiceEvent
from assets.models import Asset, StatusChange
from assets.services.register import announce
from core import changes
from core.access import Action, Actor, require, user_of
from core.errors import Conflict

_CONTENT = ("status", "load_limit", "load_limit_unit", "reason", "date", "made_by_id")


@transaction.atomic
def change_status(actor: Actor, change: StatusChange, version: int | None = None) -> StatusChange:
    """`version` is that of the asset as the actor saw it. Sent twice, a change is kept once."""
    require(actor, Action.EDIT_REGISTER, change.asset.site_id)
    asset = change.asset = changes.lock(change.asset)
    change.made_by, change.made_at = user_of(actor), timezone.now()
    change.full_clean()
    last = asset.status_changes.first()
    if last and all(getattr(last, name) == getattr(change, name) for name in _CONTENT):
        return last
    if version not in (None, asset.version):
        raise Conflict
    _check_turn(asset, change)
    for name, value in _effects(change).items():
        setattr(asset, name, value)
    change.save()
    changes.save(actor, asset)
    if change.status in ServiceEvent.values:
        announce([asset.pk])
    return change


def _check_turn(asset: Asset, change: StatusChange) -> None:
    reinstating = change.status == ServiceEvent.REINSTATED
    if asset.retired_on and not reinstating:
        raise ValidationError(_("This asset is retired. Reinstate it first."))
    if reinstating and not asset.retired_on:
        raise ValidationError(_("This asset is not retired."))
    if change.status != ServiceEvent.RETIRED and change.date != timezone.localdate():
        raise ValidationError({"date": _("Only a retirement can be dated in the past.")})
    if change.status == ServiceEvent.RETIRED:
        _check_history(asset, change)


def _check_history(asset: Asset, retirement: StatusChange) -> None:
    last = history.last_in_service(asset)
    if last and last.moment.date() > retirement.date:
        cause = _("The asset has a later record, of %(date)s: %(event)s. Give that day or later.")
        raise ValidationError({"date": cause % {"date": last.day, "event": last.text}})


def _effects(change: StatusChange) -> dict[str, Any]:
    name = str(change.made_by or "")
    if change.status == ServiceEvent.RETIRED:
        return {"retired_on": change.date, "retired_reason": change.reason, "retired_by": name}
    if change.status == ServiceEvent.REINSTATED:
        return {"retired_on": None, "retired_reason": "", "retired_by": ""}
    return {
        "operating_status": change.status,
        "load_limit": change.load_limit,
        "load_limit_unit": change.load_limit_unit,
        "status_reason": change.reason,
        "status_set_by": name,
        "status_set_at": change.made_at,
    }
