from seismic.ground.tables import boreholes, records

__all__ = ["boreholes", "records"]
