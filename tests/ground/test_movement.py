import math

import numpy as np
import pytest

from seismic.ground.methods import movement
from seismic.ground.methods.errors import MethodError
from seismic.ground.methods.movement import Accelerogram, newmark, response_spectrum
from seismic.ground.methods.spectrum import Spectrum
from tests.ground.samples import pulse

G = 980.665
NOISE = Accelerogram(0.02, np.random.default_rng(1).normal(0, 0.1, 300))


@pytest.mark.parametrize(
    ("wall", "means", "deviations"),
    [
        ("gravity", [48.55, 24.625, 6.625], [130, 30, 13]),
        ("sheet_pile", [42.025, 13.075, 5.75], [27, 20, 5]),
    ],
)
def test_the_regressions_with_their_scatter(wall, means, deviations):
    found = vars(movement.regression(wall, 0.8)).values()
    assert [each.mean for each in found] == pytest.approx(means)
    assert [each.deviation for each in found] == deviations


def test_a_regression_stops_at_zero():
    assert movement.regression("gravity", 2).movement_cm.mean == 0


def test_the_closed_forms():
    assert movement.richards_elms_cm(0.12, 0.3, 40) == pytest.approx(18.482, 1e-4)
    assert movement.whitman_liao_cm(0.12, 0.3, 40) == pytest.approx(4.6852, 1e-4)
    assert movement.richards_elms_cm(0.08, 0.3, 40) is None


@pytest.mark.parametrize("values", [pulse(), np.full(51, 0.3)], ids=["at rest", "still sliding"])
def test_a_rectangular_pulse(values):
    found = newmark(Accelerogram(0.01, values), 0.1)
    assert (found.forward_cm, found.reversed_cm) == (pytest.approx(73.55, 1e-3), 0)
    assert newmark(Accelerogram(0.01, -values), 0.1).movement_cm == pytest.approx(73.55, 1e-3)


@pytest.mark.parametrize("kt", [0.02, 0.1])
def test_the_block_agrees_with_stepping_through_time(kt):
    step, speed, slid = 1e-4, 0.0, 0.0
    for ground in np.interp(
        np.arange(0, NOISE.duration_s, step), NOISE.times_s, NOISE.acceleration
    ):
        speed = max(0.0, speed + (ground - kt) * G * step)
        slid += speed * step
    assert newmark(NOISE, kt).forward_cm == pytest.approx(slid + speed**2 / (2 * kt * G), 0.02)


def test_a_stronger_wall_slides_less_and_not_at_all_from_the_peak():
    slid = [newmark(NOISE, kt).movement_cm for kt in np.linspace(0.01, NOISE.pga, 30)]
    assert slid == sorted(slid, reverse=True)
    assert slid[-1] == 0


def test_the_largest_of_several_records_each_scaled():
    records = [Accelerogram(0.01, pulse(-0.1)), NOISE]
    assert movement.largest_sliding_cm(records, 0.1, pga=0.3) == pytest.approx(73.55, 1e-3)


@pytest.mark.parametrize("kt", [0, -0.1, math.nan])
def test_a_wall_that_cannot_stand_has_no_movement_to_give(kt):
    with pytest.raises(MethodError, match="not_positive"):
        newmark(NOISE, kt)


def test_the_spectrum_at_resonance_and_under_a_step():
    sine = Accelerogram(0.005, 0.1 * np.sin(2 * np.pi * np.arange(0, 40, 0.005) / 0.5))
    assert response_spectrum(sine, [0, 0.5]) == pytest.approx([0.1, 0.1 / (2 * 0.05)], 1e-3)
    overshoot = math.exp(-math.pi * 0.05 / math.sqrt(1 - 0.05**2))
    step = Accelerogram(0.005, np.full(2000, 0.1))
    assert response_spectrum(step, 1) == pytest.approx([0.1 * (1 + overshoot)], 1e-3)


def test_a_record_passes_at_the_scale_that_it_needs_and_not_below():
    target = Spectrum(0.66, 0.49)
    needed = movement.match(NOISE, target, 0.5).scale_needed
    found = movement.match(NOISE, target, 0.5, needed)
    assert found.passes
    assert min(found.lowest_share / 0.9, found.mean_share) == pytest.approx(1)
    assert 0.1 <= found.lowest_at_s <= 0.75
    assert not movement.match(NOISE, target, 0.5, 0.99 * needed).passes


@pytest.mark.parametrize("kt", [0.005, 0.05, 0.2])
def test_leaving_out_the_quiet_ends_of_a_record_changes_nothing(kt):
    record = Accelerogram(0.02, np.pad(NOISE.acceleration, 1000))
    whole = [movement.sliding_history(record, kt, scale)[1][-1] for scale in (1.5, -1.5)]
    found = newmark(record, kt, 1.5)
    assert [found.forward_cm, found.reversed_cm] == pytest.approx(whole, 1e-9)
