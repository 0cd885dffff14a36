from inspections.instruments.tables import exports, loaders

__all__ = ["exports", "loaders"]
