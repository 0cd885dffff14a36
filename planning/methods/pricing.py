"""The treatment of a defect and its cost. What cannot be priced has no cost, not a cost of 0."""

import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal
from functools import cache
from pathlib import Path
from typing import Any

_BOOK = tomllib.loads((Path(__file__).parents[1] / "data" / "treatments.toml").read_text("utf-8"))
CURRENCY: str = _BOOK["currency"]
PRICE_YEAR: int = _BOOK["price_year"]
MONEY = (CURRENCY, PRICE_YEAR)


@dataclass(frozen=True)
class Treatment:
    key: str
    en: str
    zh: str
    defects: Sequence[str]
    measure: str  # area_m2, length_m or count
    price: int
    components: frozenset[str]
    from_level: int = 0


def _treatment(key: str, on: Sequence[str], **facts: Any) -> Treatment:
    components = frozenset(each for name in on for each in _BOOK["groups"].get(name, [name]))
    return Treatment(key, components=components, **facts)


TREATMENTS = {key: _treatment(key, **entry) for key, entry in _BOOK["treatments"].items()}


def cost(quantity: Decimal | None, unit_price: Decimal | None) -> Decimal | None:
    """Quantity × unit price, to the whole dollar, rounded as a spreadsheet rounds."""
    if quantity is None or unit_price is None:
        return None
    return (quantity * unit_price).quantize(Decimal(1), ROUND_HALF_UP)


@dataclass(frozen=True)
class Estimate:
    #: placeholder, or why there is no cost: no_treatment, no_quantity or no_price
    pricing: str
    treatment: Treatment | None = None
    quantity: Decimal | None = None
    unit_price: Decimal | None = None

    @property
    def cost(self) -> Decimal | None:
        return cost(self.quantity, self.unit_price)


@cache
def treatment_for(component: str, defect: str, level: int) -> Treatment | None:
    for each in TREATMENTS.values():
        if component in each.components and defect in each.defects and level >= each.from_level:
            return each
    return None


def estimate(
    component: str, defect: str, level: int, measured: Mapping[str, float | None], currency: str
) -> Estimate:
    """`measured` holds the finding's area_m2, length_m and count; `currency` is the site's."""
    treatment = treatment_for(component, defect, level)
    if treatment is None:
        return Estimate("no_treatment")
    amount = measured.get(treatment.measure)
    quantity = Decimal(str(amount)) if amount else None
    if currency != CURRENCY:
        return Estimate("no_price", treatment, quantity)
    pricing = "placeholder" if quantity else "no_quantity"
    return Estimate(pricing, treatment, quantity, Decimal(treatment.price))
