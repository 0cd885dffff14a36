"""The sums of a loss run, and the bands in which its chances are coloured."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from math import hypot
from typing import Any

from core.figures import percent

#: The chance of extensive damage or worse at which each of the five colours begins.
BANDS = (0, 0.01, 0.10, 0.25, 0.50)
#: The PGAs from which a map is shaded.
SHADED_FROM_G = (0.08, 0.16, 0.25, 0.40, 0.60)


def chance(p_severe: float | None) -> str:
    """To a tenth of a per cent, but never rounded up to where the next colour begins."""
    if p_severe is not None:
        p_severe = min([p_severe, *(start - 0.001 for start in BANDS if p_severe < start)])
    return percent(p_severe, 1)


@dataclass(frozen=True)
class Total:
    """Amounts of different currencies or price years are never added together.

    A run of method version 1 has None for the figures that follow `loss_shaking`.
    """

    currency: str
    price_year: int
    assets: int
    rebuild_cost: float
    loss: float
    loss_retrofitted: float
    loss_shaking: float
    loss_worst_ground: float
    # Standard deviations, if structures fail independently, and if they all fare alike.
    sd_independent: float
    sd_correlated: float
    sd_retrofitted_independent: float
    sd_retrofitted_correlated: float


@dataclass(frozen=True)
class Summary:
    assessed: int = 0
    not_assessed: int = 0
    # These count among the assessed.
    unpriced: int = 0
    with_assumptions: int = 0
    unknown_liquefaction: int = 0
    synthetic: int = 0
    harbour: int = 0
    totals: Sequence[Total] = field(default_factory=list)


def merged(stored: Iterable[Mapping[str, Any]]) -> Summary:
    """One summary of several, each as `dataclasses.asdict` gave it."""
    parts, by_prices = list(stored), defaultdict(list)
    for part in parts:
        for total in part["totals"]:
            by_prices[total["currency"], total["price_year"]].append(total)
    counts = (sum(part[each.name] for part in parts) for each in fields(Summary)[:-1])
    totals = [Total(*prices, *_added(alike)) for prices, alike in sorted(by_prices.items())]
    return Summary(*counts, totals)  # type: ignore[call-arg, arg-type]


def _added(totals: Sequence[Mapping[str, Any]]) -> Iterable[Any]:
    for each in fields(Total)[2:]:
        values = [total[each.name] for total in totals]
        yield hypot(*values) if each.name.endswith("_independent") else sum(values)
