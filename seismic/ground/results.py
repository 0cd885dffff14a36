"""What a borehole or a record comes to under the figures that a user gives."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from seismic.ground import bridges, notices, queries
from seismic.ground.choices import GROUNDS, RISKS, STATES
from seismic.ground.methods import liquefaction, movement
from seismic.ground.methods.spectrum import Spectrum
from seismic.ground.models import Borehole

#: Until a user gives others: the level II earthquake of the 2015 study's worked example.
_EXAMPLE_PGA, _EXAMPLE_MAGNITUDE = 0.24, 7.3
_PERIODS_S = np.concatenate([np.arange(0, 50, 2), np.arange(50, 200, 5), np.arange(200, 401, 20)])


class Ground:
    def __init__(
        self, borehole: Borehole, pga: float | None = None, magnitude: float | None = None
    ) -> None:
        zone_pga = borehole.asset.zone_pga if borehole.asset else None
        self.pga = pga or zone_pga or _EXAMPLE_PGA
        self.magnitude = magnitude or (bridges.MAGNITUDE if zone_pga else _EXAMPLE_MAGNITUDE)
        self.assumed = not (zone_pga or (pga and magnitude))
        profile = queries.profile_of(borehole)
        self.assessment, self.with_lower_n, self.with_higher_n = (
            liquefaction.assess(profile, self.pga, self.magnitude, factor)
            for factor in (1, 0.8, 1.2)
        )
        self.classification = queries.classification_of(borehole)
        self.notices = notices.about(borehole)

    @property
    def ground(self) -> str | None:
        return GROUNDS[self.classification.site_class] if self.classification else None

    @property
    def risk_label(self) -> str:
        return str(RISKS[self.assessment.risk]) if self.assessment.risk else ""

    @property
    def slices(self) -> list[tuple[liquefaction.Slice, str]]:
        return [(each, str(STATES[each.state])) for each in self.assessment.slices]


@dataclass
class Response:
    """Of a record, times `scale`. What was not asked for is None."""

    record: movement.Accelerogram
    kt: float | None = None
    scale: float = 1.0
    ss: float | None = None
    sd1: float | None = None
    period_s: float | None = None

    @cached_property
    def motion(self) -> movement.Accelerogram:
        return self.record.scaled(self.scale)

    @cached_property
    def spectrum(self) -> list[tuple[float, float]]:
        """Period in s and Sa in g, at 5% damping."""
        periods = _PERIODS_S / 100
        found = movement.response_spectrum(self.motion, periods)
        return list(zip(periods.tolist(), found.tolist(), strict=True))

    @property
    def target(self) -> Spectrum | None:
        return Spectrum(self.ss, self.sd1) if self.ss and self.sd1 else None

    @cached_property
    def match(self) -> movement.Match | None:
        if self.target and self.period_s:
            return movement.match(self.record, self.target, self.period_s, self.scale)
        return None

    @property
    def scale_needed(self) -> float | None:
        """On the record as it was loaded, rounded up so that it does pass."""
        return (
            float(np.ceil(self.match.scale_needed * self.scale * 100) / 100) if self.match else None
        )

    @cached_property
    def sliding(self) -> movement.Sliding | None:
        return movement.newmark(self.motion, self.kt) if self.kt else None

    @property
    def richards_elms_cm(self) -> float | None:
        peaks = self.motion.pga, self.motion.pgv_cm_s
        return movement.richards_elms_cm(self.kt, *peaks) if self.kt and all(peaks) else None

    @property
    def whitman_liao_cm(self) -> float | None:
        peaks = self.motion.pga, self.motion.pgv_cm_s
        return movement.whitman_liao_cm(self.kt, *peaks) if self.kt and all(peaks) else None
