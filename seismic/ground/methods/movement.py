"""Permanent seaward movement of a wall, in cm, and the records that it is worked out on."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import ArrayLike

from seismic.ground.methods._data import read
from seismic.ground.methods.errors import MethodError, require_between, require_positive
from seismic.ground.methods.spectrum import Spectrum
from seismic.methods._data import Floats

_DATA = read("movement")
G_CM_S2 = 980.665
FEWEST_RECORDS: int = _DATA["records"]["fewest"]
#: Coarser records are interpolated to this step, so that no start, stop or peak falls between two.
_FINE_STEP_S = 0.005


@dataclass(frozen=True)
class Estimate:
    mean: float  # never below 0
    deviation: float  # the standard deviation of the cases about the regression


@dataclass(frozen=True)
class Regression:
    movement_cm: Estimate
    settlement_cm: Estimate
    movement_pct: Estimate  # d/H


def regression(wall: str, fs: float) -> Regression:
    """Uwabe's estimates for a `gravity` or `sheet_pile` wall at Fs = kt/kh.

    Only for ground that does not liquefy. They predict movement even at Fs = 1, and the scatter is
    as large as the mean: show it.
    """
    if wall not in _DATA["regression"]:
        raise MethodError("no_regression")
    require_positive(Fs=fs)
    rows = _DATA["regression"][wall].items()
    return Regression(**{name: Estimate(max(0.0, a + b / fs), sd) for name, (a, b, sd) in rows})


def richards_elms_cm(kt: float, pga: float, pgv_cm_s: float) -> float | None:
    """An upper estimate; kt and PGA in g. None below kt/PGA = 0.3, where it does not hold."""
    require_positive(kt=kt, PGA=pga, PGV=pgv_cm_s)
    if round(kt / pga, 9) < 0.3:
        return None
    return 0.0 if kt >= pga else 0.087 * pgv_cm_s**2 / (pga * G_CM_S2) * (pga / kt) ** 4


def whitman_liao_cm(kt: float, pga: float, pgv_cm_s: float) -> float:
    """A mean estimate; kt and PGA in g."""
    require_positive(kt=kt, PGA=pga, PGV=pgv_cm_s)
    return 0.0 if kt >= pga else 37 * pgv_cm_s**2 / (pga * G_CM_S2) * math.exp(-9.4 * kt / pga)


@dataclass(frozen=True, eq=False)
class Accelerogram:
    """Ground acceleration in g, shape (n,), at even steps. Keep one to slide on it many times."""

    step_s: float
    acceleration: Floats

    def __post_init__(self) -> None:
        require_positive(step_s=self.step_s)
        values = np.asarray(self.acceleration, float)
        if values.ndim != 1 or len(values) < 2 or not np.isfinite(values).all():
            raise MethodError("not_a_record")
        object.__setattr__(self, "acceleration", values)

    @property
    def duration_s(self) -> float:
        return (len(self.acceleration) - 1) * self.step_s

    @cached_property
    def times_s(self) -> Floats:
        return np.arange(len(self.acceleration), dtype=float) * self.step_s

    @cached_property
    def pga(self) -> float:
        return float(np.abs(self.acceleration).max())

    @cached_property
    def pgv_cm_s(self) -> float:
        """By plain integration: the record is taken as already corrected for its baseline."""
        return float(np.abs(self._velocity_cm_s).max())

    def scaled(self, factor: float) -> "Accelerogram":
        require_positive(scale=factor)
        return Accelerogram(self.step_s, self.acceleration * factor)

    def scaled_to(self, pga: float) -> "Accelerogram":
        if not self.pga:
            raise MethodError("no_motion")
        return self.scaled(pga / self.pga)

    @cached_property
    def _fine(self) -> "Accelerogram":
        parts = math.ceil(round(self.step_s / _FINE_STEP_S, 6))
        if parts <= 1:
            return self
        step = self.step_s / parts
        times = np.arange((len(self.acceleration) - 1) * parts + 1) * step
        return Accelerogram(step, np.interp(times, self.times_s, self.acceleration))

    @cached_property
    def _velocity_cm_s(self) -> Floats:
        return _integral(self.acceleration * G_CM_S2, self.step_s)


def _integral(values: Floats, step: float) -> Floats:
    return np.concatenate(([0.0], np.cumsum(values[1:] + values[:-1]) * (step / 2)))


@dataclass(frozen=True)
class Sliding:
    forward_cm: float  # with the record as it is
    reversed_cm: float  # with its sign changed

    @property
    def movement_cm(self) -> float:
        return max(self.forward_cm, self.reversed_cm)


def newmark(record: Accelerogram, kt: float, scale: float = 1.0) -> Sliding:
    """Newmark's block, which slides one way only, once the ground passes `kt` (in g).

    `scale` multiplies the record. A block that still slides at the end runs on until it stops.
    """
    require_positive(kt=kt, scale=scale)
    if kt >= record.pga * scale:
        return Sliding(0.0, 0.0)

    def slid(factor: float) -> float:
        fine = record._fine
        if not (span := _sliding_span(fine, kt, factor)):
            return 0.0
        speed = _sliding_speed(fine, kt, factor, span)
        within = (speed.sum() - speed[-1] / 2) * fine.step_s
        return float(within + speed[-1] ** 2 / (2 * kt * G_CM_S2))

    return Sliding(slid(scale), slid(-scale))


def sliding_history(record: Accelerogram, kt: float, scale: float = 1.0) -> tuple[Floats, Floats]:
    """Times in s, and how far the block has slid by each in cm. A negative scale reverses it."""
    require_positive(kt=kt, scale=abs(scale))
    fine = record._fine
    return fine.times_s, _integral(_sliding_speed(fine, kt, scale), fine.step_s)


def _sliding_span(record: Accelerogram, kt: float, scale: float) -> slice | None:
    """The samples outside which the block is at rest. None if it never starts.

    It is never faster than twice the ground's peak velocity, which bounds the time that it runs on.
    """
    over = np.flatnonzero(scale * record.acceleration > kt)
    if not over.size:
        return None
    stopping_s = min(2 * abs(scale) * record.pgv_cm_s / (kt * G_CM_S2), record.duration_s)
    return slice(max(over[0] - 1, 0), over[-1] + math.ceil(stopping_s / record.step_s) + 2)


def _sliding_speed(
    record: Accelerogram, kt: float, scale: float, span: slice = slice(None)
) -> Floats:
    # Integrating du/dt = a − at with u held at 0 is the same as integrating it freely and taking
    # away the lowest value so far, which needs no loop.
    free = scale * record._velocity_cm_s[span] - kt * G_CM_S2 * record.times_s[span]
    return free - np.fmin.accumulate(free)


def largest_sliding_cm(
    records: Sequence[Accelerogram], kt: float, pga: float | None = None
) -> float:
    """The most over all records and both polarities, each scaled to `pga` if that is given.

    The method asks for `FEWEST_RECORDS`: it is for the caller to say when there are fewer.
    """
    if not records:
        raise MethodError("no_records")
    if not all(each.pga for each in records):
        raise MethodError("no_motion")
    return max(
        newmark(each, kt, 1 if pga is None else pga / each.pga).movement_cm for each in records
    )


def response_spectrum(record: Accelerogram, periods_s: ArrayLike, damping: float = 0.05) -> Floats:
    """Pseudo-spectral acceleration in g at each period, exact for motion linear between samples."""
    from scipy import signal

    periods, fine = np.atleast_1d(np.asarray(periods_s, float)), record._fine
    require_between(0, 0.99, damping=damping)
    require_between(0, 100, T=periods.min())
    require_between(0, 100, T=periods.max())

    def peak(period: float) -> float:
        if period < 2 * fine.step_s:  # it moves with the ground
            return record.pga
        w = 2 * math.pi / period * fine.step_s  # per step, which keeps the filter well scaled
        b, a, _step = signal.cont2discrete(([w**2], [1, 2 * damping * w, w**2]), 1, method="foh")
        ringing = math.ceil(period / fine.step_s)  # the peak may come after the record's end
        return np.abs(signal.lfilter(b[0], a, np.pad(fine.acceleration, (0, ringing)))).max()

    return np.array([peak(period) for period in periods])


@dataclass(frozen=True)
class Match:
    """A record's spectrum as a share of the target's, from 0.2 to 1.5 times the period."""

    lowest_share: float
    lowest_at_s: float
    mean_share: float  # its mean over the target's mean

    @property
    def scale_needed(self) -> float:
        """The least factor on the record at which it would pass."""
        return max(_DATA["records"]["least_share"] / self.lowest_share, 1 / self.mean_share)

    @property
    def passes(self) -> bool:
        """It reaches 90% of the target everywhere, and all of it on average."""
        return round(self.scale_needed, 9) <= 1


@lru_cache(maxsize=256)
def _spectrum_around(record: Accelerogram, period_s: float) -> tuple[Floats, Floats]:
    """Periods and accelerations. It is slow, and the same for every target."""
    shortest, longest = _DATA["records"]["periods"]
    periods = np.linspace(shortest, longest, 66) * period_s
    return periods, response_spectrum(record, periods)


def match(record: Accelerogram, target: Spectrum, period_s: float, scale: float = 1.0) -> Match:
    """Check a record, times `scale`, for a structure of this period (2004 seminar, paper 4)."""
    require_positive(T=period_s, scale=scale)
    if not record.pga:
        raise MethodError("no_motion")
    periods, unscaled = _spectrum_around(record, period_s)
    found, wanted = scale * unscaled, target.curve(periods)
    worst = int(np.argmin(found / wanted))
    return Match(
        float(found[worst] / wanted[worst]),
        float(periods[worst]),
        float(found.sum() / wanted.sum()),
    )
