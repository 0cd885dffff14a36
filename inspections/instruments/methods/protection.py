"""Whether cathodic protection holds, from the potential of the steel."""

from collections.abc import Mapping
from dataclasses import dataclass

from inspections.instruments.methods._data import CORROSION

LIMITS_MV: Mapping[str, float] = CORROSION["limit_mv"]


@dataclass(frozen=True)
class Limit:
    potential_mv: float
    electrode: str
    assumed: bool  # the survey names no electrode

    def margin_mv(self, potential_mv: float) -> float:
        """How far a reading is on the safe side. Negative where the steel is not protected."""
        return self.potential_mv - potential_mv

    def protects(self, potential_mv: float) -> bool:
        return potential_mv <= self.potential_mv


def limit_for(electrode: str, limits_mv: Mapping[str, float] = LIMITS_MV) -> Limit:
    """With no electrode, the strictest limit: what passes it passes whichever was used."""
    taken = electrode or min(limits_mv, key=limits_mv.__getitem__)
    return Limit(limits_mv[taken], taken, assumed=not electrode)
