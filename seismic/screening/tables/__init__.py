from seismic.screening.tables import entries, results

__all__ = ["entries", "results"]
