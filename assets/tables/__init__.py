from assets.tables import assets, units

__all__ = ["assets", "units"]
