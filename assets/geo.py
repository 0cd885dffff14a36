"""Distances on the map. Positions are WGS84 longitude and latitude."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray


def distance_km(
    lon: NDArray[np.float64], lat: NDArray[np.float64], trace: Sequence[Sequence[float]]
) -> NDArray[np.float64]:
    """The shortest map distance from each position to a point, or to a line of points.

    Measured in an equidistant projection centred on the trace, so it holds anywhere on Earth.
    An unknown (NaN) position has an unknown distance.
    """
    import geopandas
    import shapely

    centre_lon, centre_lat = trace[len(trace) // 2]
    local = f"+proj=aeqd +lon_0={centre_lon:.9f} +lat_0={centre_lat:.9f} +datum=WGS84 +units=km"
    shape = shapely.LineString(trace) if len(trace) > 1 else shapely.Point(trace[0])
    source = geopandas.GeoSeries([shape], crs=4326).to_crs(local).iloc[0]

    placed = ~np.isnan(lon)
    points = geopandas.GeoSeries.from_xy(lon[placed], lat[placed], crs=4326).to_crs(local)
    distance = np.full(lon.shape, np.nan)
    distance[placed] = points.distance(source).to_numpy()
    return distance
