"""Shaking, damage and loss of a stock of structures in one earthquake.

An unknown fact takes its cautious value, and is flagged as assumed. For ground, continuity and pier
type no one value is always the cautious one, so each possible value is tried and the worst kept.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np

from seismic.methods import haz_taiwan, shaking
from seismic.methods._data import Flags, Floats, Ints, Words
from seismic.methods.haz_taiwan import MULTI_SPAN, OTHER, PARAMETERS, SINGLE_SPAN

#: Raised whenever the same inputs and parameters would give another result.
VERSION = 1
ASSUMABLE = (
    *("ground", "spans", "continuity", "pier_type"),
    *("skew_deg", "design_year", "retrofitted", "foundation"),
)
_OUTSIDE_THE_METHOD = ("arch", "truss", "cable_stayed", "suspension")


@dataclass(frozen=True)
class Stock:
    """The register's facts, each of shape (n,). Unknown is NaN, or an empty string."""

    kind: Words
    structure_type: Words
    lon: Floats
    lat: Floats
    length_m: Floats
    width_m: Floats
    spans: Floats
    max_span_m: Floats
    skew_deg: Floats
    continuity: Words
    pier_type: Words
    design_year: Floats
    year_built: Floats
    retrofitted: Floats  # 1, 0 or NaN
    foundation: Words
    ground: Words
    replacement_cost: Floats
    deck_area_m2: Floats | float = np.nan  # where it is unknown, length × width


@dataclass(frozen=True)
class Outcome:
    """Each of shape (n,), or (n, 4) for `shares`. What could not be computed is NaN, never 0."""

    assessed: Flags
    ground_used: Words
    pga: Floats
    sa03: Floats
    sa10: Floats
    bridge_class: Words
    outside_method: Flags
    shares: Floats
    loss_ratio: Floats
    rebuild_cost: Floats
    loss: Floats
    loss_retrofitted: Floats
    assumed: Flags  # (n, len(ASSUMABLE))


def assess(stock: Stock, magnitude: float, distance_km: Floats) -> Outcome:
    """`distance_km` is R = √(map distance² + depth²), and NaN where there is no position."""
    firm = shaking.on_firm_ground(magnitude, distance_km)
    assessed = (stock.kind == "bridge") & ~np.isnan(distance_km)
    seismic = (stock.design_year >= PARAMETERS["seismic_code_year"]) | (stock.retrofitted == 1)
    skew_deg = np.nan_to_num(stock.skew_deg, nan=PARAMETERS["assumed"]["skew_deg"])
    deep = stock.foundation != "shallow"
    table_cost = np.isnan(stock.replacement_cost)
    outside = _outside_the_method(stock)

    grounds = _possible_grounds(stock)
    ground = np.full(len(assessed), "", "U6")
    for name, possible in grounds.items():  # what is not assessed gets the strongest shaking
        ground[possible] = name
    types = np.full(len(assessed), OTHER)
    worst = np.full(len(assessed), -1.0)
    sa10_on = {name: shaking.on_site(firm, name).sa10 for name in grounds}
    for (name, on_it), (number, of_it) in product(
        grounds.items(), _possible_types(stock, outside).items()
    ):
        rows = np.flatnonzero(assessed & on_it & of_it)
        tried = np.full(len(rows), number)
        facts = (seismic[rows], np.full(len(rows), name), skew_deg[rows], stock.spans[rows])
        loss = haz_taiwan.damage(sa10_on[name][rows], tried, *facts)[1]
        loss *= np.where(table_cost[rows], haz_taiwan.rebuild_rate(tried, deep[rows]), 1)
        worse = loss > worst[rows]
        worst[rows[worse]], types[rows[worse]], ground[rows[worse]] = loss[worse], number, name

    site = shaking.on_site(firm, ground)
    demand = np.where(assessed, site.sa10, np.nan)
    shares, ratio = haz_taiwan.damage(demand, types, seismic, ground, skew_deg, stock.spans)
    all_seismic = np.ones_like(seismic)
    after = haz_taiwan.damage(demand, types, all_seismic, ground, skew_deg, stock.spans)[1]
    area_m2 = np.where(
        np.isnan(stock.deck_area_m2), stock.length_m * stock.width_m, stock.deck_area_m2
    )
    by_table = haz_taiwan.rebuild_rate(types, deep) * area_m2
    cost = np.where(assessed, np.where(table_cost, by_table, stock.replacement_cost), np.nan)
    classes = np.char.add(types.astype("U1"), np.where(seismic, "S", "C"))
    return Outcome(
        assessed=assessed,
        ground_used=ground,
        pga=site.pga,
        sa03=site.sa03,
        sa10=site.sa10,
        bridge_class=np.where(assessed, classes, ""),
        outside_method=assessed & outside,
        shares=shares,
        loss_ratio=ratio,
        rebuild_cost=cost,
        loss=cost * ratio,
        loss_retrofitted=cost * after,
        assumed=_assumed(stock, assessed, types, seismic, priced=~np.isnan(cost) & table_cost),
    )


def _outside_the_method(stock: Stock) -> Flags:
    mean_span_m = stock.length_m / stock.spans
    longest_m = np.where(np.isnan(stock.max_span_m), mean_span_m, stock.max_span_m)
    too_long = longest_m > PARAMETERS["longest_span_m"]
    return too_long | np.isin(stock.structure_type, _OUTSIDE_THE_METHOD)


def _possible_grounds(stock: Stock) -> dict[str, Flags]:
    west, south, east, north = PARAMETERS["assumed"]["basin_box"]
    near_taipei = (stock.lon >= west) & (stock.lon <= east)
    near_taipei &= (stock.lat >= south) & (stock.lat <= north)
    unknown = stock.ground == ""
    return {
        name: (stock.ground == name) | (unknown & near_taipei if name == "basin" else unknown)
        for name in shaking.GROUNDS
    }


def _possible_types(stock: Stock, outside: Flags) -> dict[int, Flags]:
    other = outside | (stock.structure_type == "other")
    one_span = stock.spans == 1
    may_be_one_span = one_span | (np.isnan(stock.spans) & (stock.continuity != "continuous"))
    return {
        SINGLE_SPAN: may_be_one_span & ~other,
        **{
            number: ~(other | one_span)
            & np.isin(stock.continuity, (continuity, ""))
            & np.isin(stock.pier_type, (pier_type, ""))
            for number, (continuity, pier_type) in MULTI_SPAN.items()
        },
        OTHER: other,
    }


def _assumed(stock: Stock, assessed: Flags, types: Ints, seismic: Flags, priced: Flags) -> Flags:
    """The unknown facts that could have changed the result."""
    has_piers = (types != OTHER) & (stock.spans != 1)
    # Built before the code, it was designed before it too.
    maybe_newer = ~(stock.year_built < PARAMETERS["seismic_code_year"])
    unknown = {
        "spans": np.isnan(stock.spans),
        "continuity": (stock.continuity == "") & has_piers,
        "pier_type": (stock.pier_type == "") & has_piers,
        "skew_deg": np.isnan(stock.skew_deg),
        "design_year": np.isnan(stock.design_year) & maybe_newer & ~seismic,
        "retrofitted": np.isnan(stock.retrofitted) & ~seismic,
        "foundation": (stock.foundation == "") & priced,
    }
    flags = {name: flag & assessed for name, flag in unknown.items()}
    flags["ground"] = (stock.ground == "") & ~np.isnan(stock.lon)
    return np.column_stack([flags[name] for name in ASSUMABLE])
