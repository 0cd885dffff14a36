from planning.tables import prices, repairs

__all__ = ["prices", "repairs"]
