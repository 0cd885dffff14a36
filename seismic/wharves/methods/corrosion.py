"""The steel that is left, from measurements or from usual rates (2004 seminar, paper 3, §3.1.4)."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from seismic.wharves.methods._data import DATA
from seismic.wharves.methods.structure import Steel, Structure

RATES: Mapping[str, float] = DATA["corrosion"]


@dataclass(frozen=True)
class Wear:
    """What is known of one place on a member: its size in some year, and how fast it shrinks."""

    member: str  # a field of `Steel`
    original_mm: float
    size_mm: float
    year: float
    rate_mm_per_year: float
    measured: bool = False  # else `year` is when it began to corrode

    def size_in(self, year: float) -> float:
        return max(self.size_mm - self.rate_mm_per_year * max(year - self.year, 0), 0)

    def size_today(self, year: float) -> float:
        """A measurement stands as it was taken, until there is another."""
        return self.size_mm if self.measured else self.size_in(year)


def usual_rate(structure: Structure, member: str, rates: Mapping[str, float] = RATES) -> float:
    """In mm a year, of both faces together. A pipe pile is closed, and loses only its outside."""
    if member == "pile":
        return max(rates["splash"], rates["tidal"], rates["submerged"])
    if member in ("tie", "wale"):
        return 2 * rates["dry_soil"]
    return rates[member] + rates["wet_soil" if member == "submerged" else "dry_soil"]


def steel_today(wear: Iterable[Wear], year: float) -> Steel:
    return _thinnest((each, each.size_today(year)) for each in wear)


def steel_projected(wear: Iterable[Wear], year: float) -> Steel:
    return _thinnest((each, each.size_in(year)) for each in wear)


def _thinnest(sizes: Iterable[tuple[Wear, float]]) -> Steel:
    shares: dict[str, float] = {}
    for each, size in sizes:
        shares[each.member] = min(shares.get(each.member, 1.0), size / each.original_mm)
    return Steel(**shares)
