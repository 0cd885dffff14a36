"""What a rating scheme is. A scheme is handed plain grades, and knows nothing of findings."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, ClassVar

from django.core.exceptions import ValidationError
from django.utils.functional import Promise
from django.utils.translation import gettext_lazy as _

from core import parameters
from core.parameters import Group, Parameter, Values
from core.text import fold_word
from ratings.urgency import DEADLINE_CLASSES

Label = str | Promise


@dataclass(frozen=True)
class Grade:
    code: str  # as it is stored and exported
    label: Label
    severity: float  # 0 (sound) to 1; orders defects within one urgency class
    level: int  # the colour: 1 (best) to 4 (worst), or 0 for none
    urgency: str = ""  # blank: no repair is called for
    seen: bool = True
    present: bool = True
    meaning: Label = ""
    response: Label = ""
    doubt: Label = ""  # what is left for an engineer to judge

    @property
    def is_defect(self) -> bool:
        return self.severity > 0

    @property
    def mark(self) -> str:
        return self.code.rstrip("_") if self.seen else "?"


UNSEEN = Grade("unseen", _("Not seen"), severity=0, level=0, seen=False)


def says_unseen(text: str) -> bool:
    return fold_word(text) in ("unseen", "notseen", "未檢測", "無法檢測")


@dataclass(slots=True)
class TypeGrades:
    """The members of one component type in one unit."""

    type: str
    weight: float
    grades: Sequence[str]  # the worst open grade of each member whose state is known
    members: int  # those included whose state is not
    unseen: int = 0  # at the last attempt; they keep the state in which they were seen before

    @property
    def seen(self) -> int:
        return min(len(self.grades), self.members - self.unseen)


@dataclass(slots=True)
class UnitGrades:
    length_m: float | None
    surveyed: bool  # covered by a periodic inspection
    types: Sequence[TypeGrades]
    open: Sequence[str]  # the grade of every open defect that lies in it
    itemised: bool = False  # some of its members were graded as sound one by one


@dataclass(slots=True)
class Rating:
    grade: str = ""
    index: float | None = None
    priority_index: float | None = None
    workings: dict[str, Any] = field(default_factory=dict)  # stored, with the weights used


class Scheme(ABC):
    name: ClassVar[str]
    label: ClassVar[Label]
    asset_kinds: ClassVar[tuple[str, ...]]
    sound: ClassVar[str]  # the code of "no defect"
    unseen: ClassVar[str] = UNSEEN.code
    settings: ClassVar[Group]
    index_label: ClassVar[Label] = ""  # blank: the scheme has no index
    explanation: ClassVar[Label] = _("The grade is that of the worst open defect.")
    #: The grades with which an engineer may override the one that is worked out for a facility.
    overrides: ClassVar[tuple[str, ...]] = ()

    def __init__(self, values: Values | None = None) -> None:
        self.values = values or self.settings.shipped()
        self._grades = {grade.code: grade for grade in self._all_grades()}
        self._ranks = {code: rank for rank, code in enumerate(self._grades)}

    def grade(self, text: str) -> Grade:
        """The grade that a code or a user's text stands for. Raises ValidationError."""
        return self._grades.get(text) or self._grades[self._code_of(text)]

    def grades(self) -> Sequence[Grade]:
        """Every grade, best first; then those that are no judgement."""
        return sorted(self._grades.values(), key=lambda grade: not grade.level)

    def overall(self, code: str) -> Grade:
        """The grade of a whole asset, which some schemes give on a scale of its own."""
        return self.grade(code)

    def level_name(self, level: int) -> Label:
        """What one of the four colours stands for in this scheme. Schemes do not share a scale."""
        grades = (self.overall(code) for code in reversed(self._grades))
        return " ".join(grade.mark for grade in grades if grade.level == level)

    def worst(self, codes: Iterable[str]) -> str:
        return max(codes, key=self._ranks.__getitem__, default="")

    def urgency(self, code: str, component: str) -> str:
        return self._grades[code].urgency

    def suggestion(self, component: str, defect: str, measured: Mapping[str, float | None]) -> str:
        """What the measurements say of the grade. Blank, where the scheme has no limits."""
        return ""

    def guidance(self) -> dict[str, Any]:
        """The limits behind `suggestion`, as data."""
        return {}

    def score(self, code: str) -> float | None:
        """What a member with this grade counts for in the index, if the scheme has one."""
        return None

    def follows(self, code: str, suggestion: str) -> bool:
        return code == suggestion

    def rate(self, units: Sequence[UnitGrades]) -> tuple[Rating, list[Rating]]:
        """The rating of an asset, and that of each of its units. By default, the worst grade."""
        grades = [self.worst(unit.open) if unit.open else self._if_seen(unit) for unit in units]
        return Rating(self.worst({*grades} - {""})), [*map(Rating, grades)]

    def _if_seen(self, unit: UnitGrades) -> str:
        for each in unit.types:
            if each.grades:
                return self.sound
        return ""

    @abstractmethod
    def _all_grades(self) -> Iterable[Grade]:
        """Those that are no judgement, and then the others from best to worst."""

    @abstractmethod
    def _code_of(self, text: str) -> str:
        """The code of the grade that is spelled so. Raises ValidationError."""


def urgency_parameter(key: str, label: Label, shipped: str) -> Parameter:
    choices = [("", _("No repair")), *((each.value, each.label) for each in DEADLINE_CLASSES)]
    field = parameters.choice(choices, required=False)
    return Parameter(f"urgency_{key}", label, shipped, field, _("Urgency"))


def check_urgencies(values: Values) -> None:
    """The `urgency_parameter`s of a group come from the best grade to the worst."""
    order = [*DEADLINE_CLASSES, ""]
    for better, worse in pairwise(key for key in values if key.startswith("urgency_")):
        if order.index(values[worse]) > order.index(values[better]):
            raise ValidationError({worse: _("A worse grade cannot be less urgent.")})
