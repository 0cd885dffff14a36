"""What a repair restores. The rule is provisional: no source at hand values a repair."""

from collections.abc import Hashable, Iterable, Mapping
from typing import NamedTuple


class Flaw(NamedTuple):
    """An open defect of one component."""

    severity: float  # 0 to 1: its component scores 100 × (1 − severity)
    mended_by: Hashable | None  # None: no candidate mends it
    turn: int  # of that candidate: the most urgent goes first


def points_gained(flaws: Iterable[Flaw]) -> Mapping[Hashable, float]:
    """How far each candidate raises one component's score, which is that of its worst defect.

    A candidate is credited as if the more urgent ones were done, so no point is counted twice.
    """
    left = sorted(flaws, key=lambda flaw: flaw.turn)
    gains: dict[Hashable, float] = {}
    for candidate in dict.fromkeys(flaw.mended_by for flaw in left if flaw.mended_by is not None):
        before = max(flaw.severity for flaw in left)
        left = [flaw for flaw in left if flaw.mended_by != candidate]
        gains[candidate] = 100 * (before - max((flaw.severity for flaw in left), default=0))
    return gains


def value_restored(rebuild_cost: float, index_gained: float) -> float:
    return rebuild_cost * index_gained / 100
