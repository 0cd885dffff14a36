"""The loss to expect in a year: the loss at each level of shaking, summed over a hazard curve.

As in the Freeway Bureau's feasibility study (2004), Sa(1.0) on firm ground is taken as the PGA.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import ceil, log

import numpy as np
from numpy.typing import ArrayLike

from seismic.methods import loss, shaking
from seismic.methods._data import Flags, Floats, Ints, Table, Words
from seismic.methods.coefficients import PARAMETERS
from seismic.methods.loss import Losses
from seismic.methods.shaking import Shaking
from seismic.methods.stock import Stock, first_known
from seismic.methods.vulnerability import zone_of

_WIDEST_STEP = 0.18  # of ln PGA
_PEAK_OF_THE_SPECTRUM = 2.5  # Sa(0.3) over PGA


@dataclass(frozen=True)
class HazardCurve:
    """Yearly exceedance of firm-ground PGA: straight on log scales, and so beyond its ends."""

    pga_g: Sequence[float]  # rising
    exceedance: Sequence[float]  # falling
    scaled: bool = True  # to each structure's zone coefficient

    @classmethod
    def through(cls, points: Sequence[Sequence[float]], *, scaled: bool = True) -> "HazardCurve":
        return cls([point[0] for point in points], [point[1] for point in points], scaled)

    def at(self, pga_g: ArrayLike) -> Floats:
        return _on_log_scales(pga_g, self.pga_g, self.exceedance)

    def pga_of(self, return_period_years: float) -> float:
        return float(
            _on_log_scales(1 / return_period_years, self.exceedance[::-1], self.pga_g[::-1])
        )


def default_curve(table: Table = PARAMETERS["hazard"]) -> HazardCurve:
    """Q(a) ∝ a^(−1/k)."""
    return HazardCurve([0.1, 1.0], [1e-2, 1e-2 * 10 ** (-1 / table["k"])])


def assess(
    stock: Stock,
    own_curves: Sequence[tuple[Flags, HazardCurve]] = (),
    tables: Table = PARAMETERS,
) -> Losses:
    """Losses are per year. `own_curves` pairs some of the structures with their owner's curve."""
    table, zone = tables["hazard"], zone_of(stock, tables)
    # Taiwan's highest zone is a cautious guess in Taiwan alone.
    assumed = np.where(np.isnan(stock.nbi_structure_code), table["assumed_zone_pga"], np.nan)
    design_g = table["importance"] * first_known(zone, assumed)
    edges_g = _edges(tables)
    exceedance = np.empty((len(zone), len(edges_g)))
    as_given = np.zeros(len(zone), bool)
    for rows, curve in ((np.ones(len(zone), bool), default_curve(table)), *own_curves):
        scale = design_g[rows, None] / curve.pga_of(table["return_period_years"])
        exceedance[rows] = curve.at(edges_g / scale if curve.scaled else edges_g)
        as_given[rows] = not curve.scaled
    losses = loss.assess(stock, _Years(table["magnitude"], edges_g, exceedance, tables), tables)
    unused = as_given & ~(stock.liquefaction_index > 0)
    losses.assumed[unused, loss.ASSUMABLE.index("zone_pga")] = False
    return losses


@dataclass
class _Years:
    magnitude: float
    edges_g: Floats
    exceedance: Floats  # (n, edges)
    tables: Table
    recurs: bool = True

    def reaches(self, bridge: Flags) -> Flags:
        return ~np.isnan(self.exceedance[:, 0])

    def events(
        self, rows: Ints, ground: Words, *, roughly: bool = False
    ) -> Iterator[tuple[Shaking, Floats]]:
        """Gauss's rule in each step, with weights that add up to the step's rate exactly."""
        places, weights = np.polynomial.legendre.leggauss(1 if roughly else 3)
        places = (places + 1) / 2
        rates, grounds = self.exceedance[rows], np.broadcast_to(ground, rows.shape)
        on = np.select([grounds == name for name in shaking.GROUNDS], range(len(shaking.GROUNDS)))
        for step, (low_g, high_g) in enumerate(pairwise(self.edges_g)):
            first, last = rates[:, step], rates[:, step + 1]
            density = weights[:, None] * (last / first) ** places[:, None]
            for place, share in zip(places, density / density.sum(axis=0), strict=True):
                yield self._shaking(low_g * (high_g / low_g) ** place, on), share * (first - last)
        yield self._shaking(self.edges_g[-1], on), rates[:, -1]

    def _shaking(self, pga_g: float, on: Ints) -> Shaking:
        firm = Shaking(*np.array([[pga_g], [_PEAK_OF_THE_SPECTRUM * pga_g], [pga_g]]))
        each = shaking.on_site(firm, shaking.GROUNDS, self.tables["shaking"])
        return Shaking(each.pga[on], each.sa03[on], each.sa10[on])


def _edges(tables: Table) -> Floats:
    """PGAs from the lowest to the highest, with one wherever a site factor has a corner."""
    low, high = tables["hazard"]["from_g"], tables["hazard"]["to_g"]
    inner = [g for g in tables["shaking"]["site_factors"]["sa10"]["at"] if low < g < high]
    stretches = (
        np.geomspace(a, b, ceil(log(b / a) / _WIDEST_STEP), endpoint=False)
        for a, b in pairwise([low, *inner, high])
    )
    return np.concatenate([*stretches, [high]])


def _on_log_scales(x: ArrayLike, xs: Sequence[float], ys: Sequence[float]) -> Floats:
    at, along, up = np.log(x), np.log(xs), np.log(ys)
    leg = np.clip(np.searchsorted(along, at) - 1, 0, len(along) - 2)
    return np.exp(up[leg] + (np.diff(up) / np.diff(along))[leg] * (at - along[leg]))
