"""What a retrofit costs, from the Freeway Bureau's retrofit feasibility study (2004).

Arguments and amounts have shape (n,), a bridge to a place. NaN is unknown, and stays so.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from planning.retrofits.methods._data import SHIPPED, Flags, Floats, Ints

TYPES = tuple(int(name) for name in SHIPPED["works"])
PARTS = tuple(SHIPPED["works"]["1"])
ON_WORKS, ON_DIRECT = tuple(SHIPPED["on_works"]), tuple(SHIPPED["on_direct"])
#: The lines of an estimate, in order. `works`, `direct` and `total` are sums of those before them.
LINES = (*PARTS, "works", *ON_WORKS, "direct", *ON_DIRECT, "total")


@dataclass(frozen=True)
class Rates:
    currency: str
    price_year: int
    works: Mapping[int, Mapping[str, float]]  # per m² of deck, by HAZ-Taiwan type and part
    on_works: Mapping[str, float]  # per cent
    on_direct: Mapping[str, float]
    limit: float  # per cent of a new bridge's cost
    demolition: float  # per cent on a new bridge's cost, which makes the rebuild cost


PUBLISHED = Rates(
    SHIPPED["currency"],
    SHIPPED["price_year"],
    {int(name): parts for name, parts in SHIPPED["works"].items()},
    SHIPPED["on_works"],
    SHIPPED["on_direct"],
    **SHIPPED["flag"],
)


def build_up(
    types: Ints, area_m2: Floats, rates: Rates = PUBLISHED, escalation: float = 1
) -> dict[str, Floats]:
    """Every one of `LINES`. Each is rounded to the dollar, so that an estimate adds up as printed.

    `escalation` multiplies the rates, to give another price year. A type that has no rates, or an
    area that is not above zero, has no cost.
    """
    lines: dict[str, Floats] = {}
    area_m2 = np.where(area_m2 > 0, area_m2, np.nan)
    of_type = [types == each for each in rates.works]
    for part in PARTS:
        rate = np.select(of_type, [parts[part] for parts in rates.works.values()], np.nan)
        lines[part] = whole(rate * escalation * area_m2)
    lines["works"] = _sum(lines, PARTS)
    for base, shares, result in (
        ("works", rates.on_works, "direct"),
        ("direct", rates.on_direct, "total"),
    ):
        lines |= {name: whole(lines[base] * share / 100) for name, share in shares.items()}
        lines[result] = _sum(lines, [base, *shares])
    return lines


def share_of_new(direct: Floats, rebuild_cost: Floats, rates: Rates = PUBLISHED) -> Floats:
    """The direct cost as a share of a new bridge's. Both must be in the same prices."""
    new = np.where(rebuild_cost > 0, rebuild_cost, np.nan) / (1 + rates.demolition / 100)
    return direct / new


def over_limit(share: Floats | float, rates: Rates = PUBLISHED) -> Flags:
    """Whether rebuilding should be weighed against the retrofit. Exactly the limit is not over."""
    return np.round(share * 100, 9) > rates.limit


def whole(amounts: Floats) -> Floats:
    """A half rounds up, as in a spreadsheet, even where floats leave it a hair short."""
    return np.floor(np.round(amounts, 4) + 0.5)


def _sum(lines: Mapping[str, Floats], names: Iterable[str]) -> Floats:
    return np.sum([lines[name] for name in names], axis=0)
