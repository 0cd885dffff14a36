from django.core.exceptions import ValidationError
from django.db import transaction

from core import changes
from core.access import Action, Actor, require
from inspections.services import conditions
from planning.budgets.models import Project
from planning.orders.services import guards


@transaction.atomic
def save(actor: Actor, project: Project) -> Project:
    require(actor, Action.PLAN, project.asset.site_id)
    conditions.lock_assets([project.asset_id])  # or two requests could both find a title free
    stored = changes.lock(project) if project.pk else None
    if stored:
        require(actor, Action.PLAN, stored.owning_site_id)
    if project.asset.retired_on and not (stored and stored.asset_id == project.asset_id):
        raise ValidationError({"asset": guards.retired(project.asset)})
    return changes.save(actor, project)


@transaction.atomic
def remove(actor: Actor, project: Project) -> None:
    """Plans that were solved with it keep it."""
    require(actor, Action.PLAN, project.asset.site_id)
    changes.delete(actor, changes.lock(project))
