"""What a rating scheme is. A scheme is handed plain grades, and knows nothing of findings."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar

from django.utils.functional import Promise


@dataclass(frozen=True)
class Grade:
    code: str  # as it is stored and exported
    label: str | Promise
    severity: float  # 0 (sound) to 1; orders defects within one urgency class
    level: int  # the colour: 1 (best) to 4 (worst), or 0 for none
    urgency: str = ""
    seen: bool = True

    @property
    def is_defect(self) -> bool:
        return self.seen and self.severity > 0

    @property
    def mark(self) -> str:
        return self.code if self.seen else "?"


@dataclass(frozen=True)
class TypeGrades:
    """The members of one component type in one unit."""

    type: str
    weight: float
    grades: Sequence[str]  # the worst open grade of each member whose state is known
    members: int  # those included whose state is not


@dataclass(frozen=True)
class UnitGrades:
    length_m: float | None
    surveyed: bool  # covered by a periodic inspection: without one there is no index
    types: Sequence[TypeGrades]


@dataclass(frozen=True)
class Rating:
    grade: str = ""
    index: float | None = None
    priority_index: float | None = None
    workings: dict[str, Any] = field(default_factory=dict)  # stored, with the weights used


class Scheme(ABC):
    name: ClassVar[str]
    label: ClassVar[str | Promise]
    asset_kinds: ClassVar[tuple[str, ...]]
    sound: ClassVar[str]  # the code of "no defect"

    @abstractmethod
    def grade(self, text: str) -> Grade:
        """The grade that a code or a user's text stands for. Raises ValidationError."""

    @abstractmethod
    def grades(self) -> Sequence[Grade]:
        """The grades to offer, best first."""

    @abstractmethod
    def rate(self, units: Sequence[UnitGrades]) -> tuple[Rating, list[Rating]]:
        """The rating of an asset, and that of each of its units."""
