"""A scenario on the map: its source, the shaking, and the damage."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely
from django.urls import reverse
from django.utils.translation import gettext as _

from assets import maps
from assets.geo import distance_km
from core.figures import money, prices
from seismic import shakemaps, tables
from seismic.earthquakes import Earthquake
from seismic.methods import shaking
from seismic.results import Results
from seismic.totals import SHADED_FROM_G, chance

MOST_MARKERS = 3000
_CELLS = 140  # across the grid on which the shaking is traced
_KM_PER_DEGREE = 111


def scenario_map(earthquake: Earthquake, results: Results) -> dict[str, Any]:
    placed = results.only(~np.isnan(results.column("lon"))).worst_first()
    markers = [_marker(row) for row in placed[:MOST_MARKERS]]
    features = [*_shaken_areas(earthquake), *markers, _source(earthquake)]
    found = maps.collection(features, unplaced=len(results) - len(placed))
    if len(placed) > MOST_MARKERS:
        note = _("The %(count)d most at risk are shown. Filter to see the others.")
        found["note"] = f"{note % {'count': MOST_MARKERS}} {found['note']}"
    return found


def _source(earthquake: Earthquake) -> dict[str, Any]:
    if len(earthquake.trace) == 1:
        return maps.point(*earthquake.trace[0], title=str(earthquake), mark="★", level="source")
    lines = shapely.MultiLineString([earthquake.trace, *earthquake.branches])
    return _feature(lines, title=str(earthquake), level="source")


def _shaken_areas(earthquake: Earthquake) -> Iterator[dict[str, Any]]:
    """Where PGA passes each level. They lie one on another, so the stronger is the darker."""
    grid = shakemaps.stored(earthquake.shakemap) if earthquake.shakemap else None
    west, south, east, north = grid.bounds if grid else _reach(earthquake)
    across, up = np.linspace(west, east, _CELLS + 1), np.linspace(south, north, _CELLS + 1)
    lon, lat = (each.ravel() for each in np.meshgrid(_middles(across), _middles(up)))
    if grid:
        pga = grid.at(lon, lat).pga
    else:
        pga = _firm_pga(earthquake, distance_km(lon, lat, earthquake.trace, *earthquake.branches))
    cell = (east - west) / _CELLS
    for level in SHADED_FROM_G:
        edges = np.diff(pga.reshape(_CELLS, _CELLS) >= level, prepend=False, append=False)
        rows, columns = np.nonzero(edges)  # where each run of cells begins, and where it ends
        strips = shapely.box(
            across[columns[::2]], up[rows[::2]], across[columns[1::2]], up[rows[::2] + 1]
        )
        if len(strips):
            area = shapely.union_all(strips).simplify(cell)
            yield _feature(area, title=f"PGA ≥ {level:g} g", level="source", opacity=0.1)


def _reach(earthquake: Earthquake) -> tuple[float, float, float, float]:
    tried_km = np.arange(5, 1000, 5)
    reach_km = tried_km[np.argmax(_firm_pga(earthquake, tried_km) < SHADED_FROM_G[0])]
    points = np.concatenate([earthquake.trace, *earthquake.branches])
    margin = reach_km / _KM_PER_DEGREE / np.array([max(np.cos(np.radians(points[0, 1])), 0.1), 1])
    return (*points.min(axis=0) - margin, *points.max(axis=0) + margin)


def _firm_pga(earthquake: Earthquake, on_map_km: Any) -> Any:
    return shaking.on_firm_ground(
        earthquake.magnitude, np.hypot(on_map_km, earthquake.depth_km)
    ).pga


def _middles(edges: Any) -> Any:
    return (edges[:-1] + edges[1:]) / 2


def _feature(shape: Any, **properties: Any) -> dict[str, Any]:
    return {"type": "Feature", "geometry": shape.__geo_interface__, "properties": properties}


def _marker(row: dict[str, Any]) -> dict[str, Any]:
    lines = [] if row["pga"] is None else [f"PGA {row['pga']:.2f} g, Sa(1.0) {row['sa10']:.2f} g"]
    if row["band"]:
        lines.append(f"{_('Extensive or worse')}: {chance(row['p_severe'])}")
    if row["loss"] is not None:
        in_prices = prices(row["currency"], row["price_year"])
        lines.append(f"{_('Loss')}: {money(row['loss'])} ({in_prices})")
    lines += filter(None, [tables.REASON.in_words(row["reason"])])
    lines += maps.caveats(approximate=row["position_approximate"], synthetic=row["synthetic"])
    return maps.point(
        row["lon"],
        row["lat"],
        title=f"{row['site']}-{row['asset']} {row['asset_name']}",
        url=reverse("assets:asset", args=[row["asset_id"]]),
        level=f"band{row['band']}" if row["band"] else 0,
        size=row["band"],
        approximate=row["position_approximate"],
        lines=lines,
    )
