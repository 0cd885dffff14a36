"""Codes of the US National Bridge Inventory, as FHWA's Recording and Coding Guide has them."""

import re

from assets.methods import angles

VARIABLE_SKEW = 99
_EAST, _SOUTH = (66, 69), (60,)  # Guam and the Northern Marianas; American Samoa

# Items 43A and 43B, by a word that InfoBridge's spelling holds. The first match wins.
_MATERIALS = (
    *(("prestressed.*continuous", 6), ("prestressed", 5), ("concrete.*continuous", 2)),
    *(("concrete", 1), ("steel.*continuous", 4), ("steel", 3), ("wood|timber", 7)),
    *(("masonry", 8), ("alumin|iron", 9), (r"^other\b", 0)),
)
_DESIGNS = (
    *(("^slab", 1), ("stringer|multi.?beam", 2), ("floor.?beam", 3), (r"\btee\b", 4)),
    *(("segmental", 21), ("box.*multiple|multiple.*box", 5), ("box", 6), ("^frame", 7)),
    *(("orthotropic", 8), ("truss.*deck|deck.*truss", 9), ("truss.*thr|thr.*truss", 10)),
    *(("arch.*deck|deck.*arch", 11), ("arch.*thr|thr.*arch", 12), ("suspension", 13)),
    *(("stayed", 14), ("lift", 15), ("bascule", 16), ("swing", 17), ("tunnel", 18)),
    *(("culvert", 19), ("mixed", 20), ("channel", 22), (r"^other\b", 0)),
)
#: The register's structure type by item 43B, and its continuity by item 43A.
STRUCTURE_TYPES = {
    **dict.fromkeys((2, 3, 4, 5, 6, 21, 22), "girder"),
    1: "slab",
    9: "truss",
    10: "truss",
    11: "arch",
    12: "arch",
    13: "suspension",
    14: "cable_stayed",
}
CONTINUITY = dict.fromkeys((1, 3, 5), "simple") | dict.fromkeys((2, 4, 6), "continuous")


def material(text: str) -> int:
    """Item 43A, from its code or its words. Raises ValueError."""
    return _code(text, _MATERIALS)


def design(text: str) -> int:
    """Item 43B, from its code or its words. Raises ValueError."""
    return _code(text, _DESIGNS)


def position(longitude: str, latitude: str, state: int | None) -> tuple[float, float]:
    """From items 17 and 16: DDDMMSSss, with no sign. Raises ValueError."""
    lon, lat = (_unpacked(abs(int(each))) for each in (longitude, latitude))
    return lon if state in _EAST else -lon, -lat if state in _SOUTH else lat


def _unpacked(digits: int) -> float:
    if digits < 10_000_000:  # no part of the US is under 10°: digits are missing
        raise ValueError(digits)
    return angles.degrees(digits // 1_000_000, digits // 10_000 % 100, digits % 10_000 / 100)


def _code(text: str, known: tuple[tuple[str, int], ...]) -> int:
    for pattern, code in known:
        if int(text) == code if text.isdecimal() else re.search(pattern, text.lower()):
            return code
    raise ValueError(f"unknown NBI term: {text!r}")
