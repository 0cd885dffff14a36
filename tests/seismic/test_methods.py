from itertools import product
from math import cos, exp, log, radians, sqrt
from statistics import NormalDist

import numpy as np
import pyproj
import pytest
from hypothesis import given
from hypothesis import strategies as st

from assets.geo import distance_km
from seismic.methods import fragility, haz_taiwan, shaking
from tests.seismic.stocks import assess, assumed


def test_the_worked_example():
    assert shaking.on_firm_ground(7.1, 20).sa10 == pytest.approx(0.30729, abs=5e-6)
    result = assess()
    assert (result["bridge_class"], assumed(result)) == ("2C", set())
    assert result["sa10"] == pytest.approx(0.42797, abs=5e-6)
    assert result["shares"] == pytest.approx([0.1067, 0.3972, 0.2056, 0.2264], abs=5e-5)
    assert result["rebuild_cost"] == pytest.approx(280_254_650)
    assert result["loss"] == pytest.approx(72_371_687, abs=1)
    assert result["loss_retrofitted"] == pytest.approx(7_051_355, abs=1)


def test_pga_and_short_period_motion_follow_the_published_coefficients():
    firm = shaking.on_firm_ground(6.3, 35)
    pga = 0.0036944 * exp(1.7537666 * 6.3) * (35 + 0.1221955 * exp(0.7831508 * 6.3)) ** -2.0564446
    sa03 = 0.009736 * exp(1.7348416 * 6.3) * (35 + 0.1136533 * exp(0.8003162 * 6.3)) ** -2.08572121
    assert (firm.pga, firm.sa03) == pytest.approx((pga, sa03))


@pytest.mark.parametrize(
    ("ground", "firm", "factors"),
    [
        ("firm", (0.2, 0.5, 0.2), (1, 1, 1)),
        ("medium", (0.25, 0.625, 0.25), (1.125, 1.125, 1.45)),
        ("soft", (0.01, 0.01, 0.01), (1.4, 1.4, 1.8)),
        ("basin", (0.9, 2.0, 0.9), (1, 1, 1.6)),
    ],
)
def test_site_factors_are_linear_between_columns_and_flat_outside(ground, firm, factors):
    site = shaking.on_site(shaking.Shaking(*map(np.array, firm)), ground)
    assert (site.pga, site.sa03, site.sa10) == pytest.approx(np.multiply(firm, factors))


@pytest.mark.parametrize(
    ("changed", "expected"),
    [
        ({"spans": 1, "length_m": 30}, "1C"),
        ({"pier_type": "frame"}, "3C"),
        ({"pier_type": "wall", "design_year": 1994}, "4C"),
        ({"continuity": "continuous", "design_year": 1995}, "5S"),
        ({"continuity": "continuous", "pier_type": "frame", "retrofitted": 1}, "6S"),
        ({"continuity": "continuous", "pier_type": "wall", "max_span_m": 150}, "7C"),
        ({"structure_type": "other"}, "8C"),
    ],
)
def test_classes(changed, expected):
    result = assess(**changed)
    assert (result["bridge_class"], result["outside_method"]) == (expected, False)


@pytest.mark.parametrize("changed", [{"structure_type": "arch"}, {"max_span_m": 151}, {"spans": 2}])
def test_arches_and_long_spans_are_type_8_and_flagged(changed):
    result = assess(**changed)  # 370 m in two spans has one of 185 m at least
    assert (result["bridge_class"], result["outside_method"]) == ("8C", True)


@pytest.mark.parametrize(
    ("changed", "medians", "k3d", "ratios"),
    [
        ({"spans": 1, "length_m": 30}, (0.30, 0.60, 0.98, 1.39), 1, (0.03, 0.15, 0.4, 1)),
        ({"spans": 2, "length_m": 60}, (0.20, 0.28, 0.46, 0.58), 1.25, (0.03, 0.15, 0.4, 0.67)),
        (
            {"spans": 3, "continuity": "continuous"},
            (0.2, 0.28, 0.4, 0.5),
            1.11,
            (0.03, 0.15, 0.4, 2 / 3),
        ),
        (
            {"spans": 20, "continuity": "continuous", "retrofitted": 1, "ground": "soft"},
            (0.22 * 1.5, 0.40 * 1.5, 0.60 * 1.5, 0.80 * 1.5),
            1 + 0.33 / 19,
            (0.01, 0.04, 0.10, 0.125),
        ),
    ],
)
def test_loss_ratios_against_a_plain_calculation(changed, medians, k3d, ratios):
    result = assess(**changed)
    scale = (1, *[sqrt(cos(radians(20))) * k3d] * 3)
    beyond = [
        NormalDist().cdf(log(result["sa10"] / (median * factor)) / beta)
        for median, factor, beta in zip(medians, scale, (0.5, 0.45, 0.4, 0.4), strict=True)
    ]
    shares = np.subtract(beyond, [*beyond[1:], 0])
    assert result["loss_ratio"] == pytest.approx(np.dot(shares, ratios))


