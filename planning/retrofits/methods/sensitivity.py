"""How an appraisal moves when one of its inputs does. The study varies these five."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from math import ceil

import numpy as np

from planning.retrofits.methods.appraisal import Appraisal, CashFlow, Terms, appraise

STEPS = (-2, -1, 1, 2)
_Varied = tuple[float, CashFlow, Terms]


@dataclass(frozen=True)
class Variation:
    factor: str  # a key of FACTORS
    step: int
    #: The discount rate; the change in cost or benefit; the yearly growth; or the last year.
    value: float
    appraisal: Appraisal


def variations(flow: CashFlow, terms: Terms) -> Iterator[Variation]:
    for factor, vary in FACTORS.items():
        for step in STEPS:
            if varied := vary(flow, terms, step):
                value, its_flow, its_terms = varied
                yield Variation(factor, step, value, appraise(its_flow, its_terms))


def _discount(flow: CashFlow, terms: Terms, step: int) -> _Varied | None:
    rate = round(terms.discount + step / 100, 12)
    return (rate, flow, replace(terms, discount=rate)) if rate >= 0 else None


def _cost(flow: CashFlow, terms: Terms, step: int) -> _Varied:
    return step / 10, replace(flow, cost=flow.cost * (1 + step / 10)), terms


def _benefit(flow: CashFlow, terms: Terms, step: int) -> _Varied:
    return step / 10, replace(flow, direct_benefit=flow.direct_benefit * (1 + step / 10)), terms


def _indirect_growth(flow: CashFlow, terms: Terms, step: int) -> _Varied:
    growth = terms.indirect_growth + step / 100
    return growth, flow, replace(terms, indirect_growth=growth)


def _horizon(flow: CashFlow, terms: Terms, step: int) -> _Varied | None:
    """The benefit stops a quarter or a half early; every cost stays. No later year is invented."""
    years = flow.years[flow.direct_benefit != 0]
    if step > 0 or not len(years):
        return None
    first = int(years.min())
    last = first - 1 + ceil((years.max() - first + 1) * (1 + step / 4))
    benefit = np.where(flow.years <= last, flow.direct_benefit, 0)
    return last, replace(flow, direct_benefit=benefit), terms


FACTORS: dict[str, Callable[[CashFlow, Terms, int], _Varied | None]] = {
    "discount": _discount,
    "cost": _cost,
    "benefit": _benefit,
    "indirect_growth": _indirect_growth,
    "horizon": _horizon,
}
