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
from inspections.services.defects import Sighting


@transaction.atomic
def record(actor: Actor, defects: Sequence[Defect], done_on: date, reference: str) -> list[Repair]:
    """One repair for each defect, in their order.

    What an inspection saw after `done_on` stays open, as a new defect: the repair did not hold.
    """
    asset_ids = {defect.asset_id for defect in defects}
    conditions.lock_assets(asset_ids)
    seen_before = Sighting.objects.filter(
        defect__asset__in=asset_ids, finding__inspection__date__lte=done_on
    ).select_related("finding__component__unit__asset__site")
    last_seen = {s.defect_id: s.finding for s in seen_before.order_by("finding__inspection__date")}
    repairs = []
    for defect in defects:
        if defect.pk not in last_seen:
            require(actor, Action.ORDER_WORK, defect.asset.site_id)
            cause = _("No approved inspection had found this by %(date)s: %(defect)s.")
            raise ValidationError({"done_on": cause % {"date": done_on, "defect": defect}})
        finding = last_seen[defect.pk]
        asset = finding.component.unit.asset
        require(actor, Action.ORDER_WORK, asset.site_id)
        repairs.append(Repair(asset=asset, finding=finding, done_on=done_on, reference=reference))
        repairs[-1].clean_fields(exclude=["asset", "finding"])
    changes.save_all(actor, [(repair, None) for repair in repairs], source="")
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
