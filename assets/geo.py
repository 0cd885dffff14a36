"""Distances on the map. Positions are WGS84 longitude and latitude."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Line = Sequence[Sequence[float]]  # of (longitude, latitude); one pair is a point

_EQUATOR_KM, _ECCENTRICITY_SQUARED = 6378.137, 0.00669437999014
_MEAN_RADIUS_KM = 6371.0088
_CELLS = 200_000  # positions × segments worked on at once


def distance_km(lon: Floats, lat: Floats, trace: Line, *branches: Line) -> Floats:
    """The shortest distance over the ground from each position to a point, or to lines.

    An unknown (NaN) position has an unknown distance. It is worked out from chords through the
    ellipsoid, which holds anywhere on Earth, to a metre in 100 km. A projection would do as well,
    but importing one takes longer than a whole scenario.
    """
    lines = [_in_space(*np.transpose(line)) for line in (trace, *branches)]
    starts = np.concatenate([line[:-1] if len(line) > 1 else line for line in lines])
    ends = np.concatenate([line[1:] if len(line) > 1 else line for line in lines])
    points, step = _in_space(lon, lat), max(1, _CELLS // len(starts))
    chords = [_chord_km(points[n : n + step], starts, ends) for n in range(0, len(points), step)]
    half = np.concatenate([[], *chords]) / (2 * _MEAN_RADIUS_KM)
    return 2 * _MEAN_RADIUS_KM * np.arcsin(np.minimum(half, 1))


def extent_km(*lines: Line) -> float:
    """The straight distance between the farthest two of their points, or very nearly."""
    points = _in_space(*np.concatenate(lines).T)
    one_end = points[_length(points - points.mean(axis=0)).argmax()]
    return float(_length(points - one_end).max())


def _chord_km(points: Floats, starts: Floats, ends: Floats) -> Floats:
    along = ends - starts
    near, from_ = points - starts[0], starts - starts[0]  # small numbers square more exactly
    length_squared = np.maximum((along**2).sum(axis=1), 1e-12)
    reach = near @ along.T - (from_ * along).sum(axis=1)
    part = np.clip(reach / length_squared, 0, 1)
    # Each squared distance, less the square of `near`, which is the same for every segment.
    squared = (
        (from_**2).sum(axis=1) - 2 * near @ from_.T - part * (2 * reach - part * length_squared)
    )
    best = squared.argmin(axis=1)
    part = part[np.arange(len(points)), best]
    foot = starts[best] + part[:, None] * along[best]
    # A long segment's chord runs underground: lift its nearest point to the surface.
    radius = (1 - part) * _length(starts)[best] + part * _length(ends)[best]
    return _length(points - foot * (radius / _length(foot))[:, None])


def _length(vectors: Floats) -> Floats:
    return np.sqrt(np.einsum("nk,nk->n", vectors, vectors))


def _in_space(lon: ArrayLike, lat: ArrayLike) -> Floats:
    """Earth-centred coordinates in km, (n, 3)."""
    east, north = np.radians(lon), np.radians(lat)
    normal = _EQUATOR_KM / np.sqrt(1 - _ECCENTRICITY_SQUARED * np.sin(north) ** 2)
    across, up = normal * np.cos(north), normal * (1 - _ECCENTRICITY_SQUARED) * np.sin(north)
    return np.column_stack([across * np.cos(east), across * np.sin(east), up])
