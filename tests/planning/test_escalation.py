from decimal import Decimal

import pytest

from planning.methods.escalation import escalate, factor


def test_the_studys_example():
    amount = Decimal("1994.38")
    assert factor(2003, 2006) == Decimal("1.092727")  # 1.03 × 1.03 × 1.03
    assert escalate(amount, 2003, 2006) == Decimal("2179.31287426")
    # The study rounds the factor to 0.093 first.
    assert round(amount * (round(factor(2003, 2006), 3) - 1), 2) == Decimal("185.48")


def test_the_same_year_an_earlier_one_and_another_rate():
    assert escalate(Decimal(100), 2026, 2026) == 100
    assert escalate(Decimal(125), 2026, 2025, Decimal("0.25")) == 100


@pytest.mark.parametrize("rate", ["-1", "NaN", "Infinity"])
def test_an_impossible_rate_is_refused(rate):
    with pytest.raises(ValueError, match="above -1"):
        factor(2003, 2006, Decimal(rate))
