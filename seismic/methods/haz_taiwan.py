"""HAZ-Taiwan bridge classes, from the Freeway Bureau's retrofit feasibility study (2004).

Every argument has shape (n,). `types` are 1 to 8, and `seismic` is true for an S class. An unknown
(NaN) number of spans takes the worst of both sides: no K3D, and the ratio of a short bridge.
"""

import numpy as np

from seismic.methods import fragility
from seismic.methods._data import Flags, Floats, Ints, Table, Words, read

PARAMETERS = read("haz_taiwan")
SINGLE_SPAN, OTHER = 1, 8
#: The continuity and the pier type of the multi-span types.
MULTI_SPAN = {
    2: ("simple", "single_column"),
    3: ("simple", "frame"),
    4: ("simple", "wall"),
    5: ("continuous", "single_column"),
    6: ("continuous", "frame"),
    7: ("continuous", "wall"),
}


def medians(
    types: Ints,
    seismic: Flags,
    ground: Words,
    skew_deg: Floats,
    spans: Floats,
    table: Table = PARAMETERS,
) -> Floats:
    """Median Sa(1.0) in g of each damage state, (n, 4)."""
    factors = table["ground_factor_s"]
    on_ground = np.select([ground == name for name in factors], list(factors.values()), np.nan)
    result = _of(table, types, seismic, "C", "S") * np.where(seismic, on_ground, 1)[:, None]
    a, b = _of(table, types, seismic, "a", "a"), _of(table, types, seismic, "b_C", "b_S")
    result[:, 1:] *= fragility.skew_and_arching(skew_deg, spans, a, b)[:, None]
    return result


def damage_ratios(types: Ints, seismic: Flags, spans: Floats, table: Table = PARAMETERS) -> Floats:
    """The cost of repairing each damage state as a share of rebuilding, (n, 4)."""

    def of_class(key: str) -> Floats:
        return np.array([table["damage_ratio"][name][key] for name in "CS"]).take(seismic, axis=0)

    complete = np.where(spans > 2, np.maximum(2 / spans, of_class("floor")), of_class("two_spans"))
    complete = np.where(types == SINGLE_SPAN, of_class("single_span"), complete)
    return np.column_stack([of_class("partial"), complete])


def damage(
    sa10_g: Floats, types: Ints, seismic: Flags, ground: Words, skew_deg: Floats, spans: Floats
) -> tuple[Floats, Floats]:
    """From shaking alone: the share of each damage state, (n, 4), and the expected loss ratio."""
    curves = medians(types, seismic, ground, skew_deg, spans)
    shares = fragility.state_shares(fragility.exceedance(sa10_g, curves, PARAMETERS["beta"]))
    return shares, (shares * damage_ratios(types, seismic, spans)).sum(axis=1)


def rebuild_rate(types: Ints, deep: Flags | Floats, table: Table = PARAMETERS) -> Floats:
    """Per m² of deck, in the table's currency and price year. `deep` may be a share."""
    rates = np.array([(row["shallow"], row["deep"]) for row in table["types"].values()], float)
    on_shallow, on_deep = rates.take(types - 1, axis=0).T
    return on_shallow + deep * (on_deep - on_shallow)


def _of(table: Table, types: Ints, seismic: Flags, for_c: str, for_s: str) -> Floats:
    values = np.array(
        [row[key] for row in table["types"].values() for key in (for_c, for_s)], float
    )
    return values.take(2 * (types - 1) + seismic, axis=0)
