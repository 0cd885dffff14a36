"""The three sheets of the MOTC preliminary assessment (1996). See data/motc.toml for the source.

An item scores its points times its factor. An unknown factor is from 0 to 1, and narrower where
the facts that are known leave only some of its steps.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from seismic.methods._data import Flags, Floats, Words
from seismic.screening.methods import seats
from seismic.screening.methods.facts import Range, Rules, Units, looked_up, read

DATA = read("motc")
#: For each sheet, the item of each of its lines.
SHEETS: Mapping[str, Mapping[str, str]] = {
    sheet: {line: item for line, (item, _points) in lines.items()}
    for sheet, lines in DATA["sheets"].items()
}
#: Points by line (`B101`), factors by item and step (`ground_soft`), and the scales.
RULES: Rules = {
    **{line: points for lines in DATA["sheets"].values() for line, (_, points) in lines.items()},
    **{f"{item}_{step}": f for item, steps in DATA["steps"].items() for step, f in steps.items()},
    **DATA["scales"],
}
#: These score nothing on a single span.
OF_PIERS = ("pier_aspect", "hoops", "pier_heights", "cutoff_hoops", "pier_height", "redundancy")
#: Stands in for a smaller allowance, so that the scour factor stays finite.
LEAST_ALLOWANCE_M = 0.1

# The last month of each step of the design date, counted from January of the year 0.
_BEFORE_1960, _TO_1987, _TO_1995 = 1960 * 12 + 9, 1987 * 12, 1995 * 12
_DUCTILE_ERAS = ("1995", "2000", "2001")


@dataclass(frozen=True)
class Scores:
    factors: dict[str, Range]  # by item
    sheets: dict[str, Range]


def score(units: Units, rules: Rules = RULES) -> Scores:
    found = factors(units, rules)

    def total(lines: Mapping[str, str], end: int) -> Floats:
        # Rounded, or a sum of exactly 60 could come out above the cut-off.
        return np.round(sum(rules[line] * found[item][end] for line, item in lines.items()), 6)

    return Scores(found, {name: Range(total(s, 0), total(s, 1)) for name, s in SHEETS.items()})


def level(points: ArrayLike) -> Words:
    cutoffs = DATA["cutoffs"]
    return np.select([np.greater(points, each) for each in cutoffs.values()], [*cutoffs], "routine")


def factors(units: Units, rules: Rules = RULES) -> dict[str, Range]:
    def steps(item: str) -> dict[str, float]:
        return {step: rules[f"{item}_{step}"] for step in DATA["steps"][item]}

    single, index = units.spans == 1, units.liquefaction_index
    liquefaction = [index > 15, index > 5, index > 0, index <= 0]
    unevenness = units.pier_height_m / units.shortest_pier_m - 1
    plain = {
        "ground": looked_up(units.ground, steps("ground")),
        "liquefaction": np.select(liquefaction, [*steps("liquefaction").values(), 0.0], np.nan),
        "soil_variation": looked_up(units.soil_variation, steps("soil_variation")),
        "hinge": np.where(single & np.isnan(units.hinge), 0, units.hinge),
        "gradient": np.abs(units.gradient_pct) / 6,
        "skew": units.skew_deg / 45,
        "foundation": units.shallow_share,
        "pier_aspect": (4 - units.pier_aspect_ratio) / 2,
        "hoops": _hoops(units),
        # Two spans have one pier, which is both the tallest and the shortest.
        "pier_heights": np.where(
            (units.spans == 2) & np.isnan(unevenness),
            0,
            unevenness / (rules["full_pier_height_ratio"] - 1),
        ),
        "cutoff_hoops": 4 / 3 * (1 - units.cutoff_hoop_ratio),
        "pier_height": units.pier_height_m / rules["full_pier_height_m"],
        **{f"anomaly_{sheet}": getattr(units, f"anomaly_{sheet}") for sheet in SHEETS},
    }
    found = {item: Range.of(np.clip(factor, 0, 1)) for item, factor in plain.items()} | {
        "design_date": _design_date(units, steps("design_date")),
        "scour": _scour(units),
        "seat_length": _seat_length(units),
        "restrainers": _restrainers(units, steps("restrainers")),
        "zone": _zone(units),
        "cracks": _cracks(units, steps("cracks")),
        "redundancy": _redundancy(units, steps("redundancy")),
    }
    nothing = Range.of(np.zeros(len(single)))
    return found | {item: found[item].unless(single, nothing) for item in OF_PIERS}


def to_1995_code(units: Units) -> Floats:
    """1 for a design to the 1995 code or a later one, 0 for an earlier, NaN if it may be either."""
    earliest, latest = _design_months(units)
    stated = units.code_era != ""
    cases = [np.isin(units.code_era, _DUCTILE_ERAS), stated, earliest > _TO_1995]
    return np.select([*cases, latest <= _TO_1995], [1.0, 0.0, 1.0, 0.0], np.nan)


def zone_coefficient(units: Units) -> Floats:
    """Z as given, else that of a zone in force. The zones of 1995 have been redrawn since."""
    of_zone = looked_up(units.seismic_zone, DATA["zones"]["2000"])
    return np.where(np.isnan(units.zone_pga), of_zone, units.zone_pga)


def allowable_scour_m(units: Units) -> Floats:
    """As designed, else the pile cap and a fifth of the piles, or a fifth of the caisson."""
    cap_m = np.select(
        [units.foundation_type == "pile", units.foundation_type == "caisson"],
        [units.pile_cap_m, 0],
        np.nan,
    )
    by_rule = cap_m + units.foundation_length_m / 5
    return np.where(np.isnan(units.allowable_scour_m), by_rule, units.allowable_scour_m)


def _among(steps: Mapping[str, float], *possible: Flags) -> Range:
    """The range of the steps that are possible. With all of them or none, it is unknown."""
    can_be, values = np.array(possible), np.array([*steps.values()], float)[:, None]
    low = np.where(can_be, values, np.inf).min(axis=0)
    high = np.where(can_be, values, -np.inf).max(axis=0)
    unknown = can_be.all(axis=0) | ~can_be.any(axis=0)
    return Range(np.where(unknown, 0.0, low), np.where(unknown, 1.0, high))


def _design_months(units: Units) -> tuple[Floats, Floats]:
    """The earliest and the latest month of the design: by its date, its era, or the year built."""
    january, month = units.design_year * 12, units.design_month - 1
    known = [
        ~np.isnan(january + month),
        ~np.isnan(january),
        np.isin(units.code_era, _DUCTILE_ERAS),
        units.code_era == "1987",
    ]
    earliest = np.select(known, [january + month, january, _TO_1995 + 1, _TO_1987 + 1], -np.inf)
    by_then = np.fmin(
        np.where(units.code_era == "before_1987", _TO_1987, np.inf), units.year_built * 12 + 11
    )
    return earliest, np.select(known, [january + month, january + 11, np.inf, _TO_1995], by_then)


def _design_date(units: Units, steps: Mapping[str, float]) -> Range:
    earliest, latest = _design_months(units)
    ends = (-np.inf, _BEFORE_1960, _TO_1987, _TO_1995, np.inf)
    return _among(steps, *((latest > ends[n]) & (earliest <= ends[n + 1]) for n in range(4)))


def _scour(units: Units) -> Range:
    """Not capped. Where it is unknown, 1 stands for scour down to the allowable depth."""
    exposed, allowed = units.exposed_scour_m, allowable_scour_m(units)
    ratio = np.maximum(exposed / np.maximum(allowed, LEAST_ALLOWANCE_M), exposed > allowed)
    low, high = Range.of(np.where(exposed == 0, 0, ratio))
    return Range(low, np.maximum(high, units.scour_may_be_worse == 1))


def _seat_length(units: Units) -> Range:
    exact, at_least = (
        Range.of(np.clip((required - units.seat_length_cm) / (required / 2), 0, 1))
        for required in seats.required_of(units)
    )
    return Range(at_least.low, exact.high)


def _restrainers(units: Units, steps: Mapping[str, float]) -> Range:
    state = units.restrainers
    fitted = state == "fitted"
    return _among(steps, state == "none", fitted | (state == "faulty"), fitted | (state == "sound"))


def _zone(units: Units) -> Range:
    def factor(z: Floats) -> Range:
        return Range.of(np.clip(np.round((z - 0.18) / 0.15, 9), 0, 1))

    z = zone_coefficient(units)
    in_1995 = looked_up(units.seismic_zone, DATA["zones"]["1995"])
    return Range(factor(np.where(np.isnan(z), in_1995, z)).low, factor(z).high)


def _hoops(units: Units) -> Floats:
    """Unless stated, they are of the code of their day. A retrofit may have made them good."""
    by_era = 1 - to_1995_code(units)
    by_era = np.where((units.retrofitted == 1) & (by_era == 1), np.nan, by_era)
    stated = looked_up(units.hoop_detail, {"non_ductile": 1, "ductile": 0})
    return np.where(np.isnan(stated), by_era, stated)


def _cracks(units: Units, steps: Mapping[str, float]) -> Range:
    degrees = [units.crack_degree == degree for degree in (4, 3, 2, 1)]
    low, high = Range.of(np.select(degrees, [*steps.values(), 0.0], np.nan))
    return Range(low, np.maximum(high, units.cracks_may_be_worse == 1))


def _redundancy(units: Units, steps: Mapping[str, float]) -> Range:
    """Unless stated: across the bridge by the type of pier, and along it by the bearings."""
    single_across = Range.of(looked_up(units.pier_type, {"single_column": 1, "frame": 0}))
    framed = units.bearing_type == "monolithic"
    on_bearings = (units.continuity == "simple") | ~np.isin(units.bearing_type, ("", "other"))
    single_along = Range.of(np.select([framed, on_bearings], [0.0, 1.0], np.nan))
    least, most = np.add(single_across, single_along)
    inferred = _among(steps, *((least <= ways) & (ways <= most) for ways in (2, 1, 0)))
    return inferred.unless(units.redundancy != "", Range.of(looked_up(units.redundancy, steps)))
