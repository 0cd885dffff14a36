from inspections.tables import exports, findings

__all__ = ["exports", "findings"]
