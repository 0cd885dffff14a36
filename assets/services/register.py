"""Assets, units and components."""

from collections.abc import Iterable

from django.core.exceptions import ValidationError
from django.db import transaction
from django.dispatch import Signal
from django.utils.translation import gettext as _

from assets import codes
from assets.models import STATUS_FIELDS, Asset, Component, Unit
from assets.services import checks
from core import changes
from core.access import Action, Actor, require
from core.errors import Conflict

#: Sent, in the transaction, with `asset_ids`, so that what is derived from them can follow.
register_changed = Signal()


@transaction.atomic
def save_asset(actor: Actor, asset: Asset) -> Asset:
    require(actor, Action.EDIT_REGISTER, asset.site_id)
    stored = changes.lock(asset) if asset.pk else Asset()
    if asset.pk:
        require(actor, Action.EDIT_REGISTER, stored.site_id)
        if stored.site_id != asset.site_id:
            raise ValidationError({"site": _("An asset cannot move to another site.")})
        if stored.version != asset.version:
            raise Conflict
        checks.change_of_kind(asset, stored.kind)
        asset.full_clean()  # a layout gives the spans
        drop_units(actor, checks.change_of_spans(asset, changes.snapshot(stored)))
    if edited := [name for name in STATUS_FIELDS if getattr(asset, name) != getattr(stored, name)]:
        raise ValidationError(dict.fromkeys(edited, checks.NOT_BY_EDITING))
    changes.save(actor, asset)
    announce([asset.pk])
    return asset


@transaction.atomic
def save_unit(actor: Actor, unit: Unit) -> Unit:
    require(actor, Action.EDIT_REGISTER, unit.asset.site_id)
    unit.asset = changes.lock(unit.asset)  # its spans must not change meanwhile
    unit.code = codes.unit_code(unit.code, unit.asset.kind)
    if unit.pk:
        stored = changes.lock(unit)
        if stored.asset_id != unit.asset_id:
            raise ValidationError({"asset": _("A unit cannot move to another asset.")})
        checks.change_of_unit(unit, changes.snapshot(stored))
    else:
        checks.place_of_unit(unit)
        if unit.is_implied:
            unit.version += 1  # another editor may have the implied one open, as version 1
    changes.save(actor, unit)
    announce([unit.asset_id])
    return unit


@transaction.atomic
def save_component(actor: Actor, component: Component) -> Component:
    require(actor, Action.EDIT_REGISTER, component.owning_site_id)
    if component.pk:
        stored = changes.lock(component)
        if any(getattr(stored, n) != getattr(component, n) for n in ("unit_id", "type", "number")):
            raise ValidationError(_("Findings rest on a component, so its type and number stay."))
    else:
        component.unit = stored_unit(component.unit)
    changes.save(actor, component)
    announce([component.unit.asset_id])
    return component


def unit_of(asset: Asset, code: str) -> Unit | None:
    """An asset's unit. A bridge's is stored now if this is the first time that it is needed."""
    code = codes.unit_code(code, asset.kind)
    if asset.implies_unit(code):
        return asset.units.get_or_create(code=code)[0]
    return asset.units.filter(code=code).first()


def stored_unit(unit: Unit) -> Unit:
    """The row of a unit that may so far be only implied."""
    stored = unit if unit.pk else unit_of(changes.lock(unit.asset), unit.code)
    if stored is None:
        raise Conflict
    return stored


def component_of(unit: Unit, component_type: str, number: int) -> Component:
    """A unit's component, stored now if this is the first time that it is needed."""
    if stored := unit.components.filter(type=component_type, number=number).first():
        return stored  # even if its template has since dropped it: its defects must be followed
    wanted = Component(unit=unit, type=component_type, number=number)
    wanted.full_clean(validate_constraints=False)
    return Component.objects.get_or_create(
        unit=unit, type=wanted.type, number=wanted.number, defaults={"code": wanted.code}
    )[0]


def drop_units(actor: Actor, units: Iterable[Unit]) -> None:
    """Delete spans and piers that a bridge turns out not to have. The log keeps their facts."""
    for unit in units:
        for record in (*unit.components.all(), unit):
            changes.delete(actor, record)


def announce(asset_ids: Iterable[int]) -> None:
    register_changed.send(Asset, asset_ids=set(asset_ids))
