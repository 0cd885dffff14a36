"""The treatment of a defect and its cost. What cannot be priced has no cost, not a cost of 0."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import ROUND_HALF_UP, Decimal
from functools import cache
from typing import Any

from core import datafiles
from planning.methods.escalation import escalate

_BOOK = datafiles.read("planning", "treatments")
CURRENCY: str = _BOOK["currency"]
PRICE_YEAR: int = _BOOK["price_year"]


@dataclass(frozen=True)
class Treatment:
    key: str
    en: str
    zh: str
    defects: Sequence[str]
    measure: str  # area_m2, length_m or count
    price: int  # the placeholder
    components: frozenset[str]
    from_level: int = 0


def _treatment(key: str, on: Sequence[str], **facts: Any) -> Treatment:
    components = frozenset(each for name in on for each in _BOOK["groups"].get(name, [name]))
    return Treatment(key, components=components, **facts)


TREATMENTS = {key: _treatment(key, **entry) for key, entry in _BOOK["treatments"].items()}


@cache
def treatment_for(component: str, defect: str, level: int) -> Treatment | None:
    for each in TREATMENTS.values():
        if component in each.components and defect in each.defects and level >= each.from_level:
            return each
    return None


def cost(quantity: Decimal | None, unit_price: Decimal | None) -> Decimal | None:
    """Quantity × unit price, to the whole dollar, rounded as a spreadsheet rounds."""
    if quantity is None or unit_price is None:
        return None
    return _whole(quantity * unit_price)


def total(by_year: Mapping[int, Decimal], year: int, rate: Decimal) -> Decimal:
    """Sums of several price years, each escalated to `year` and rounded, and then added."""
    return sum((_whole(escalate(v, of, year, rate)) for of, v in by_year.items()), Decimal(0))


def _whole(amount: Decimal) -> Decimal:
    return Decimal(int(amount.to_integral_value(ROUND_HALF_UP)))


@dataclass(frozen=True)
class UnitPrice:
    amount: Decimal
    currency: str
    price_year: int
    own: bool = True  # or else a placeholder


PLACEHOLDERS = {
    key: UnitPrice(Decimal(each.price), CURRENCY, PRICE_YEAR, own=False)
    for key, each in TREATMENTS.items()
}


@dataclass(frozen=True)
class Estimate:
    treatment: Treatment | None = None
    quantity: Decimal | None = None
    price: UnitPrice | None = None

    @property
    def pricing(self) -> str:
        """own or placeholder; or why there is no cost: no_treatment, no_price or no_quantity."""
        if self.treatment is None:
            return "no_treatment"
        if self.price is None:
            return "no_price"
        if self.quantity is None:
            return "no_quantity"
        return "own" if self.price.own else "placeholder"

    @property
    def unit_price(self) -> Decimal | None:
        return self.price.amount if self.price else None

    @property
    def price_year(self) -> int | None:
        return self.price.price_year if self.price else None

    @property
    def cost(self) -> Decimal | None:
        return cost(self.quantity, self.unit_price)


@dataclass(frozen=True)
class Book:
    """One site's prices, by the treatment's key."""

    currency: str
    own: Mapping[str, UnitPrice] = field(default_factory=dict)

    def listed(self, treatment: str) -> UnitPrice | None:
        """The site's own price, or else the placeholder, in whatever currency."""
        return self.own.get(treatment) or PLACEHOLDERS.get(treatment)

    def price(self, treatment: str) -> UnitPrice | None:
        """The listed price if it is in the site's currency: nothing is converted."""
        listed = self.listed(treatment)
        return listed if listed and listed.currency == self.currency else None

    def estimate(self, treatment: str, amount: float | None) -> Estimate:
        """`amount` is in the treatment's measure."""
        return Estimate(TREATMENTS.get(treatment), quantity_of(amount), self.price(treatment))


def quantity_of(amount: float | None) -> Decimal | None:
    """A measurement as it was written, and not as its binary fraction."""
    return Decimal(str(amount)) if amount else None
