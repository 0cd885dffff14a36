"""Whether a quay wall can be used after an earthquake, by how far it has moved."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum

from seismic.ground.methods.errors import require_between
from seismic.sizing.methods._data import read

_DATA = read("usability")


class Usability(StrEnum):
    """From best to worst. A wall that the table does not cover is not known to be usable."""

    USABLE = "usable"
    NOT_COVERED = "not_covered"
    RESTRICTED = "restricted"
    NOT_USABLE = "not_usable"

    @property
    def rank(self) -> int:
        return list(Usability).index(self)


@dataclass(frozen=True)
class Limits:
    usable_cm: float
    restricted_cm: float


def limits_for(structure_type: str, water_depth_m: float | None) -> Limits | None:
    """None for a type outside the table. An unknown depth takes the stricter, shallow limits."""
    if (wall := _DATA["walls"].get(structure_type)) is None:
        return None
    deep = water_depth_m is not None and water_depth_m > _DATA["deep_beyond_m"]
    return Limits(*_DATA[wall]["deep" if deep else "shallow"])


def usability(structure_type: str, water_depth_m: float | None, largest_cm: float) -> Usability:
    """`largest_cm` is the larger of the wall's movement and its settlement."""
    require_between(0, 100_000, largest_cm=largest_cm)
    limits = limits_for(structure_type, water_depth_m)
    if limits is None:
        return Usability.NOT_COVERED
    if largest_cm <= limits.usable_cm:
        return Usability.USABLE
    return Usability.RESTRICTED if largest_cm <= limits.restricted_cm else Usability.NOT_USABLE


def worst(found: Iterable[Usability]) -> Usability:
    return max(found, key=lambda each: each.rank)
