"""Writes to the register."""

from collections.abc import Iterable

from django.core.exceptions import ValidationError
from django.db import transaction
from django.dispatch import Signal
from django.utils.translation import gettext as _

from assets import codes
from assets.models import Asset, Component, Unit
from core import changes
from core.access import Action, Actor, require

#: Sent, in the transaction, with `asset_ids`, so that what is derived from them can follow.
register_changed = Signal()


@transaction.atomic
def save_asset(actor: Actor, asset: Asset) -> Asset:
    require(actor, Action.EDIT_REGISTER, asset.site_id)
    if asset.pk:
        stored = changes.lock(asset)
        require(actor, Action.EDIT_REGISTER, stored.site_id)
        if stored.site_id != asset.site_id:
            raise ValidationError({"site": _("An asset cannot move to another site.")})
        check_change_of_kind(asset, stored.kind)
    changes.save(actor, asset)
    announce([asset.pk])
    return asset


@transaction.atomic
def save_unit(actor: Actor, unit: Unit) -> Unit:
    require(actor, Action.EDIT_REGISTER, unit.asset.site_id)
    if unit.pk:
        stored = changes.lock(unit)
        if stored.asset_id != unit.asset_id:
            raise ValidationError({"asset": _("A unit cannot move to another asset.")})
        if (stored.structure_type, stored.code) != (unit.structure_type, unit.code):
            check_change_of_type(unit)
    changes.save(actor, unit)
    announce([unit.asset_id])
    return unit


@transaction.atomic
def save_component(actor: Actor, component: Component) -> Component:
    require(actor, Action.EDIT_REGISTER, component.owning_site_id)
    if component.pk:
        stored = changes.lock(component)
        if any(getattr(stored, n) != getattr(component, n) for n in ("unit_id", "type", "number")):
            raise ValidationError(_("Findings rest on a component, so only its notes can change."))
    return changes.save(actor, component)


def unit_of(asset: Asset, code: str) -> Unit | None:
    """An asset's unit. A bridge's is stored now if this is the first time that it is needed."""
    code = codes.unit_code(code, asset.kind)
    if asset.implies_unit(code):
        return asset.units.get_or_create(code=code)[0]
    return asset.units.filter(code=code).first()


def component_of(unit: Unit, component_type: str, number: int) -> Component:
    """A unit's component, stored now if this is the first time that it is needed."""
    if stored := unit.components.filter(type=component_type, number=number).first():
        return stored  # even if its template has since dropped it: its defects must be followed
    wanted = Component(unit=unit, type=component_type, number=number)
    wanted.full_clean(validate_constraints=False)
    return Component.objects.get_or_create(
        unit=unit, type=wanted.type, number=wanted.number, defaults={"code": wanted.code}
    )[0]


def check_change_of_kind(asset: Asset, was: str) -> None:
    if asset.kind != was and (asset.units.exists() or _is_referred_to(asset)):
        raise ValidationError({"kind": _("An asset with units or inspections keeps its kind.")})


def check_change_of_type(unit: Unit) -> None:
    recorded = unit.components.exclude(type__in=unit.possible_components())
    if names := {str(each.definition) for each in recorded if _is_referred_to(each)}:
        cause = _("This type cannot have components that the unit has findings on: %(names)s.")
        raise ValidationError({"structure_type": cause % {"names": ", ".join(sorted(names))}})


def announce(asset_ids: Iterable[int]) -> None:
    register_changed.send(Asset, asset_ids=set(asset_ids))


def _is_referred_to(record: Asset | Component) -> bool:
    """Whether any app has rows that point here. The register does not know the later apps."""
    return any(
        link.related_model._base_manager.filter(**{link.field.name: record}).exists()
        for link in record._meta.related_objects
    )
