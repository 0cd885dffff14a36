"""Liquefaction, the spread of a loss, and annual loss."""

from math import log, radians, sin, sqrt
from statistics import NormalDist

import numpy as np
import pytest
from scipy.integrate import quad

from seismic.methods import liquefaction, scenario, shaking
from seismic.methods.annual import HazardCurve
from tests.seismic.stocks import assess, assumed, only, stock, yearly

PHI = NormalDist().cdf
COST = 280_254_650


@pytest.mark.parametrize(
    ("index", "zone", "expected"),
    [
        *((44, 0.33, "very_high"), (43.9, 0.33, "high"), (12, 0.33, "very_low")),
        *((11.9, 0.33, "none"), (32, 0.23, "very_high"), (4, 0.18, "very_low")),
        *((20, 0.29, "low"), (20, 0.28, "medium"), (20, np.nan, "medium")),
    ],
)
def test_susceptibility(index, zone, expected):
    found = liquefaction.susceptibility(np.array([index]), np.array([zone]))
    assert liquefaction.SUSCEPTIBILITIES[found[0]] == expected


def failure(pga, magnitude=7.5, water=1.5, spreads=False):
    given = [np.array([each]) for each in (pga, 2, water, spreads)]  # medium susceptibility
    chance, moved = liquefaction.ground_failure(given[0], given[1], magnitude, *given[2:])
    return chance[0], moved[0]


def test_settlement_and_spread():
    chance = (157.35 * 0.2 - 20.51) / 20  # f and g are 1.000 at M 7.5 and 1.5 m
    assert failure(0.2) == pytest.approx((chance, 35 * chance), rel=3e-3)
    assert failure(0.13) == (0, 0)
    for_magnitude = 0.0086 * 7.5**3 - 0.0914 * 7.5**2 + 0.4698 * 7.5 - 0.9835
    for x, inches in ((2.5, 18 * 2.5 - 24), (3.5, 70 * 3.5 - 180), (6, 100)):
        found = failure(x * 20.51 / 157.35, spreads=True)
        assert found == pytest.approx((1, inches * for_magnitude * 2.54), rel=4e-3)
    assert failure(0.4, water=30) == failure(0.4, water=9.3)
    assert failure(2, magnitude=4, spreads=True)[1] == 35  # no negative spread, and no gain


def test_ground_failure_joins_shaking_as_an_independent_cause():
    facts = {"liquefaction_index": 30, "zone_pga": 0.33, "shallow_share": 0.5, "skew_deg": 60}
    dry, wet = (
        assess(distance=35, **facts | {"liquefaction_index": 0}),
        assess(distance=35, **facts),
    )
    f = 0.03528 * 7.1**2 - 0.18549 * 7.1 + 0.40688
    g = 0.0001915 * 1.5**4 - 0.005145 * 1.5**3 + 0.05345 * 1.5**2 - 0.27583 * 1.5 + 1.31054
    chance = (157.35 * f * g * wet["pga"] - 20.51) / 20
    assert 0.1 < chance < 1
    times = 1.5 * 370 / (2 * 10 * 27.1 * sin(radians(60)))
    ground = [chance * PHI(log(35 * chance / (m * times)) / 0.2) for m in (10, 10, 15, 35)]
    shaken = np.cumsum(dry["shares"][::-1])[::-1]
    beyond = 1 - (1 - shaken) * (1 - np.array(ground))
    assert wet["shares"] == pytest.approx(beyond - [*beyond[1:], 0])
    assert wet["loss_shaking"] == pytest.approx(dry["loss"])
    assert wet["rebuild_cost"] == pytest.approx(370 * 27.1 * (27_950 + 22_100) / 2)
    assert assumed(wet) == {"groundwater_m", "near_slope"}


def test_only_banks_and_slopes_spread():
    def loss(**changed):
        return assess(distance=8, liquefaction_index=50, zone_pga=0.33, **changed)["loss"]

    assert loss(use="river") == loss(use="viaduct", near_slope=1) > loss(use="viaduct")
    assert loss(use="river", near_slope=0) == loss(use="viaduct")


