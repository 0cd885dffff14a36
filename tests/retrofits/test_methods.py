from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from planning.retrofits.methods import cost, priority
from planning.retrofits.methods.appraisal import (
    CashFlow,
    Terms,
    appraise,
    present_value,
    programme_flow,
)
from planning.retrofits.methods.sensitivity import variations

FREEWAY = Path(__file__).parent / "data" / "freeway-retrofit-cashflow.csv"
STUDY_AREAS_M2 = [137_895, 652_170, 539_139, 204_913, 523_388, 207_414, 1_134_221, 325_096]
NO_RATES = Terms(discount=0, inflation=0, indirect=1)


def flow(*rows):
    years, costs, benefits = np.array(rows, float).T
    return CashFlow(years.astype(int), costs, benefits)


@pytest.fixture
def freeway():
    return flow(*np.loadtxt(FREEWAY, delimiter=",", skiprows=1))


def test_the_rates_give_the_studys_totals():
    lines = cost.build_up(np.arange(1, 9), np.array(STUDY_AREAS_M2, float))
    assert lines["direct"].sum() / 1e6 == pytest.approx(25_000.99, rel=1e-5)
    assert lines["total"].sum() / 1e6 == pytest.approx(31_385.61, rel=1e-5)


def test_one_bridges_build_up():
    lines = {k: v[0] for k, v in cost.build_up(np.array([2]), np.array([1000.0])).items()}
    assert list(lines) == list(cost.LINES)
    assert lines["works"] == 1000 * (1525 + 2077 + 1741) == 5_343_000
    assert lines["direct"] == 5_343_000 + 438_126  # 8.2%
    assert lines["contingency"] == 867_169  # 15% is 867,168.9


@given(st.sampled_from(cost.TYPES), st.floats(1, 1e6), st.floats(0.5, 3))
def test_an_estimate_adds_up_as_printed(haz_type, area_m2, escalation):
    lines = cost.build_up(np.array([haz_type]), np.array([area_m2]), escalation=escalation)
    items = [amounts[0] for name, amounts in lines.items() if name not in ("works", "direct")]
    assert sum(items[:-1]) == items[-1]
    assert all(amount.is_integer() for amount in items)


def test_no_type_or_no_area_has_no_cost():
    lines = cost.build_up(np.array([0, 9, 2, 2]), np.array([100, 100, np.nan, 0]))
    assert np.isnan(lines["total"]).all()


@pytest.mark.parametrize(("direct", "over"), [(449, False), (450, False), (451, True)])
def test_the_flag_is_for_more_than_45_per_cent_of_a_new_bridge(direct, over):
    assert cost.over_limit(cost.share_of_new(np.array([direct]), np.array([1300]))) == over


def test_the_published_appraisal(freeway):
    result = appraise(freeway, Terms())
    assert (result.direct.npv, result.total.npv) == pytest.approx((-16_911.08, 11_484.39), abs=0.1)
    assert (result.direct.bc, result.total.bc) == pytest.approx((0.21, 1.54), abs=0.005)
    assert (result.direct.irr, result.total.irr) == pytest.approx((0.01, 0.12), abs=0.005)
    assert result.break_even == pytest.approx(3.764, abs=0.0005)
    at_four = appraise(freeway, Terms(discount=0.04)).total
    assert at_four.npv == pytest.approx(18_577.61, abs=0.1)
    assert at_four.bc == pytest.approx(1.81, abs=0.005)


def test_at_the_break_even_multiple_it_is_worth_nothing(freeway):
    terms = Terms(indirect_growth=0.01)
    even = replace(terms, indirect=appraise(freeway, terms).break_even)
    assert appraise(freeway, even).total.npv == pytest.approx(0, abs=1e-6)


def test_years_count_by_their_number_not_their_order():
    result = appraise(flow((2022, 0, 121), (2020, 100, 0)), replace(NO_RATES, discount=0.1))
    assert result.direct.npv == pytest.approx(0, abs=1e-9)
    assert result.direct.irr == pytest.approx(0.1)


@pytest.mark.parametrize("rate", [-0.99, -0.3, 0, 0.004, 0.5, 40, 1e6])
def test_any_rate_of_return_is_found(rate):
    case = appraise(flow((2020, 1, 0), (2021, 0, 1 + rate)), NO_RATES).direct
    assert case.rates_of_return == pytest.approx((rate,), abs=1e-9, rel=1e-9)


@pytest.mark.parametrize("rows", [[(2020, 5, 0), (2021, 5, 1)], [(2020, 0, 1)], [(2020, 0, 0)]])
def test_a_flow_with_no_change_of_sign_has_no_irr(rows):
    case = appraise(flow(*rows), NO_RATES).direct
    assert (case.irr, case.changes_sign) == (None, False)


def test_a_flow_may_have_two_rates_of_return_or_none():
    # −100 + 230x − 132x² = −(1 − 1.1x)(1 − 1.2x) × 100
    two = appraise(flow((2020, 100, 0), (2021, 0, 230), (2022, 132, 0)), NO_RATES).direct
    assert two.rates_of_return == pytest.approx((0.1, 0.2))
    none = appraise(flow((2020, 100, 0), (2021, 0, 100), (2022, 100, 0)), NO_RATES).direct
    assert (none.irr, none.changes_sign) == (None, True)


@pytest.mark.parametrize("discount", [0, 0.05])
def test_fifty_years_of_benefit_from_completion(discount):
    expected = sum(10 / (1 + discount) ** year for year in range(3, 53))
    assert present_value(10, discount, completed_in=2) == pytest.approx(expected)
    built = programme_flow(300, 10, 2030, inflation=0.03, work_years=3)
    assert built.cost[:4] == pytest.approx([100, 103, 106.09, 0])
    assert appraise(built, Terms(discount, 0.03)).direct.benefit == pytest.approx(expected)


def test_each_factor_is_varied_alone(freeway):
    base = appraise(freeway, Terms())
    varied = {(each.factor, each.value): each.appraisal for each in variations(freeway, Terms())}
    assert varied["discount", 0.04].total.npv == pytest.approx(18_577.61, abs=0.1)
    assert varied["cost", 0.2].total.bc == pytest.approx(base.total.bc / 1.2)
    assert varied["benefit", -0.1].total.bc == pytest.approx(base.total.bc * 0.9)
    assert varied["indirect_growth", 0.01].direct == base.direct
    assert varied["indirect_growth", 0.01].total.npv > base.total.npv
    half = varied["horizon", 2035].direct  # 29 of the 58 years from 2007
    kept = freeway.years <= 2035
    assert half.benefit == pytest.approx(freeway.direct_benefit[kept] @ 1.0815 ** -np.arange(33.0))
    assert half.cost == base.direct.cost


def test_the_level_comes_before_the_yield_and_the_unknown_before_no_gain():
    levels = np.array([3, 0, 0, 0, 0, 2])
    yields = np.array([9, 0, np.nan, 0.01, 0.02, np.nan])
    unknown = np.full(6, np.nan)
    assert priority.order(levels, yields, unknown, unknown).tolist() == [4, 3, 2, 1, 5, 0]
