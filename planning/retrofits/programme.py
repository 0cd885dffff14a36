"""Some assets taken together: one bridge, a route, a site, or any list of them."""

from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from django.utils.translation import gettext as _

from core.figures import prices
from planning.retrofits.choices import Pricing
from planning.retrofits.figures import PRICINGS
from planning.retrofits.methods import appraisal, cost
from planning.retrofits.methods.appraisal import Terms
from planning.retrofits.queries import Ranking
from planning.retrofits.study import Study
from seismic.columnar import Columns


class Line(NamedTuple):
    name: str  # one of `cost.LINES`
    amount: Decimal
    rate: float | None  # per m² of deck, if all the bridges are of one type
    per_cent: float | None
    is_sum: bool


class OfType(NamedTuple):
    haz_type: int
    bridges: int
    area_m2: float
    direct_cost: Decimal
    cost: Decimal


@dataclass(frozen=True)
class Programme:
    """The estimate is of the bridges with a cost; the appraisal, of those with a benefit too."""

    ranking: Ranking
    terms: Terms
    work_years: int = 1
    benefit_years: int = appraisal.BENEFIT_YEARS

    @cached_property
    def _costed(self) -> Columns:
        return self.ranking.where(self.ranking.columns["total"] > 0).columns

    @cached_property
    def _priced(self) -> Columns:
        return self.ranking.having(pricing=Pricing.PRICED).columns

    @property
    def estimated(self) -> int:
        return len(self._costed["id"])

    @property
    def appraised(self) -> int:
        return len(self._priced["id"])

    @property
    def flagged(self) -> int:
        return len(self.ranking.having(flagged=True))

    @property
    def synthetic(self) -> int:
        return int(self._costed["made_up"].sum())

    @property
    def restated(self) -> int:
        return int(np.count_nonzero(self._costed["restated_from"]))

    @property
    def with_assumptions(self) -> int:
        return int(np.count_nonzero(self._costed["assumed"]))

    @property
    def left_out(self) -> dict[Pricing, int]:
        """How many assets are not in the appraisal, for each reason."""
        counts = np.bincount(self.ranking.columns["pricing"], minlength=len(PRICINGS)).tolist()
        counted = zip(PRICINGS, counts, strict=True)
        return {why: count for why, count in counted if count and why != Pricing.PRICED}

    @cached_property
    def lines(self) -> list[Line]:
        if not self.estimated:
            return []
        money, types = self.ranking.prices, self._costed["haz_type"]
        rates = money.rates
        per_m2 = rates.works[int(types[0])] if len(self.by_type) == 1 else {}
        shares = {**rates.on_works, **rates.on_direct}
        return [
            Line(
                name,
                _dollars(amounts),
                per_m2[name] * money.factor(rates.price_year) if name in per_m2 else None,
                shares.get(name),
                is_sum=name not in (*cost.PARTS, *shares),
            )
            for name, amounts in money.build_up(types, self._costed["area_m2"]).items()
        ]

    @cached_property
    def by_type(self) -> list[OfType]:
        columns, found = self._costed, []
        for each in np.unique(columns["haz_type"]).tolist():
            rows = columns["haz_type"] == each
            amounts = (_dollars(columns[name][rows]) for name in ("direct", "total"))
            found.append(OfType(each, int(rows.sum()), columns["area_m2"][rows].sum(), *amounts))
        return found

    @property
    def appraised_cost(self) -> Decimal | None:
        return _dollars(self._priced["total"]) if self.appraised else None

    @property
    def loss_avoided(self) -> float | None:
        return float(self._priced["avoided"].sum()) if self.appraised else None

    @cached_property
    def study(self) -> Study | None:
        if self.appraised_cost is None or self.loss_avoided is None:
            return None
        flow = appraisal.programme_flow(
            float(self.appraised_cost),
            self.loss_avoided,
            self.ranking.prices.year,
            self.terms.inflation,
            self.work_years,
            self.benefit_years,
        )
        return Study(flow, self.terms)

    @property
    def timing(self) -> str:
        money = self.ranking.prices
        return _(
            "%(prices)s, which is also the first year of work. Years of work, with even spending: "
            "%(work)d. Years of benefit after that: %(benefit)d."
        ) % {
            "prices": prices(money.currency, money.year),
            "work": self.work_years,
            "benefit": self.benefit_years,
        }


def _dollars(amounts: Any) -> Decimal:
    return Decimal(sum(map(int, amounts.tolist())))
