from inspections.tables import exports, findings, maps

__all__ = ["exports", "findings", "maps"]
