"""What an edit or a load may not change, because other records rest on it. These only read."""

from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import CASCADE
from django.utils.translation import gettext_lazy as _

from assets.choices import BridgePart, Kind
from assets.codes import WHOLE_BRIDGE, bridge_part
from assets.models import Asset, Attachment, Component, StatusChange, Unit
from core.changes import Snapshot

NOT_BY_EDITING = _("An edit cannot change this. Record a change of status instead.")


def change_of_kind(asset: Asset, was: str) -> None:
    if asset.kind != was and _is_referred_to(asset, but=(Attachment, StatusChange)):
        raise ValidationError({"kind": _("An asset with units or inspections keeps its kind.")})


def change_of_spans(asset: Asset, was: Snapshot) -> list[Unit]:
    """Return the stored spans and piers that the bridge no longer has, and that nothing needs."""
    if (asset.spans, asset.span_layout) == (was["spans"], was["span_layout"]):
        return []
    units = list(asset.units.all())
    surplus = [unit for unit in units if asset.spans != was["spans"] and _lies_beyond(unit)]
    if needed := [unit.code for unit in surplus if _has_records(unit)]:
        cause = _("A %(spans)d-span bridge has no %(units)s, which findings or files refer to.")
        name = "span_layout" if asset.span_layout else "spans"
        raise ValidationError({name: cause % {"spans": asset.spans, "units": ", ".join(needed)}})
    if differing := [unit.code for unit in units if unit.contradicts_layout()]:
        cause = _("These spans have another length of their own: %(units)s. Clear it first.")
        raise ValidationError({"span_layout": cause % {"units": ", ".join(differing)}})
    return surplus


def place_of_unit(unit: Unit) -> None:
    if _lies_beyond(unit):
        cause = _("A %(spans)d-span bridge has no %(unit)s. Change its spans first.")
        raise ValidationError({"code": cause % {"spans": unit.asset.spans, "unit": unit.code}})


def change_of_unit(unit: Unit, was: Snapshot) -> None:
    if unit.code != was["code"] and unit.asset.kind == Kind.BRIDGE:
        _renaming(unit, was["code"])
        _keeps_components(unit, "code")
    elif unit.structure_type != was["structure_type"]:
        _keeps_components(unit, "structure_type")


def _renaming(unit: Unit, was: str) -> None:
    if unit.asset.implies_unit(was):
        cause = _("%(unit)s is a place on the bridge, so it keeps its code.")
        raise ValidationError({"code": cause % {"unit": was}})
    place_of_unit(unit)
    another_part = bridge_part(was) not in ("", bridge_part(unit.code))
    if (another_part or unit.code == WHOLE_BRIDGE) and _has_records(unit):
        cause = _("Findings or files refer to %(unit)s, so it cannot become another kind of part.")
        raise ValidationError({"code": cause % {"unit": was}})


def _keeps_components(unit: Unit, edited: str) -> None:
    recorded = unit.components.exclude(type__in=unit.possible_components())
    if names := {str(each.definition) for each in recorded if _is_referred_to(each)}:
        cause = _("This type cannot have components that the unit has findings on: %(names)s.")
        raise ValidationError({edited: cause % {"names": ", ".join(sorted(names))}})


def _lies_beyond(unit: Unit) -> bool:
    spans = unit.asset.spans
    if unit.asset.kind != Kind.BRIDGE or not spans:
        return False
    last: dict[str, int] = {BridgePart.SPAN: spans, BridgePart.PIER: spans - 1}
    part = bridge_part(unit.code)
    return part in last and int(unit.code[1:]) > last[part]


def _has_records(unit: Unit) -> bool:
    components = unit.components.all()
    return _is_referred_to(unit, but=(Component,)) or any(map(_is_referred_to, components))


def _is_referred_to(record: Asset | Unit | Component, but: tuple[type, ...] = ()) -> bool:
    """Whether any app has records that point here. The register does not know the later apps.

    Rows that would be deleted along with it are derived, and no records.
    """
    fields: Any = record._meta.get_fields(include_hidden=True)
    return any(
        link.related_model._base_manager.filter(**{link.field.name: record}).exists()
        for link in fields
        if link.auto_created and not link.concrete
        if link.on_delete is not CASCADE and link.related_model not in but
    )
