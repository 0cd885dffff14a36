"""Which assets to inspect after an earthquake, and in which order. Arrays have shape (n,)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from seismic.methods._data import Flags, Floats, Ints, Words

_EARTH_RADIUS_KM = 6371.0
# An unknown importance counts as B, as it does among repairs.
_IMPORTANCE = {"special": 0, "A": 1, "C": 3}
_ORDINARY = 2


@dataclass(frozen=True)
class Evidence:
    """What is known of one site's assets. Accelerations are in g, and unknown is NaN."""

    placed: Flags
    pga: Floats
    recorded_pga: Floats  # by a station near enough to speak for the asset
    estimated_pga: Floats  # from the epicentre, where a ShakeMap does not reach
    p_severe: Floats  # the chance of extensive damage or worse
    estimated_p_severe: Floats  # from the epicentre, where a ShakeMap does not reach


def grounds_to_inspect(known: Evidence, threshold_g: float, always_from: float) -> Words:
    """Why each asset is to be inspected, or "" if it is not.

    One asset at the threshold makes the site a shaken one. There, an asset with no position is
    inspected too, and so is a fragile one, since damage follows Sa(1.0) and not PGA.
    """
    grounds = {
        "predicted": known.pga >= threshold_g,
        "recorded": known.recorded_pga >= threshold_g,
        "estimated": known.estimated_pga >= threshold_g,
    }
    shaken = any(flags.any() for flags in grounds.values())
    grounds["fragile"] = (np.fmax(known.p_severe, known.estimated_p_severe) >= always_from) & shaken
    grounds["unplaced"] = ~known.placed & shaken
    return np.select(list(grounds.values()), list(grounds), "")


def ranking_chance(known: Evidence, to_inspect: Flags, unassessed_as: float) -> Floats:
    """The chance by which each is ranked. One that is neither assessed nor shaken comes last."""
    in_its_place = np.where(to_inspect, np.fmax(known.estimated_p_severe, unassessed_as), -1.0)
    return np.where(np.isnan(known.p_severe), in_its_place, known.p_severe)


def order(chance: Floats, importance: Words, pga: Floats, tie_break: Ints) -> Ints:
    """Indices by the chance of extensive damage or worse, then importance, then shaking."""
    classes = [importance == name for name in _IMPORTANCE]
    standing = np.select(classes, list(_IMPORTANCE.values()), _ORDINARY)
    return np.lexsort((tie_break, -np.nan_to_num(pga, nan=-1.0), standing, -chance))


def nearest(lon: Floats, lat: Floats, points: Sequence[Sequence[float]]) -> tuple[Ints, Floats]:
    """The index of each position's nearest point, and how far it is. With none: -1 and NaN."""
    index, least_km = np.full(lon.shape, -1), np.full(lon.shape, np.inf)
    for number, (point_lon, point_lat) in enumerate(points):
        km = great_circle_km(lon, lat, point_lon, point_lat)
        nearer = km < least_km
        index[nearer], least_km[nearer] = number, km[nearer]
    return index, np.where(index < 0, np.nan, least_km)


def great_circle_km(lon: ArrayLike, lat: ArrayLike, to_lon: float, to_lat: float) -> Floats:
    """By the haversine formula."""
    east, north = np.radians(np.subtract(lon, to_lon)), np.radians(np.subtract(lat, to_lat))
    narrowing = np.cos(np.radians(lat)) * np.cos(np.radians(to_lat))
    haversine = np.sin(north / 2) ** 2 + narrowing * np.sin(east / 2) ** 2
    return 2 * _EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(haversine, 1)))
