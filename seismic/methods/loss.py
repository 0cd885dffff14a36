"""Damage and loss of a stock of structures, in one earthquake or in a year of them.

An unknown fact takes its cautious value, and is flagged as assumed. For ground, continuity and pier
type no one value is always the cautious one, so each possible value is tried and the worst kept.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product
from typing import Protocol

import numpy as np

from seismic.methods import fragility, haz_taiwan, hazus, liquefaction, vulnerability
from seismic.methods._data import Flags, Floats, Ints, Table, Words, take
from seismic.methods.coefficients import PARAMETERS
from seismic.methods.haz_taiwan import OTHER
from seismic.methods.shaking import Shaking
from seismic.methods.stock import Stock, first_known
from seismic.methods.vulnerability import Curves, Facts

#: Raised whenever the same inputs and parameters would give another result.
VERSION = 2
ASSUMABLE = (
    *("ground", "spans", "continuity", "pier_type"),
    *("skew_deg", "design_year", "retrofitted", "foundation"),
    *("zone_pga", "groundwater_m", "near_slope", "year_built", "nbi_state_code"),
)


class Hazard(Protocol):
    """The shaking to which a stock is exposed."""

    magnitude: float
    recurs: bool  # its weights are yearly rates, and not the certainty of one earthquake

    def reaches(self, bridge: Flags) -> Flags:
        """Whose shaking is known: Sa(1.0) for a bridge, and PGA for anything else."""

    def events(
        self, rows: Ints, ground: Words, *, roughly: bool = False
    ) -> Iterator[tuple[Shaking, Floats | float]]:
        """Each level of shaking at these structures, on this ground, with its weight."""


@dataclass(frozen=True)
class Losses:
    """Each of shape (n,), unless said. What could not be computed is NaN, never 0."""

    assessed: Flags
    ground_used: Words
    haz_type: Ints  # 0 where it is no bridge
    bridge_class: Words
    outside_method: Flags
    susceptibility: Ints  # see `liquefaction.SUSCEPTIBILITIES`; -1 is unknown or not asked
    shares: Floats  # (n, 4): the chance, or the yearly rate, of each damage state
    loss_ratio: Floats
    loss_ratio_retrofitted: Floats
    rebuild_cost: Floats
    loss: Floats
    loss_retrofitted: Floats
    loss_sd: Floats  # its standard deviation, were the shaking certain
    loss_retrofitted_sd: Floats
    loss_shaking: Floats  # without liquefaction
    loss_worst_ground: Floats  # if all ground that may liquefy, or spread, does
    restore_days: Floats  # for Hazus classes
    assumed: Flags  # (n, len(ASSUMABLE))


def assess(stock: Stock, hazard: Hazard, tables: Table = PARAMETERS) -> Losses:
    facts = vulnerability.facts_of(stock, tables)
    has_own = ~np.isnan(facts.own_medians[:, 0])
    assessed = hazard.reaches(facts.bridge) & (facts.bridge | has_own)
    # The dearer foundation for the cost, though `facts` has the weaker for ground failure.
    deep = first_known(1 - stock.shallow_share, (stock.foundation != "shallow") * 1.0)
    by_table = np.isnan(stock.replacement_cost) & facts.bridge & (facts.hwb == 0)
    exposed = _Exposed(facts, hazard, tables)
    types, ground = _worst_case(stock, exposed, assessed, np.where(by_table, deep, np.nan))

    rate = haz_taiwan.rebuild_rate(types, deep, tables["haz_taiwan"])
    cost = np.where(by_table, rate * stock.area_m2, stock.replacement_cost)
    cost[~assessed] = np.nan
    everything = np.arange(len(types))
    before = vulnerability.curves_of(facts, types, ground, tables)
    after = vulnerability.curves_of(facts, types, ground, tables, retrofit=True)
    shaken, shares, at_worst = exposed.shares(
        everything, ground, before, _worst_ground(stock, facts)
    )
    shares_after = exposed.shares(everything, ground, after)[1]
    for each in (shares, shares_after):
        each[~assessed] = np.nan
    ratio, sd = _moments(shares, before.ratios, recurs=hazard.recurs)
    ratio_after, sd_after = _moments(shares_after, after.ratios, recurs=hazard.recurs)
    # A bridge's own curves may be better than its seismic class's: a retrofit then gains nothing.
    gains = ratio_after < ratio
    ratio_after, sd_after = np.where(gains, ratio_after, ratio), np.where(gains, sd_after, sd)

    unknown_index = np.isnan(stock.liquefaction_index) | ~facts.bridge
    taiwanese = assessed & facts.bridge & (facts.hwb == 0)
    assumed = _assumed(stock, facts, types, hazard, tables, priced=by_table & ~np.isnan(cost))
    assumed[~assessed, 1:] = False  # the ground still bears on the shaking that it is given
    return Losses(
        assessed=assessed,
        ground_used=ground,
        haz_type=np.where(facts.bridge, types, 0),
        bridge_class=np.where(assessed, _class_names(facts, types), ""),
        outside_method=taiwanese & ~has_own & vulnerability.outside_the_method(stock, tables),
        susceptibility=np.where(unknown_index, -1, facts.susceptibility),
        shares=shares,
        loss_ratio=ratio,
        loss_ratio_retrofitted=ratio_after,
        rebuild_cost=cost,
        loss=cost * ratio,
        loss_retrofitted=cost * ratio_after,
        loss_sd=cost * sd,
        loss_retrofitted_sd=cost * sd_after,
        loss_shaking=cost * _mean(shaken, before.ratios),
        loss_worst_ground=cost * _mean(at_worst, before.ratios),
        restore_days=np.where(facts.hwb > 0, shares @ tables["hazus"]["days_to_restore"], np.nan),
        assumed=assumed,
    )


@dataclass(frozen=True)
class _Exposed:
    facts: Facts
    hazard: Hazard
    tables: Table

    def shares(
        self,
        rows: Ints,
        ground: Words,
        curves: Curves,
        *other_ground: Facts,
        roughly: bool = False,
    ) -> list[Floats]:
        """Of each state: from shaking alone, with ground failure, and on each other ground."""
        bridge = self.facts.bridge[rows]
        soils = [_Soil.under(each, rows, curves) for each in (self.facts, *other_ground)]
        sums = [np.zeros((len(rows), 4)) for _each in range(1 + len(soils))]
        for shaking, weight in self.hazard.events(rows, ground, roughly=roughly):
            medians = curves.medians_g
            if curves.shaped.any():
                medians = medians.copy()
                factor = hazus.shape_factor(shaking.sa03, shaking.sa10)
                medians[curves.shaped, 0] *= factor[curves.shaped]
            demand = np.where(bridge, shaking.sa10, shaking.pga)
            shaken = fragility.exceedance(demand, medians, curves.beta)
            failed = (soil.added_to(shaken, shaking.pga, self) for soil in soils)
            for total, exceedance in zip(sums, (shaken, *failed), strict=True):
                total += exceedance * np.reshape(weight, (-1, 1))
        return [fragility.state_shares(total) for total in sums]


@dataclass(frozen=True)
class _Soil:
    """The structures whose ground can liquefy."""

    places: Ints  # among the rows at hand
    susceptibility: Ints
    water_depth_m: Floats
    spreads: Flags
    medians_cm: Floats

    @classmethod
    def under(cls, facts: Facts, rows: Ints, curves: Curves) -> "_Soil":
        places = np.flatnonzero(facts.susceptibility[rows] != liquefaction.NONE)
        soil = (facts.susceptibility, facts.water_depth_m, facts.spreads)
        own: list = [each[rows[places]] for each in soil]
        return cls(places, own[0], own[1], own[2], curves.ground_medians_cm[places])

    def added_to(self, shaken: Floats, pga_g: Floats, exposed: _Exposed) -> Floats:
        table, magnitude = exposed.tables["liquefaction"], exposed.hazard.magnitude
        chance, moved_cm = liquefaction.ground_failure(
            pga_g[self.places],
            self.susceptibility,
            magnitude,
            self.water_depth_m,
            self.spreads,
            table,
        )
        fails = np.flatnonzero(chance != 0)
        if not len(fails):
            return shaken
        own = liquefaction.exceedance(chance[fails], moved_cm[fails], self.medians_cm[fails], table)
        both = shaken.copy(order="K")
        both[self.places[fails]] = fragility.either(shaken[self.places[fails]], own)
        return both


def _worst_case(
    stock: Stock, exposed: _Exposed, assessed: Flags, deep: Floats
) -> tuple[Ints, Words]:
    """Each one's type and ground. `deep` is NaN where the type does not bear on the cost."""
    facts, tables = exposed.facts, exposed.tables
    grounds = vulnerability.possible_grounds(stock, tables)
    kinds = vulnerability.possible_types(stock, facts, tables)
    ground, types = np.full(len(assessed), "", "U6"), np.full(len(assessed), OTHER)
    for name, possible in grounds.items():  # what is not assessed gets the strongest shaking
        ground[possible] = name
    for number, possible in kinds.items():
        types[possible] = number

    cases = np.sum([*grounds.values()], axis=0) * np.sum([*kinds.values()], axis=0)
    in_doubt, worst = assessed & (cases > 1), np.full(len(assessed), -1.0)
    for (name, on_it), (number, of_it) in product(grounds.items(), kinds.items()):
        rows = np.flatnonzero(in_doubt & on_it & of_it)
        if not len(rows):
            continue
        tried, on = np.full(len(rows), number), np.array([name])
        curves = vulnerability.curves_of(take(facts, rows), tried, on, tables)
        loss = _mean(exposed.shares(rows, on, curves, roughly=True)[1], curves.ratios)
        loss *= first_known(haz_taiwan.rebuild_rate(tried, deep[rows], tables["haz_taiwan"]), 1)
        worse = loss > worst[rows]
        worst[rows[worse]], types[rows[worse]], ground[rows[worse]] = loss[worse], number, name
    return types, ground


