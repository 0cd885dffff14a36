"""Shaking, damage and loss of a stock of structures in one earthquake."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from seismic.methods import loss, shaking
from seismic.methods._data import Flags, Floats, Ints, Table, Words, take
from seismic.methods.coefficients import PARAMETERS
from seismic.methods.loss import ASSUMABLE, VERSION, Losses
from seismic.methods.shaking import Shaking
from seismic.methods.stock import Stock

__all__ = ["ASSUMABLE", "VERSION", "Outcome", "Stock", "assess", "assess_mapped"]


@dataclass(frozen=True)
class Outcome(Losses, Shaking):
    """The losses, and the shaking at each site."""


def assess(
    stock: Stock, magnitude: float, distance_km: Floats, tables: Table = PARAMETERS
) -> Outcome:
    """`distance_km` is R = √(map distance² + depth²), and NaN where there is no position."""
    firm = shaking.on_firm_ground(magnitude, distance_km, tables["shaking"])
    return _outcome(stock, _Earthquake(magnitude, firm, tables["shaking"]), tables)


def assess_mapped(
    stock: Stock, magnitude: float, mapped: Shaking, tables: Table = PARAMETERS
) -> Outcome:
    """For shaking that includes the site's effect, as a ShakeMap's does. NaN is off the map."""
    return _outcome(stock, _Earthquake(magnitude, mapped, None), tables)


@dataclass
class _Earthquake:
    magnitude: float
    motion: Shaking
    site_factors: Table | None
    recurs: bool = False

    def reaches(self, bridge: Flags) -> Flags:
        return ~np.isnan(self.motion.pga) & ~(bridge & np.isnan(self.motion.sa10))

    def at(self, rows: Ints | slice, ground: Words) -> Shaking:
        there = take(self.motion, rows)
        return shaking.on_site(there, ground, self.site_factors) if self.site_factors else there

    def events(
        self, rows: Ints, ground: Words, *, roughly: bool = False
    ) -> Iterator[tuple[Shaking, float]]:
        yield self.at(rows, ground), 1.0


def _outcome(stock: Stock, earthquake: _Earthquake, tables: Table) -> Outcome:
    losses = loss.assess(stock, earthquake, tables)
    return Outcome(**vars(earthquake.at(slice(None), losses.ground_used)), **vars(losses))
