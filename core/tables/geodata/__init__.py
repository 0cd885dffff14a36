"""GIS files, in and out.

reading     bytes to layers, whatever the format
geojson, geopackage, kml, shapefile   one format each
systems     coordinate systems, and the way from each to WGS84
tabular     layers as tables with `lon` and `lat`
writing     a sheet to GeoJSON or GeoPackage

A file from outside must not make GDAL or PROJ open another file or an address, as a KML's links,
a GeoPackage's views and a system's grid files can. So GDAL is handed only a Shapefile's own parts.
"""

from core.tables.geodata.reading import SUFFIXES, is_map, read
from core.tables.geodata.shapefile import with_companions
from core.tables.geodata.tabular import grids
from core.tables.geodata.writing import write

__all__ = ["SUFFIXES", "grids", "is_map", "read", "with_companions", "write"]
