"""Whether a retrofit pays, from the Freeway Bureau's retrofit feasibility study (2004).

Rates are fractions a year. Flows are in the money of each year, and are discounted to the first.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from planning.retrofits.methods._data import SHIPPED, Floats, Ints

_DEFAULTS = SHIPPED["appraisal"]
BENEFIT_YEARS: int = _DEFAULTS["benefit_years"]
# Where rates of return are looked for, as ln(1 + rate): finely from −63% to 170%, then far out.
_FAR = np.geomspace(1, 40, 200)[1:]
_SEARCHED = np.concatenate([-_FAR[::-1], np.linspace(-1, 1, 800), _FAR])


@dataclass(frozen=True)
class Terms:
    discount: float = _DEFAULTS["discount"] / 100  # in real terms
    inflation: float = _DEFAULTS["inflation"] / 100
    indirect: float = _DEFAULTS["indirect"]  # the indirect benefit, as a multiple of the direct
    indirect_growth: float = 0  # of that multiple, from the first year

    @property
    def rate(self) -> float:
        """At which money of the day is discounted."""
        return (1 + self.discount) * (1 + self.inflation) - 1


@dataclass(frozen=True, eq=False)
class CashFlow:
    """Arrays of shape (n,). Each year comes once; they may be in any order, and have gaps."""

    years: Ints
    cost: Floats
    direct_benefit: Floats

    @property
    def elapsed(self) -> Ints:
        return self.years - self.years.min()

    def indirect_benefit(self, terms: Terms) -> Floats:
        return self.direct_benefit * terms.indirect * (1 + terms.indirect_growth) ** self.elapsed

    def discount_factors(self, terms: Terms) -> Floats:
        return np.power(1.0 + terms.rate, -self.elapsed)


@dataclass(frozen=True)
class Case:
    cost: float  # present values
    benefit: float
    #: Every rate at which the net flow is worth nothing. It has none unless it changes sign.
    rates_of_return: tuple[float, ...]
    changes_sign: bool

    @property
    def npv(self) -> float:
        return self.benefit - self.cost

    @property
    def bc(self) -> float | None:
        return self.benefit / self.cost if self.cost > 0 else None

    @property
    def irr(self) -> float | None:
        """Of several rates of return, the nearest to zero."""
        return min(self.rates_of_return, key=abs, default=None)


@dataclass(frozen=True)
class Appraisal:
    direct: Case
    total: Case  # with the indirect benefit
    #: The multiple at which it just pays: 0 if the direct benefit does, None if there is none.
    break_even: float | None


def present_value(
    yearly: float, discount: float, completed_in: int = 0, years: int = BENEFIT_YEARS
) -> float:
    """What a yearly benefit is worth in year 0, if the work is complete in year `completed_in`.

    It runs for `years`, from the year after completion. `yearly` is in the prices of year 0 and
    keeps pace with inflation, which so cancels: `discount` is the real rate.
    """
    annuity = (1 - (1 + discount) ** -years) / discount if abs(discount) > 1e-9 else years
    return yearly * annuity * (1 + discount) ** -completed_in


def programme_flow(
    cost: float,
    yearly: float,
    first_year: int,
    inflation: float,
    work_years: int = 1,
    benefit_years: int = BENEFIT_YEARS,
) -> CashFlow:
    """Even spending over the years of work, then the benefit, given in first-year prices."""
    elapsed = np.arange(work_years + benefit_years)
    prices, at_work = np.power(1.0 + inflation, elapsed), elapsed < work_years
    return CashFlow(
        first_year + elapsed,
        np.where(at_work, cost / work_years * prices, 0),
        np.where(at_work, 0, yearly * prices),
    )


def appraise(flow: CashFlow, terms: Terms) -> Appraisal:
    factors = flow.discount_factors(terms)

    def case(benefit: Floats) -> Case:
        net = benefit - flow.cost
        changes_sign = bool(net.min() < 0 < net.max())
        rates = rates_of_return(flow.elapsed, net) if changes_sign else ()
        return Case(float(flow.cost @ factors), float(benefit @ factors), rates, changes_sign)

    direct = case(flow.direct_benefit)
    per_multiple = flow.direct_benefit * (1 + terms.indirect_growth) ** flow.elapsed @ factors
    return Appraisal(
        direct,
        case(flow.direct_benefit + flow.indirect_benefit(terms)),
        max(0.0, -direct.npv / float(per_multiple)) if per_multiple > 0 else None,
    )


def rates_of_return(elapsed: Ints, net: Floats) -> tuple[float, ...]:
    """The rates, lowest first, at which the present value of a net flow passes through zero."""
    from scipy.optimize import brentq

    elapsed, net = elapsed[net != 0], net[net != 0]

    def worth(force: Floats) -> Floats:
        """Scaled so that no power overflows, which leaves its sign and its roots as they are."""
        powers = -np.multiply.outer(force, elapsed)
        return np.exp(powers - powers.max(axis=-1, keepdims=True)) @ net

    # With one change of sign there is one root (Descartes), and no need to search between the ends.
    once = np.count_nonzero(np.diff(np.sign(net[np.argsort(elapsed)]))) == 1
    searched = _SEARCHED[[0, -1]] if once else _SEARCHED
    ends = pairwise(zip(searched, worth(searched) > 0, strict=True))
    brackets = [(low, high) for (low, before), (high, after) in ends if before != after]
    return tuple(
        float(np.expm1(brentq(worth, *each, xtol=1e-14, maxiter=500))) for each in brackets
    )
