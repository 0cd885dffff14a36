"""Records that defects were mended, which closes them and updates the condition."""

from collections.abc import Sequence
from datetime import date

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from core import changes
from core.access import Action, Actor, require
from inspections.models import Defect, Repair
from inspections.services import conditions


@transaction.atomic
def record(actor: Actor, defects: Sequence[Defect], done_on: date, reference: str) -> list[Repair]:
    """One repair for each defect, in their order.

    What an inspection saw after `done_on` stays open, as a new defect: the repair did not hold.
    """
    asset_ids = {defect.asset_id for defect in defects}
    conditions.lock_assets(asset_ids)
    repairs = []
    for defect in defects:
        require(actor, Action.ORDER_WORK, defect.asset.site_id)
        seen_before = defect.findings.filter(inspection__date__lte=done_on)
        finding = seen_before.order_by("inspection__date").last()
        if finding is None:
            cause = _("No approved inspection had found this by %(date)s: %(defect)s.")
            raise ValidationError({"done_on": cause % {"date": done_on, "defect": defect}})
        repair = Repair(asset=defect.asset, finding=finding, done_on=done_on, reference=reference)
        repairs.append(changes.save(actor, repair))
    conditions.refresh(asset_ids)
    return repairs


@transaction.atomic
def withdraw(actor: Actor, repairs: Sequence[Repair]) -> None:
    """Take back repairs that were recorded by mistake. Their defects open again."""
    asset_ids = {repair.asset_id for repair in repairs}
    conditions.lock_assets(asset_ids)
    for repair in repairs:
        require(actor, Action.ORDER_WORK, repair.asset.site_id)
        changes.delete(actor, repair)
    conditions.refresh(asset_ids)
