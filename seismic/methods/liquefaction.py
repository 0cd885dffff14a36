"""Damage to bridges from ground failure, after the Freeway Bureau's feasibility study (2004).

Every array has shape (n,), unless said otherwise.
"""

import numpy as np

from seismic.methods import fragility
from seismic.methods._data import Flags, Floats, Ints, Table, read

PARAMETERS = read("liquefaction")
#: A susceptibility is a place in this list.
SUSCEPTIBILITIES = ("very_high", "high", "medium", "low", "very_low", "none")
VERY_HIGH, NONE = 0, 5
_CM_PER_INCH = 2.54


def susceptibility(index: Floats, zone_pga: Floats, table: Table = PARAMETERS) -> Ints:
    """From the index PL, found at M 7.5 and the zone coefficient. An unknown index gives `NONE`.

    A coefficient that is unknown, or midway between the two sets, takes the more cautious set.
    """
    nearer_the_upper = np.round(zone_pga - np.mean(table["found_at_g"]), 9) > 0
    bounds = np.take(table["least_index"], nearer_the_upper, axis=0)
    return NONE - (index[:, None] >= bounds).sum(axis=1)


def ground_failure(
    pga_g: Floats,
    susceptible: Ints,
    magnitude: float,
    water_depth_m: Floats,
    spreads: Flags,
    table: Table = PARAMETERS,
) -> tuple[Floats, Floats]:
    """The chance of liquefaction, and the ground's displacement in cm: settlement or spread.

    `pga_g` is the site's, and no susceptibility is `NONE`.
    """
    of_water = np.polyval(
        table["of_water_depth"], np.minimum(water_depth_m, table["deepest_water_m"])
    )
    per_g = np.take(table["alpha"], susceptible) * np.polyval(table["of_magnitude"], magnitude)
    load, resistance = per_g * of_water * pga_g, -np.take(table["beta"], susceptible)
    chance = np.clip((load - resistance) / table["certain_at_index"], 0, 1)
    inches = np.interp(load / resistance, table["spread_at"], table["spread_inches"])
    spread_cm = inches * max(0, np.polyval(table["spread_of_magnitude"], magnitude)) * _CM_PER_INCH
    settlement_cm = chance * np.take(table["settlement_cm"], susceptible)
    return chance, np.maximum(settlement_cm, np.where(spreads, spread_cm, 0))


def medians_cm(
    types: Ints,
    seismic: Flags,
    deep_share: Floats,
    skew_deg: Floats,
    span_to_width: Floats,
    table: Table = PARAMETERS,
) -> Floats:
    """The median ground displacement of each damage state, (n, 4), for HAZ-Taiwan types."""
    by_type = np.array([[*table["median_cm"], each] for each in table["complete_cm"]], float)
    times = np.where(seismic, table["times_for_seismic"], 1.0)
    times *= 1 + deep_share * (table["times_for_deep"] - 1)
    skewed = (types >= 2) & (types <= 4) & (skew_deg > 0)  # simple spans turn off their seats
    times[skewed] *= np.minimum(
        1, span_to_width[skewed] / (2 * np.sin(np.radians(skew_deg[skewed])))
    )
    return by_type.take(types - 1, axis=0) * times[:, None]


def exceedance(
    chance: Floats, displacement_cm: Floats, medians: Floats, table: Table = PARAMETERS
) -> Floats:
    """P(state or worse) from ground failure alone, (n, 4)."""
    return chance[:, None] * fragility.exceedance(displacement_cm, medians, table["dispersion"])