def _worst_ground(stock: Stock, facts: Facts) -> Facts:
    unknown = np.isnan(stock.liquefaction_index) & facts.bridge
    return replace(
        facts,
        susceptibility=np.where(unknown, liquefaction.VERY_HIGH, facts.susceptibility),
        spreads=facts.spreads | _may_spread(stock),
    )


def _may_spread(stock: Stock) -> Flags:
    return np.isnan(stock.near_slope) & (stock.use == "")


def _mean(shares: Floats, ratios: Floats) -> Floats:
    return np.einsum("ns,ns->n", shares, ratios)


def _moments(shares: Floats, ratios: Floats, *, recurs: bool) -> tuple[Floats, Floats]:
    """The loss ratio's mean and standard deviation. Earthquakes that recur are Poisson events."""
    mean = _mean(shares, ratios)
    variance = _mean(shares, ratios**2) - (0 if recurs else mean**2)
    return mean, np.sqrt(np.maximum(variance, 0))


def _class_names(facts: Facts, types: Ints) -> Words:
    taiwanese = np.array([f"{number}{design}" for number in range(1, OTHER + 1) for design in "CS"])
    american = np.array([f"HWB{number}" for number in range(facts.hwb.max(initial=0) + 1)])
    of_bridges = np.where(
        facts.hwb > 0, american[facts.hwb], taiwanese[2 * (types - 1) + facts.seismic]
    )
    return np.where(facts.bridge, of_bridges, "harbour")


