"""Who may do what, where. Pages, API, loads and exports all ask here; the default is no."""

from __future__ import annotations

from enum import StrEnum
from typing import TYPE_CHECKING, Self, TypeAlias, TypeVar

from django.core.exceptions import PermissionDenied
from django.db import models
from django.utils.translation import gettext_lazy as _

if TYPE_CHECKING:
    from django.contrib.auth.models import AnonymousUser

    from core.models import User


class Role(models.TextChoices):
    VIEWER = "viewer", _("Viewer")
    INSPECTOR = "inspector", _("Inspector")
    MANAGER = "manager", _("Manager")
    PLANNER = "planner", _("Planner")


class Action(StrEnum):
    VIEW = "view"
    RECORD = "record"
    APPROVE = "approve"
    EDIT_REGISTER = "edit_register"
    ASSIGN = "assign"
    ORDER_WORK = "order_work"
    ASSESS = "assess"
    PLAN = "plan"
    EXPORT = "export"


ROLES_THAT_MAY: dict[Action, frozenset[Role]] = {
    Action.VIEW: frozenset(Role),
    Action.RECORD: frozenset({Role.INSPECTOR, Role.MANAGER}),
    Action.APPROVE: frozenset({Role.MANAGER}),
    Action.EDIT_REGISTER: frozenset({Role.MANAGER}),
    Action.ASSIGN: frozenset({Role.MANAGER}),
    Action.ORDER_WORK: frozenset({Role.MANAGER, Role.PLANNER}),
    Action.ASSESS: frozenset({Role.MANAGER}),
    Action.PLAN: frozenset({Role.PLANNER}),
    Action.EXPORT: frozenset({Role.PLANNER, Role.MANAGER}),
}


class Operator:
    """Whoever runs a command on the server. They hold the database, so nothing is denied."""

    is_active = True
    is_superuser = True

    def get_username(self) -> str:
        return ""


OPERATOR = Operator()
Actor: TypeAlias = "User | AnonymousUser | Operator"


def user_of(actor: Actor) -> User | None:
    return actor if isinstance(actor, models.Model) else None


def is_administrator(actor: Actor) -> bool:
    return actor.is_active and actor.is_superuser


def granted_sites(actor: Actor, action: Action) -> set[int]:
    """Ids of the sites where one of the actor's roles allows the action."""
    user = user_of(actor)
    if user is None or not user.is_active:
        return set()
    return {site_id for site_id, role in user.roles if role in ROLES_THAT_MAY[action]}


def may(actor: Actor, action: Action, site_id: int | None) -> bool:
    return is_administrator(actor) or site_id in granted_sites(actor, action)


def may_somewhere(actor: Actor, action: Action) -> bool:
    return is_administrator(actor) or bool(granted_sites(actor, action))


def require(actor: Actor, action: Action, site_id: int | None) -> None:
    if not may(actor, action, site_id):
        raise PermissionDenied(_("Your roles at this site do not allow that."))


def require_somewhere(actor: Actor, action: Action) -> None:
    if not may_somewhere(actor, action):
        raise PermissionDenied(_("None of your roles allows that."))


def require_administrator(actor: Actor) -> None:
    if not is_administrator(actor):
        raise PermissionDenied(_("Only an administrator can do that."))


_Model = TypeVar("_Model", bound=models.Model, covariant=True)


class ScopedQuerySet(models.QuerySet[_Model]):
    """Rows that belong to a site. The model's `site_path` is the lookup that leads to it."""

    def visible_to(self, actor: Actor, action: Action = Action.VIEW) -> Self:
        if is_administrator(actor):
            return self.all()
        return self._at_sites(granted_sites(actor, action))

    def _at_sites(self, site_ids: set[int]) -> Self:
        path = getattr(self.model, "site_path", None)
        return self.filter(**{f"{path}__in": site_ids}) if path else self.none()
