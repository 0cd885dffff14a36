"""HAZ-Taiwan bridge classes, from the Freeway Bureau's retrofit feasibility study (2004).

Every argument has shape (n,). `types` are 1 to 8, and `seismic` is true for an S class. An unknown
(NaN) number of spans takes the worst of both sides: no K3D, and the ratio of a short bridge.
"""

import numpy as np

from seismic.methods import fragility
from seismic.methods._data import Flags, Floats, Ints, Words, read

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


def medians(types: Ints, seismic: Flags, ground: Words, skew_deg: Floats, spans: Floats) -> Floats:
    """Median Sa(1.0) in g of each damage state, (n, 4)."""
    factors = PARAMETERS["ground_factor_s"]
    on_ground = np.select([ground == name for name in factors], list(factors.values()), np.nan)
    result = np.where(seismic[:, None], _of(types, "S") * on_ground[:, None], _of(types, "C"))

    b = np.where(seismic, _of(types, "b_S"), _of(types, "b_C"))
    arching = np.divide(_of(types, "a"), spans - b, out=np.zeros(len(types)), where=spans > 1)
    result[:, 1:] *= (np.sqrt(np.cos(np.radians(skew_deg))) * (1 + arching))[:, None]
    return result


def damage_ratios(types: Ints, seismic: Flags, spans: Floats) -> Floats:
    """The cost of repairing each damage state as a share of rebuilding, (n, 4)."""
    ratios = np.empty((len(types), 4))
    for name, chosen in (("C", ~seismic), ("S", seismic)):
        table, count = PARAMETERS["damage_ratio"][name], spans[chosen]
        complete = np.where(count > 2, np.maximum(2 / count, table["floor"]), table["two_spans"])
        ratios[chosen, :3] = table["partial"]
        ratios[chosen, 3] = np.where(types[chosen] == SINGLE_SPAN, table["single_span"], complete)
    return ratios


def damage(
    sa10_g: Floats, types: Ints, seismic: Flags, ground: Words, skew_deg: Floats, spans: Floats
) -> tuple[Floats, Floats]:
    """The share of each damage state, (n, 4), and the expected loss as a share of rebuilding."""
    curves = medians(types, seismic, ground, skew_deg, spans)
    shares = fragility.state_shares(fragility.exceedance(sa10_g, curves, PARAMETERS["beta"]))
    return shares, (shares * damage_ratios(types, seismic, spans)).sum(axis=1)


def rebuild_rate(types: Ints, deep: Flags) -> Floats:
    """Per m² of deck, in the currency and the price year of `PARAMETERS`."""
    return np.where(deep, _of(types, "deep"), _of(types, "shallow"))


def _of(types: Ints, key: str) -> Floats:
    return np.array([row[key] for row in PARAMETERS["types"].values()], float)[types - 1]