def _assumed(
    stock: Stock, facts: Facts, types: Ints, hazard: Hazard, tables: Table, *, priced: Flags
) -> Flags:
    """The unknown facts that could have changed the result."""
    american = facts.hwb > 0
    taiwanese = facts.bridge & ~american
    has_piers = taiwanese & (types != OTHER) & (stock.spans != 1)
    # Built before the code, it was designed before it too.
    maybe_newer = ~(stock.year_built < tables["haz_taiwan"]["seismic_code_year"])
    maybe_newer &= (stock.code_era == "") & np.isnan(stock.own_seismic)
    liquefies = facts.susceptibility != liquefaction.NONE
    unknown_foundation = (stock.foundation == "") & np.isnan(stock.shallow_share)
    unknown = {
        "ground": (stock.ground == "") & (hazard.recurs | ~np.isnan(stock.lon)),
        "spans": np.isnan(stock.spans) & facts.bridge,
        "continuity": (stock.continuity == "") & has_piers,
        "pier_type": (stock.pier_type == "") & has_piers,
        "skew_deg": np.isnan(stock.skew_deg) & facts.bridge,
        "design_year": np.isnan(stock.design_year) & maybe_newer & taiwanese & ~facts.seismic,
        "retrofitted": np.isnan(stock.retrofitted) & facts.bridge & ~facts.seismic,
        "foundation": unknown_foundation & (priced | liquefies),
        "zone_pga": np.isnan(vulnerability.zone_of(stock, tables)) & (liquefies | hazard.recurs),
        "groundwater_m": np.isnan(stock.groundwater_m) & liquefies,
        "near_slope": _may_spread(stock) & liquefies & ~facts.spreads,
        "year_built": np.isnan(stock.year_built) & american,
        "nbi_state_code": np.isnan(stock.nbi_state_code) & american,
    }
    return np.column_stack([unknown[name] for name in ASSUMABLE])
