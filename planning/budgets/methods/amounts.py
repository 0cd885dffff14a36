"""A budget's amounts, in whole cents, rounded as the formulas of its workbook round them."""

from decimal import Decimal

import numpy as np

from planning.budgets.methods._knapsack import Ints
from planning.methods import escalation

DOLLAR, CENT = 100, 1
_SMALL = 100_000 * DOLLAR
_MOST = 2**53  # far above any cap, and still exact as a float


def cents(amount: Decimal) -> int:
    return int(amount * DOLLAR)


def dollars(amount: int) -> Decimal:
    return Decimal(int(amount)).scaleb(-2)


def step_for(cost: int) -> int:
    """To what a project's cost is rounded. A small one keeps cents: it may be in thousands."""
    return CENT if cost % DOLLAR or cost < _SMALL else DOLLAR


def instalments(cost: int, years: int, step: int) -> list[int]:
    """Even payments that add up to the cost exactly. The first takes what does not divide."""
    each = cost // step // years * step
    return [cost - each * (years - 1), *[each] * (years - 1)]


def escalated(base: Ints, price_years: Ints, steps: Ints, years: range, rate: Decimal) -> Ints:
    """Each amount, (n,), in the money of each of these calendar years, (n, years)."""
    known, of_line = np.unique(price_years, return_inverse=True)
    factors = [[float(escalation.factor(int(was), now, rate)) for now in years] for was in known]
    exact = (base / steps)[:, None] * np.reshape(factors, (-1, len(years)))[of_line]
    # A half goes up, even where floats leave it a hair short.
    rounded = np.floor(exact + np.minimum(exact * 1e-15, 1e-3) + 0.5) * steps[:, None]
    return np.minimum(rounded, _MOST).astype(np.int64)
