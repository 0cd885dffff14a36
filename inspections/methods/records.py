"""What a history is made of: surveys and their observations, repairs, and defects through time."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

Group = tuple[str, str]  # a unit's code, and a component type in it
UNNUMBERED = 0  # members of a group that a survey does not tell apart
NEW = 0  # the inspector knew of the earlier defects, and says that it is none of them


@dataclass(slots=True)
class Observation:
    id: int
    date: date
    unit: str  # where it lies; an item rated per bridge has its group in the whole
    group: Group
    number: int
    defect: str
    place: str  # on the member; blank if none is given
    grade: str
    severity: float  # 0: no defect
    seen: bool = True
    present: bool = True
    area_m2: float | None = None
    length_m: float | None = None
    count: int | None = None
    follows: int | None = None  # the earlier observation of this very defect, or NEW


@dataclass(frozen=True)
class Survey:
    id: int
    date: date
    observations: Sequence[Observation]
    # A periodic inspection's scope. Other inspections speak only of what they list.
    units: frozenset[str] = frozenset()
    types: frozenset[str] = frozenset()

    def covers(self, group: Group) -> bool:
        return group[0] in self.units and group[1] in self.types


@dataclass(frozen=True)
class Mending:
    """A repair of the defect that one observation saw."""

    id: int
    date: date
    observation_id: int


@dataclass(frozen=True)
class Removal:
    """A member that was taken away for good."""

    id: int
    date: date
    group: Group
    number: int


@dataclass(slots=True)
class Track:
    """One defect, through the inspections that saw it."""

    sightings: list[Observation]
    closed_on: date | None = None
    closed_by: Mending | Removal | None = None  # None: by an inspection, if at all

    @property
    def latest(self) -> Observation:
        return self.sightings[-1]
