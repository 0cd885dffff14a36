"""What a unit is made of: `data/templates.toml`, with an administrator's changes."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from django import forms
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from assets import catalogue
from assets.choices import BridgePart, Kind, StructureType
from assets.codes import bridge_part
from core import datafiles, parameters
from core.parameters import Group, Parameter
from core.text import lazy_name

_SHIPPED = datafiles.read("assets", "templates")
_UNKNOWN = "any"
_UNCOUNTED: tuple = (None, None, None, {})
_DESCRIPTION = _(
    "How many of each component a unit has, unless they were counted on the unit. 0: it may be "
    "there, and counts once it is reported. Blank: the unit cannot have it. Findings that are "
    "already recorded always count. A change recomputes the indices."
)


def _group(kind: str, name: str) -> Group:
    counts = _SHIPPED[kind].get(_UNKNOWN, {}) | _SHIPPED[kind][name]
    if name == _UNKNOWN:
        what = _("type unknown") if len(_SHIPPED[kind]) > 1 else ""
    else:
        what = (BridgePart if kind == Kind.BRIDGE else StructureType)(name).label
    lines = [
        Parameter(
            key,
            lazy_name(each),
            counts.get(key),
            partial(
                forms.IntegerField, min_value=0, max_value=1 if each.single else 999, required=False
            ),
            section=_("In the default template") if key in counts else _("Other components"),
        )
        for key, each in catalogue.components_for(kind).items()
    ]
    return Group(
        f"template-{kind}-{name}",
        _("Component templates"),
        format_lazy("{} · {}", Kind(kind).label, what) if what else Kind(kind).label,
        _DESCRIPTION,
        sorted(lines, key=lambda line: -1 if line.shipped is None else line.shipped, reverse=True),
    )


GROUPS = {
    (kind, name): parameters.register(_group(kind, name))
    for kind, templates in _SHIPPED.items()
    for name in templates
}


@parameters.derived
def template(kind: str, name: str) -> Mapping[str, int]:
    """Members of each component type, by structure type or, on a bridge, by `BridgePart`."""
    group = GROUPS.get((kind, name)) or GROUPS.get((kind, _UNKNOWN))
    values = group.values() if group else {}
    return {key: values[key] for key in catalogue.COMPONENTS if values.get(key) is not None}


@parameters.derived
def possible_components(kind: str, name: str = "") -> tuple[str, ...]:
    """The component types that a unit can have. One of unknown type can have any of its kind's."""
    any_will_do = (kind, name) not in GROUPS or name == BridgePart.WHOLE
    listed = [template(kind, each) for each in (_SHIPPED[kind] if any_will_do else [name])]
    return tuple(key for key in catalogue.COMPONENTS if any(key in each for each in listed))


def has_template(kind: str, structure_type: str) -> bool:
    """Whether the structure of such a unit is known, and not only what all of its kind have."""
    return (kind, structure_type) in GROUPS or len(_SHIPPED[kind]) == 1


def possible_on(kind: str, structure_type: str, unit_code: str) -> tuple[str, ...]:
    return possible_components(kind, _name(kind, structure_type, unit_code))


def member_counts(unit: Any, kind: str, assets_type: str) -> Mapping[str, int]:
    """`unit` is a `Unit`, or any row with its code, its structure type and its counts."""
    members = template(kind, _name(kind, unit.structure_type or assets_type, unit.code))
    if (unit.fender_count, unit.kerb_count, unit.rail_length_m, unit.counts) == _UNCOUNTED:
        return members
    rails = None if unit.rail_length_m is None else int(unit.rail_length_m > 0)
    counted = {"fender": unit.fender_count, "kerb": unit.kerb_count, "crane_rail": rails}
    own = {key: n for key, n in counted.items() if n is not None and key in members}
    return {**members, **unit.counts, **own}


def _name(kind: str, structure_type: str, unit_code: str) -> str:
    return bridge_part(unit_code) if kind == Kind.BRIDGE else structure_type