def test_an_unknown_index_is_told_from_none_and_bounded():
    unknown, none = assess(), assess(liquefaction_index=0)
    assert (unknown["susceptibility"], none["susceptibility"]) == (-1, liquefaction.NONE)
    assert none["loss_worst_ground"] == none["loss"] == unknown["loss"]
    worst = assess(liquefaction_index=100, near_slope=1)["loss"]
    assert unknown["loss_worst_ground"] == pytest.approx(worst)
    assert worst > unknown["loss"]


def test_the_spread_of_one_bridges_loss():
    shares, ratios = np.array([0.1067, 0.3972, 0.2056, 0.2264]), np.array([0.03, 0.15, 0.4, 0.5])
    expected = COST * sqrt(shares @ ratios**2 - (shares @ ratios) ** 2)
    assert assess()["loss_sd"] == pytest.approx(expected, rel=1e-3)


def test_the_examples_annual_loss():
    result = yearly(zone_pga=0.33)
    assert result["loss_ratio"] == pytest.approx(0.009245, abs=5e-7)
    assert result["loss_ratio_retrofitted"] == pytest.approx(0.000768, abs=5e-7)
    assert result["loss"] == pytest.approx(COST * result["loss_ratio"])
    assert assumed(result) == set()


@pytest.mark.parametrize(
    "changed",
    [
        {"ground": "firm", "spans": 1, "length_m": 30},
        {"ground": "soft", "liquefaction_index": 40, "use": "river", "foundation": "shallow"},
        {"ground": "basin", "liquefaction_index": 12, "design_year": 2001},
    ],
)
def test_annual_loss_against_adaptive_integration(changed):
    bridge = stock(zone_pga=0.23, **changed)

    def ratio(pga):
        site = shaking.on_site(
            shaking.Shaking(*np.array([[pga], [2.5 * pga], [pga]])), bridge.ground
        )
        return only(scenario.assess_mapped(bridge, 7.5, site))["loss_ratio"]

    def rate(pga):
        return (pga / (1.2 * 0.23)) ** (-1 / 0.375) / 475

    def density(pga):
        return ratio(pga) * rate(pga) / (0.375 * pga)

    within = quad(density, 0.05, 2, points=[0.1, 0.2, 0.3, 0.4, 0.5], epsrel=1e-3)[0]
    expected = within + ratio(2) * rate(2)
    assert yearly(zone_pga=0.23, **changed)["loss_ratio"] == pytest.approx(expected, rel=2e-3)


def test_an_unknown_zone_takes_its_names_or_else_the_highest():
    assert yearly(seismic_zone="B")["loss"] == yearly(zone_pga=0.23)["loss"]
    superseded = yearly(seismic_zone="3")
    assert (superseded["loss"], assumed(superseded)) == (
        yearly(zone_pga=0.33)["loss"],
        {"zone_pga"},
    )
    unknown = yearly(lon=np.nan, lat=np.nan)  # annual loss needs no position
    assert unknown["loss"] == yearly(zone_pga=0.33)["loss"]
    assert assumed(unknown) == {"zone_pga"}
    assert not yearly(nbi_structure_code=502)["assessed"]


def test_an_owners_curve_is_scaled_to_the_zone_or_taken_as_given():
    # The default shape, with 0.276 g = 1.2 × 0.23 at 475 years.
    points = [0.1, 0.276, 0.8]
    rates = [(each / 0.276) ** (-1 / 0.375) / 475 for each in points]
    scaled = yearly(HazardCurve(points, rates), zone_pga=0.33)
    assert scaled["loss_ratio"] == pytest.approx(0.009245, abs=5e-7)
    as_given = yearly(HazardCurve(points, rates, scaled=False))
    assert as_given["loss"] == pytest.approx(yearly(zone_pga=0.23)["loss"])
    assert assumed(as_given) == set()


def test_unknown_facts_give_the_worst_year():
    known = [
        yearly(zone_pga=0.33, ground=ground, pier_type=pier)["loss"]
        for ground in ("firm", "medium", "soft")
        for pier in ("single_column", "frame", "wall")
    ]
    assert yearly(zone_pga=0.33, ground="", pier_type="")["loss"] == pytest.approx(max(known))
