"""Writes to the register."""

from assets.services.attachments import attach, may_remove, remove_attachment
from assets.services.register import (
    announce,
    component_of,
    drop_units,
    register_changed,
    save_asset,
    save_component,
    save_unit,
    unit_of,
)
from assets.services.status import change_status

__all__ = [
    "announce",
    "attach",
    "change_status",
    "component_of",
    "drop_units",
    "may_remove",
    "register_changed",
    "remove_attachment",
    "save_asset",
    "save_component",
    "save_unit",
    "unit_of",
]
