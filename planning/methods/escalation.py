"""Moves an amount from one price year to another.

Source: the Freeway Bureau's retrofit feasibility study (2004), which compounds 3% a year.
"""

from decimal import Decimal

RATE = Decimal("0.03")


def factor(from_year: int, to_year: int, rate: Decimal = RATE) -> Decimal:
    """(1 + rate) ^ years. `rate` is a fraction; going back in time gives less than 1."""
    if not rate.is_finite() or rate <= -1:
        raise ValueError(f"The rate must be above -1, not {rate}.")
    return (1 + rate) ** (to_year - from_year)


def escalate(amount: Decimal, from_year: int, to_year: int, rate: Decimal = RATE) -> Decimal:
    """The amount in the prices of `to_year`. It is not rounded."""
    return amount * factor(from_year, to_year, rate)