def test_the_owners_cost_wins_and_no_cost_is_not_a_loss_of_zero():
    ratio = 72_371_687 / 280_254_650
    assert assess(replacement_cost=1e9)["loss"] == pytest.approx(1e9 * ratio)
    assert assess(foundation="shallow")["rebuild_cost"] == pytest.approx(370 * 27.1 * 22_100)
    unpriced = assess(width_m=np.nan)
    assert np.isnan(unpriced["loss"])
    assert unpriced["loss_ratio"] == pytest.approx(ratio)


@given(
    st.floats(0, 5),
    st.integers(1, 8),
    st.booleans(),
    st.sampled_from(shaking.GROUNDS),
    st.floats(0, 89),
    st.integers(1, 200),
)
def test_shares_are_never_negative_and_never_pass_one(sa10, number, seismic, ground, skew, spans):
    arrays = (np.array([each]) for each in (sa10, number, seismic, ground, skew, float(spans)))
    shares, ratio = haz_taiwan.damage(*arrays)
    assert shares.min() >= 0
    assert shares.sum() <= 1 + 1e-12
    assert 0 <= ratio[0] <= 1


def test_crossing_curves_are_capped():
    chance = fragility.exceedance(np.array([0.3]), np.array([[0.3, 0.2, 0.3, 0.3]]), 0.4)
    assert chance[0] == pytest.approx([0.5] * 4)


@pytest.mark.parametrize(("distance", "retrofitted"), list(product((5, 20, 60), (0, 1))))
def test_unknown_facts_give_the_worst_of_what_they_could_be(distance, retrofitted):
    options = product(
        ("firm", "medium", "soft"), ("simple", "continuous"), ("single_column", "frame", "wall")
    )
    known = [
        assess(distance, ground=g, continuity=c, pier_type=p, retrofitted=retrofitted)["loss"]
        for g, c, p in options
    ]
    unknown = assess(distance, ground="", continuity="", pier_type="", retrofitted=retrofitted)
    assert unknown["loss"] == pytest.approx(max(known))
    assert assumed(unknown) == {"ground", "continuity", "pier_type"}


@pytest.mark.parametrize("name", ["spans", "skew_deg", "design_year", "retrofitted", "foundation"])
def test_another_unknown_fact_is_listed_and_never_lowers_the_loss(name):
    result = assess(**{name: "" if name == "foundation" else np.nan})
    assert assumed(result) == {name}
    assert result["loss"] >= assess()["loss"]


def test_unknown_ground_may_be_the_basin_only_near_taipei():
    assert assess(ground="", lon=121.53, lat=25.05)["ground_used"] == "basin"
    assert assess(ground="")["ground_used"] == "soft"


def test_distance_is_the_shortest_to_the_trace():
    # On WGS84 at 24° N, a degree is 110.76 km of latitude and 101.75 km of longitude.
    lon, lat = np.array([121.1, 121.0, np.nan]), np.array([24.0, 24.6, np.nan])
    found = distance_km(lon, lat, [(121, 23.5), (121, 24.5)])
    assert found == pytest.approx([10.175, 11.076, np.nan], abs=0.005, nan_ok=True)


@pytest.mark.parametrize("start", [(121, 24), (-122, 37), (179.9, -41)])
def test_distance_agrees_with_the_geodesic_anywhere(start):
    earth = pyproj.Geod(ellps="WGS84")
    end, branch = earth.fwd(*start, 30, 150_000)[:2], [earth.fwd(*start, 250, 60_000)[:2]]
    line = np.array([start, *earth.npts(*start, *end, 15_000), end, *branch])
    random = np.random.default_rng(1)
    starts = (np.full(12, each) for each in start)
    lon, lat, _back = earth.fwd(*starts, random.uniform(0, 360, 12), random.uniform(0, 2e5, 12))
    expected = [
        earth.inv(np.full(len(line), x), np.full(len(line), y), *line.T)[2].min() / 1000
        for x, y in zip(lon, lat, strict=True)
    ]
    assert distance_km(lon, lat, [start, end], branch) == pytest.approx(expected, abs=0.01)
