"""What a list of repairs adds up to."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from planning.books import Books
from planning.methods import pricing
from planning.parameters import escalation_rate
from ratings.urgency import Urgency

_URGENCIES = list(Urgency)


@dataclass(frozen=True)
class Total:
    currency: str
    price_year: int  # the latest among the prices in it
    cost: Decimal
    escalation_pct: Decimal | None  # by which earlier prices were brought to that year, if any


@dataclass
class Tally:
    repairs: int = 0
    unpriced: int = 0
    placeholders: int = 0
    synthetic: int = 0
    to_judge: int = 0
    #: By currency and then by price year.
    costs: defaultdict[str, dict[int, Decimal]] = field(default_factory=lambda: defaultdict(dict))

    def add(
        self,
        repairs: int,
        price: pricing.UnitPrice | None,
        cost: Decimal | int | None,
        *,
        synthetic: bool,
        to_judge: bool = False,
    ) -> None:
        """Repairs that are alike, and their cost together: None if they are unpriced."""
        self.repairs += repairs
        self.synthetic += repairs * synthetic
        self.to_judge += repairs * to_judge
        if price is None or cost is None:
            self.unpriced += repairs
        else:
            self.placeholders += repairs * (not price.own)
            by_year = self.costs[price.currency]
            by_year[price.price_year] = by_year.get(price.price_year, Decimal(0)) + cost

    @property
    def totals(self) -> list[Total]:
        """One for each currency, as these are never added. None where nothing is priced."""
        rate = escalation_rate()
        return [
            Total(
                currency,
                max(by_year),
                pricing.total(by_year, max(by_year), rate),
                100 * rate if len(by_year) > 1 else None,
            )
            for currency, by_year in sorted(self.costs.items())
        ]


class Backlog:
    def __init__(self, tallies: Iterable[Any], books: Books) -> None:
        """Of `NeedTally`s, or of sums of them that keep the facets which are read here."""
        self.by_urgency = {urgency: Tally() for urgency in Urgency}
        self.total = Tally()
        for each in tallies:
            book = books[each.site_id]
            price, cost = book.price(each.treatment), each.cost if each.measured else None
            marks = {"synthetic": each.synthetic or book.synthetic, "to_judge": each.to_judge}
            for tally in (self.by_urgency[_URGENCIES[each.urgency_rank]], self.total):
                tally.add(each.repairs, price, cost, **marks)

    @property
    def emergencies(self) -> Tally:
        return self.by_urgency[Urgency.EMERGENCY]

    @property
    def undetermined(self) -> Tally:
        return self.by_urgency[Urgency.UNDETERMINED]
