from assets.models.asset import IS_SYNTHETIC, Asset
from assets.models.component import Component
from assets.models.unit import Unit

__all__ = ["IS_SYNTHETIC", "Asset", "Component", "Unit"]
