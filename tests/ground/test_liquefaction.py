import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from seismic.ground.methods import liquefaction
from seismic.ground.methods.errors import MethodError
from seismic.ground.methods.liquefaction import Risk, State, assess
from seismic.ground.methods.soil import Layer, Profile, Soil

EXAMPLE = Profile(
    [
        Layer(0, 2, 18),
        Layer(2, 8, 19.5, 8, 10),
        Layer(8, 14, 19.5, 14, 20),
        Layer(14, 20, 19.5, 28, 3),
    ],
    water_depth_m=2,
)


def one_layer(water=0, bottom=20, **facts):
    return assess(Profile([Layer(0, bottom, 19, **facts)], water), 0.24, 7.3)


def test_the_computed_example():
    found = assess(EXAMPLE, 0.24, 7.3)
    assert [(s.depth_m, s.n1_cs, s.csr, s.crr, s.fl, s.de) for s in found.slices[1:]] == [
        pytest.approx((5, 11.001, 0.21789, 0.12205, 0.60007, 1 / 3), 1e-4),
        pytest.approx((11, 17.229, 0.23573, 0.18331, 0.83303, 1), 1e-4),
        pytest.approx((17, 20.792, 0.20349, 0.22551, 1.1872, 1), 1e-4),
    ]
    assert (found.msf, found.pl) == pytest.approx((1.0713, 22.505), 1e-4)
    assert (found.risk, found.liquefies, found.is_complete) == (Risk.VERY_HIGH, True, True)
    assert [found.reduction_at(z) for z in (-1, 1, 5, 25)] == [None, 1, pytest.approx(1 / 3), 1]


def test_the_water_table_cuts_a_layer_in_two():
    first = Layer(0, 8, 18, 8, 10, saturated_unit_weight=19.5)
    dry, wet, *_rest = assess(Profile([first, *EXAMPLE.layers[2:]], 2), 0.24, 7.3).slices
    assert (dry.state, wet.fl) == (State.DRY, pytest.approx(0.60007, 1e-4))


@pytest.mark.parametrize("resistance", [0.22, 0.28])
def test_the_studys_printed_reductions(resistance):
    assert liquefaction.reduction(0.85, 2.5, resistance) == pytest.approx(0.67, abs=0.005)
    assert liquefaction.reduction(0.53, 7.5, resistance) == pytest.approx(0.33, abs=0.005)


@pytest.mark.parametrize(
    ("depth", "resistance", "column"),
    [
        (10, 0.3, [0, 1 / 3, 2 / 3, 1]),
        (10, 0.31, [1 / 6, 2 / 3, 1, 1]),
        (11, 0.1, [1 / 3, 2 / 3, 1, 1]),
    ],
)
def test_the_table_of_reductions(depth, resistance, column):
    found = [liquefaction.reduction(fl, depth, resistance) for fl in (1 / 3, 2 / 3, 1, 1.01)]
    assert found == pytest.approx(column)


def test_the_classes_of_risk():
    classes = [liquefaction.risk_of(pl) for pl in (0, 5, 15, 15.1)]
    assert classes == [Risk.VERY_LOW, Risk.LOW, Risk.HIGH, Risk.VERY_HIGH]


def test_the_n_factor_scales_the_blow_count():
    lower = assess(EXAMPLE, 0.24, 7.3, n_factor=0.8)
    assert lower.slices[3].n1_cs == pytest.approx(
        0.8 * 20.792, 1e-4
    )  # clean sand, so in proportion


@pytest.mark.parametrize(
    ("facts", "state"),
    [
        ({"fines_pct": 10}, State.NO_BLOW_COUNT),
        ({"spt_n": 60}, State.NO_FINES),
        ({"spt_n": 60, "fines_pct": 10, "water": None}, State.NO_WATER_DEPTH),
        ({"spt_n": 60, "fines_pct": 10, "bottom": 12}, State.NOT_LOGGED),
    ],
)
def test_what_cannot_be_assessed_is_never_called_safe(facts, state):
    found = one_layer(**facts)
    assert (found.slices[-1].state, found.slices[-1].de) == (state, None)
    assert (found.liquefies, found.risk, found.is_complete) == (None, None, False)


@pytest.mark.parametrize(
    ("facts", "state"),
    [
        ({"spt_n": 60, "fines_pct": 10}, State.DENSE),
        ({"water": 10.5}, State.DEEP_WATER),
        ({"soil": Soil.CLAY}, State.COHESIVE),
        ({"fines_pct": 80, "clay_pct": 30, "plasticity_index": 20}, State.COHESIVE),
        ({"soil": Soil.ROCK, "bottom": 6}, State.ROCK),
    ],
)
def test_soil_that_does_not_liquefy(facts, state):
    found = one_layer(**facts)
    assert (found.slices[-1].state, found.liquefies, found.risk) == (state, False, Risk.VERY_LOW)


@pytest.mark.parametrize(
    "facts", [{"fines_pct": 80}, {"fines_pct": 80, "soil": Soil.CLAY, "plasticity_index": 15}]
)
def test_fine_soil_is_assessed_until_it_is_ruled_out(facts):
    assert one_layer(spt_n=3, **facts).liquefies


@pytest.mark.parametrize(
    ("layers", "code"),
    [
        ([(0, 5, 19), (4, 9, 19)], "layers_overlap"),
        ([(0, 5, 19), (6, 9, 19)], "layers_gap"),
        ([(0, -5, 19)], "out_of_range"),
        ([(5, 2, 19)], "layer_upside_down"),
        ([(0, 5, 9)], "lighter_than_water"),
        ([(0, 5, 19, math.nan)], "out_of_range"),
        ([], "no_layers"),
    ],
)
def test_impossible_logs_are_refused(layers, code):
    with pytest.raises(MethodError, match=code):
        Profile([Layer(*each) for each in layers], 0)


@given(
    st.floats(0, 100), st.floats(0, 100), st.floats(-5, 25), st.floats(0.01, 1), st.floats(0.1, 40)
)
def test_the_index_is_a_number_and_rises_with_the_shaking(count, fines, water, pga, bottom):
    profile = Profile([Layer(0, bottom, 10, count, fines)], water)
    weak, strong = assess(profile, pga, 7), assess(profile, pga * 1.5, 7)
    assert 0 <= weak.pl <= strong.pl <= strong.pl_at_most <= 100 + 1e-9


@pytest.mark.parametrize("first", [0.05, np.float64(1)])
def test_an_assessment_carries_over_to_other_shaking(first):
    found = assess(EXAMPLE, first, 7.3).at(0.24)
    assert [each.fl for each in found.slices[1:]] == pytest.approx([0.60007, 0.83303, 1.1872], 1e-4)
    assert [each.de for each in found.slices] == pytest.approx([1, 1 / 3, 1, 1])
