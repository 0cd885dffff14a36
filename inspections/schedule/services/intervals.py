from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from core import changes
from core.access import Action, Actor, require
from inspections.schedule.models import Intervals


@transaction.atomic
def save_intervals(actor: Actor, intervals: Intervals) -> Intervals:
    require(actor, Action.ASSIGN, intervals.site_id)
    changes.lock(intervals.site)  # or two first editors could both find that there are none
    if intervals.pk:
        stored = changes.lock(intervals)
        if (stored.site_id, stored.asset_kind) != (intervals.site_id, intervals.asset_kind):
            raise ValidationError(_("Intervals keep their site and their kind of asset."))
    return changes.save(actor, intervals)
