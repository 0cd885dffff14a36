"""Hazus highway bridge classes, for inventories from the US. Every array has shape (n,)."""

import numpy as np

from assets.methods import nbi
from seismic.methods import fragility
from seismic.methods._data import Flags, Floats, Ints, Table, read

PARAMETERS = read("hazus")
CALIFORNIA = 6  # its state code
_OTHER = 28


def structure_code(material: str, design: str) -> int:
    """100 × NBI item 43A + item 43B, from their words. An unknown word raises a ValueError."""
    return 100 * nbi.material(material.strip()) + nbi.design(design.strip())


def is_seismic(year_built: Floats, california: Flags, table: Table = PARAMETERS) -> Flags:
    since = table["seismic_from"]
    return year_built >= np.where(california, since["california"], since["elsewhere"])


def classes(
    code: Floats,
    seismic: Flags,
    california: Flags,
    spans: Floats,
    max_span_m: Floats,
    length_m: Floats,
    table: Table = PARAMETERS,
) -> Ints:
    """The HWB number, 1 to 28. An unknown (NaN) size meets no rule that asks for it."""
    rules = [(max_span_m > table["long_span_m"], 1 + seismic), (spans == 1, 3 + seismic)]
    short = length_m < table["short_bridge_m"]
    for rule in table["by_code"]:
        fits = (code >= rule["codes"][0]) & (code <= rule["codes"][1])
        usual = np.take(rule["conventional"], california)
        conventional = (
            np.where(short, np.take(rule["short"], california), usual) if "short" in rule else usual
        )
        fits &= california | (not rule.get("california_only"))
        rules.append((fits, np.where(seismic, rule["seismic"], conventional)))
    return np.select([fits for fits, _class in rules], [each for _fits, each in rules], _OTHER)


def medians(hwb: Ints, skew_deg: Floats, spans: Floats, table: Table = PARAMETERS) -> Floats:
    """Median Sa(1.0) in g of each damage state, (n, 4), before the shape factor."""
    result, (a, b) = _of(hwb, table["medians"]), _of(hwb, table["arching"]).T
    skew_deg = np.where(skew_deg == nbi.VARIABLE_SKEW, 45, skew_deg)
    result[:, 1:] *= fragility.skew_and_arching(skew_deg, spans, a, b)[:, None]
    return result


def is_shaped(hwb: Ints, table: Table = PARAMETERS) -> Flags:
    return np.isin(hwb, table["shaped"])


def shape_factor(sa03_g: Floats, sa10_g: Floats) -> Floats:
    """Multiplies the slight median of the classes that are shaped. 1 where Sa(0.3) is unknown."""
    known = (sa03_g > 0) & (sa10_g > 0)
    return np.minimum(1, np.divide(2.5 * sa10_g, sa03_g, out=np.ones(known.shape), where=known))


def damage_ratios(spans: Floats, table: Table = PARAMETERS) -> Floats:
    """The cost of repairing each damage state as a share of rebuilding, (n, 4)."""
    partial = np.tile(table["damage_ratio"], (len(spans), 1))
    return np.column_stack([partial, np.where(spans >= 3, 2 / spans, 1)])


def _of(hwb: Ints, rows: list[Table]) -> Floats:
    by_class = {each: row["value"] for row in rows for each in row["classes"]}
    return np.array([by_class[each] for each in range(1, _OTHER + 1)], float)[hwb - 1]
