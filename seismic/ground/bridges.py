"""What a bridge's boreholes say of its ground, beside what the register says."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from assets.choices import Ground
from assets.models import Asset
from seismic.ground import queries
from seismic.ground.choices import GROUNDS
from seismic.ground.methods import liquefaction
from seismic.ground.methods.spectrum import CLASS_DEPTH_M, Classification
from seismic.ground.models import Borehole

#: The loss method's classes of susceptibility are for PL at this magnitude.
MAGNITUDE = 7.5
#: Ground mostly stiffens with depth, so the class of a log that stops short errs to the soft side.
_LEAST_KNOWN_M = CLASS_DEPTH_M / 2
#: An index that someone entered to one decimal place is the same index.
_SAME_INDEX = 0.1


@dataclass
class Evidence:
    """Of several boreholes the worst counts: the softest class and the highest index."""

    bridge: Asset
    boreholes: Sequence[Borehole]

    @cached_property
    def classification(self) -> Classification | None:
        found = filter(None, map(queries.classification_of, self.boreholes))
        enough = (each for each in found if each.known_m >= _LEAST_KNOWN_M)
        return min(enough, key=lambda each: each.vs_m_s, default=None)

    @property
    def ground(self) -> Ground | None:
        return GROUNDS[self.classification.site_class] if self.classification else None

    @cached_property
    def _assessments(self) -> list[liquefaction.Assessment]:
        if self.bridge.zone_pga is None:
            return []
        profiles = map(queries.profile_of, self.boreholes)
        return [liquefaction.assess(each, self.bridge.zone_pga, MAGNITUDE) for each in profiles]

    @property
    def least_index(self) -> float | None:
        """Rounded up, so that rounding never takes it below the bound of a class."""
        highest = max((each.pl for each in self._assessments), default=None)
        return None if highest is None else math.ceil(round(highest * 100, 6)) / 100

    @property
    def liquefaction_index(self) -> float | None:
        """None unless some log could be assessed throughout: a part of one would understate it."""
        return self.least_index if any(each.is_complete for each in self._assessments) else None

    @property
    def offered(self) -> dict[str, Any]:
        """The register's fields as the boreholes would have them. No log can tell the basin."""
        found = {"ground": str(self.ground or ""), "liquefaction_index": self.liquefaction_index}
        if self.bridge.ground == Ground.BASIN:
            del found["ground"]
        return found

    @property
    def ground_disagrees(self) -> bool:
        return self.offered.get("ground", "") not in ("", self.bridge.ground)

    @property
    def index_disagrees(self) -> bool:
        entered, least = self.bridge.liquefaction_index, self.least_index
        if entered is None or least is None:
            return self.liquefaction_index is not None
        if self.liquefaction_index is None:
            return least - entered > _SAME_INDEX
        return abs(least - entered) > _SAME_INDEX

    @property
    def disagrees(self) -> bool:
        return self.ground_disagrees or self.index_disagrees

    @property
    def can_be_adopted(self) -> bool:
        return self.ground_disagrees or (
            self.index_disagrees and self.liquefaction_index is not None
        )
