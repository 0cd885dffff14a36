from assets.models.asset import IS_SYNTHETIC, Asset
from assets.models.attachment import Attachment
from assets.models.component import Component
from assets.models.status import STATUS_FIELDS, StatusChange
from assets.models.unit import Unit

__all__ = [
    "IS_SYNTHETIC",
    "STATUS_FIELDS",
    "Asset",
    "Attachment",
    "Component",
    "StatusChange",
    "Unit",
]
