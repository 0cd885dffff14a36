"""The seat-length check. Source: Freeway Bureau retrofit feasibility study (2004), §2.7, §8.9."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from seismic.methods._data import Flags, Floats, Words
from seismic.screening.methods.facts import Rules, Units, read

RULES: Rules = read("checks")["seats"]
ADVISED_MULTIPLES = (1.2, 1.5)
#: Worst first.
VERDICTS = ("short", "below_advised", "unknown", "enough")


def required_cm(span_m: ArrayLike, pier_height_m: ArrayLike, skew_deg: ArrayLike) -> Floats:
    """N = (50 + 0.25·L + H)(1 + S²/8000)."""
    straight = 50 + np.multiply(0.25, span_m) + pier_height_m
    return np.round(straight * (1 + np.square(skew_deg) / 8000), 6)


def required_of(units: Units) -> tuple[Floats, Floats]:
    """N, and the least that it can be: that is with each unknown as 0.

    A single span has no pier, so its H is 0 unless a height is given.
    """
    height_m = np.where((units.spans == 1) & np.isnan(units.pier_height_m), 0, units.pier_height_m)
    terms = (units.span_m, height_m, units.skew_deg)
    return required_cm(*terms), required_cm(*map(np.nan_to_num, terms))


@dataclass(frozen=True)
class Check:
    required_cm: Floats
    reasons: dict[str, Flags]  # for which `ADVISED_MULTIPLES` of it are advised
    verdict: Words


def check(units: Units, rules: Rules = RULES) -> Check:
    required, at_least = required_of(units)
    reasons = {
        "skewed": units.skew_deg >= rules["sharp_skew_deg"],
        "curved": units.curved == 1,
        "tall_piers": units.pier_period_s >= rules["tall_pier_period_s"],
        "liquefiable": units.liquefaction_index > rules["liquefiable_above"],
    }
    seat, advised = units.seat_length_cm, np.round(ADVISED_MULTIPLES[0] * at_least, 6)
    below_advised = np.any([*reasons.values()], axis=0) & (seat < advised)
    # A seat below the advice may yet be short, until N is known.
    cases = [seat < at_least, below_advised & ~np.isnan(required), np.isnan(seat + required)]
    return Check(required, reasons, np.select(cases, VERDICTS[:-1], VERDICTS[-1]))
