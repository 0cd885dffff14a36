"""The treatment of a defect and its cost. What cannot be priced has no cost, not a cost of 0."""

import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal
from functools import cache
from pathlib import Path

_BOOK = tomllib.loads((Path(__file__).parents[1] / "data" / "treatments.toml").read_text("utf-8"))
CURRENCY: str = _BOOK["currency"]
PRICE_YEAR: int = _BOOK["price_year"]


@dataclass(frozen=True)
class Treatment:
    key: str
    en: str
    zh: str
    defects: Sequence[str]
    measure: str  # area_m2, length_m or count
    price: int
    components: Sequence[str] = ()
    not_components: Sequence[str] = ()
    from_level: int = 0


TREATMENTS = {key: Treatment(key, **entry) for key, entry in _BOOK["treatments"].items()}


@dataclass(frozen=True)
class Estimate:
    #: placeholder, or why there is no cost: no_treatment, no_quantity or no_price
    pricing: str
    treatment: Treatment | None = None
    quantity: Decimal | None = None
    unit_price: Decimal | None = None

    @property
    def cost(self) -> Decimal | None:
        """Quantity × unit price, to the whole dollar, rounded as a spreadsheet rounds."""
        if self.quantity is None or self.unit_price is None:
            return None
        return (self.quantity * self.unit_price).quantize(Decimal(1), ROUND_HALF_UP)


@cache
def treatment_for(component: str, defect: str, level: int) -> Treatment | None:
    for each in TREATMENTS.values():
        on_it = (
            component in (each.components or [component]) and component not in each.not_components
        )
        if on_it and defect in each.defects and level >= each.from_level:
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
