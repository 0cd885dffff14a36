"""What the screening methods read. An unknown number is NaN, and an unknown word is empty.

Each record takes scalars or sequences, and holds arrays of one shape (n,):

    Units(spans=3, skew_deg=[0, 20], ground="soft")
"""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any, NamedTuple, Self

import numpy as np

from core import datafiles
from seismic.methods._data import Flags, Floats, Words

Rules = Mapping[str, float]
#: The defaults of a record's fields, which are unknown. Among numbers, yes is 1 and no is 0.
NUMBER: Any = np.nan
WORD: Any = ""


def read(name: str) -> dict[str, Any]:
    return datafiles.read("seismic.screening", name)


@dataclass
class Facts:
    def __post_init__(self) -> None:
        arrays = {
            each.name: np.atleast_1d(np.asarray(getattr(self, each.name), type(each.default)))
            for each in fields(self)
        }
        vars(self).update(zip(arrays, np.broadcast_arrays(*arrays.values()), strict=True))

    def take(self, rows: Any) -> Self:
        return type(self)(**{name: values[rows] for name, values in vars(self).items()})


@dataclass
class Units(Facts):
    """Vibration units: the stretches of bridges between expansion joints."""

    spans: Floats = NUMBER  # of the whole bridge
    design_year: Floats = NUMBER
    design_month: Floats = NUMBER
    code_era: Words = WORD  # before_1987, 1987, 1995, 2000 or 2001
    year_built: Floats = NUMBER
    retrofitted: Floats = NUMBER
    zone_pga: Floats = NUMBER
    seismic_zone: Words = WORD  # 1A, 1B, 2, 3, A or B
    ground: Words = WORD  # firm, medium, soft or basin
    liquefaction_index: Floats = NUMBER
    soil_variation: Words = WORD  # much, some, little or none
    foundation_type: Words = WORD  # spread, pile or caisson
    shallow_share: Floats = NUMBER
    exposed_scour_m: Floats = NUMBER
    scour_may_be_worse: Floats = NUMBER  # a foundation was not seen, or not measured
    allowable_scour_m: Floats = NUMBER
    pile_cap_m: Floats = NUMBER
    foundation_length_m: Floats = NUMBER
    foundation_damaged: Floats = NUMBER
    hinge: Floats = NUMBER
    span_m: Floats = NUMBER
    seat_length_cm: Floats = NUMBER
    restrainers: Words = WORD  # none, faulty, sound, or fitted and in a state unknown
    gradient_pct: Floats = NUMBER
    skew_deg: Floats = NUMBER
    curved: Floats = NUMBER
    pier_height_m: Floats = NUMBER  # of the tallest
    shortest_pier_m: Floats = NUMBER
    pier_aspect_ratio: Floats = NUMBER
    pier_period_s: Floats = NUMBER
    hoop_detail: Words = WORD  # ductile or non_ductile
    cutoff_hoop_ratio: Floats = NUMBER
    crack_degree: Floats = NUMBER  # D of D.E.R.&U.: 1 is no crack
    cracks_may_be_worse: Floats = NUMBER  # a pier or a footing was not seen
    redundancy: Words = WORD  # single_both_ways, single_one_way or frame_both_ways
    pier_type: Words = WORD  # single_column, frame or wall
    continuity: Words = WORD  # simple or continuous
    bearing_type: Words = WORD
    anomaly_unseating: Floats = NUMBER
    anomaly_strength: Floats = NUMBER
    anomaly_stability: Floats = NUMBER


class Range(NamedTuple):
    """The least and the most that a figure can be. They are equal where it is known."""

    low: Floats
    high: Floats

    @classmethod
    def of(cls, factor: Floats) -> Self:
        """A factor that is from 0 to 1 where it is unknown."""
        unknown = np.isnan(factor)
        return cls(np.where(unknown, 0.0, factor), np.where(unknown, 1.0, factor))

    @property
    def known(self) -> Flags:
        return self.low == self.high

    def unless(self, where: Flags, other: "Range") -> "Range":
        return Range(np.where(where, other.low, self.low), np.where(where, other.high, self.high))


def looked_up(words: Words, table: Mapping[str, float]) -> Floats:
    """NaN for a word that the table lacks."""
    return np.select([words == key for key in table], [*map(float, table.values())], np.nan)
