"""An engineer's own grade for a facility, where its scheme allows one."""

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from assets.models import Asset
from core import changes
from core.access import Action, Actor, require, user_of
from inspections.choices import Status
from inspections.models import Condition, Override
from inspections.services import conditions
from ratings.schemes import SCHEMES


@transaction.atomic
def override(actor: Actor, asset: Asset, scheme: str, grade: str, reason: str) -> Condition:
    """A blank grade goes back to the one by the rule."""
    require(actor, Action.APPROVE, asset.site_id)
    conditions.lock_assets([asset.pk])
    condition = asset.conditions.filter(scheme=scheme).first()
    if condition is None or not SCHEMES[scheme].overrides:
        raise ValidationError({"scheme": _("The asset has no grade of this scheme to override.")})
    if grade and grade not in SCHEMES[scheme].overrides:
        cause = _("“%(text)s” is not one of: %(choices)s.")
        choices = ", ".join(SCHEMES[scheme].overrides)
        raise ValidationError({"grade": cause % {"text": grade, "choices": choices}})
    approved = asset.inspections.filter(scheme=scheme, status=Status.APPROVED)
    made = Override(asset=asset, scheme=scheme, grade=grade, reason=reason, made_by=user_of(actor))
    made.inspection_ids = sorted(approved.values_list("pk", flat=True))
    made.computed_grade = condition.workings.get("override", {}).get(
        "computed_grade", condition.grade
    )
    changes.save(actor, made)
    conditions.refresh([asset.pk])
    return asset.conditions.get(scheme=scheme)
