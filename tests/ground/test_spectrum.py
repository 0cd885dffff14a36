import pytest

from seismic.ground.methods.errors import MethodError
from seismic.ground.methods.soil import Layer, Profile, Soil
from seismic.ground.methods.spectrum import (
    Coefficients,
    Hazard,
    KhRule,
    Level,
    Override,
    Spectrum,
    amplification,
    classify,
    design_spectrum,
    exceedance,
    seismic_coefficient,
    site_class,
)
from seismic.ground.wording import word


def test_keelungs_printed_pga_needs_fa_of_1():
    hazard = Hazard(2, Coefficients(0.6, 0.35, fa=1.0))
    first, second = (design_spectrum(hazard, level) for level in (Level.I, Level.II))
    assert (first.pga, first.vertical_pga) == pytest.approx((0.074, 0.037), abs=0.0005)
    assert (second.pga, second.vertical_pga) == pytest.approx((0.24, 0.12))
    assert first.overrides == second.overrides == (Override("Fa", 1.1, 1.0),)


def test_keelung_by_the_table():
    hazard = Hazard(2, Coefficients(0.6, 0.35))
    found = design_spectrum(hazard, Level.II)
    assert (found.fa, found.fv, found.pga, found.t0_s) == pytest.approx(
        (1.1, 1.4, 0.264, 0.74242), 1e-4
    )
    assert design_spectrum(hazard, Level.I).pga == pytest.approx(0.081231, 1e-4)
    assert not found.overrides


@pytest.mark.parametrize(
    ("level", "fv", "ss", "sd1", "pga", "t0"),
    [
        (Level.II, 1.2, 0.984, 0.734, 0.394, 0.746),  # printed
        (Level.III, 1.2, 1.25, 0.99, 0.5, 0.792),
        (Level.II, None, 0.984, 0.6732, 0.3936, 0.68415),  # with the table's Fv
        (Level.III, None, 1.25, 0.9075, 0.5, 0.726),
    ],
)
def test_near_the_chelungpu_fault(level, fv, ss, sd1, pga, t0):
    hazard = Hazard(2, Coefficients(na=1.23, nv=1.36, fv=fv), Coefficients(na=1.25, nv=1.5, fv=fv))
    found = design_spectrum(hazard, level)
    assert (found.ss, found.sd1, found.pga, found.t0_s) == pytest.approx(
        (ss, sd1, pga, t0), abs=0.0005
    )
    assert found.sa(0.548) == pytest.approx(ss)
    assert found.vertical_ratio == pytest.approx(2 / 3)


def test_the_four_branches_of_the_spectrum():
    found = Spectrum(ss=0.8, sd1=0.4).curve([0, 0.05, 0.1, 0.5, 1, 1.25, 4])  # T0 is 0.5 s
    assert found == pytest.approx([0.32, 0.56, 0.8, 0.8, 0.4, 0.32, 0.32])


def test_amplification_is_linear_within_the_table_and_flat_outside():
    assert amplification(3, 0.75, 0.425) == pytest.approx((1.05, 1.55))
    assert amplification(3, 0.2, 0.9) == pytest.approx((1.2, 1.4))
    assert amplification(1, 0.5, 0.3) == (1, 1)


@pytest.mark.parametrize(("zone", "t0"), [(1, 1.6), (2, 1.3), (3, 1.05), (4, 0.85)])
def test_the_taipei_basin(zone, t0):
    found = design_spectrum(Hazard(basin_zone=zone), Level.II)
    assert (found.ss, found.t0_s, found.in_basin) == (0.6, pytest.approx(t0), True)


@pytest.mark.parametrize(
    ("hazard", "level", "cause"),
    [
        (Hazard(2, Coefficients(0.6, 0.35)), Level.III, "level III are not given"),
        (Hazard(basin_zone=1), Level.III, "level III are not given"),
        (Hazard(basin_zone=5), Level.II, "from 1 to 4"),
        (Hazard(None, Coefficients(fa=1), basin_zone=1), Level.II, "spectrum of its own"),
        (Hazard(2, Coefficients(na=1.2)), Level.II, "both NA and NV"),
        (Hazard(None, Coefficients(0.6, 0.35)), Level.II, "site class"),
        (Hazard(2, Coefficients(float("nan"), 0.35)), Level.II, "ss must be a number"),
    ],
)
def test_what_is_missing_is_named(hazard, level, cause):
    with pytest.raises(MethodError) as refusal:
        design_spectrum(hazard, level)
    assert cause in word(refusal.value)


def test_the_two_rules_for_kh():
    assert seismic_coefficient(0.343) == 0.343
    assert seismic_coefficient(0.343, KhRule.CUBE_ROOT) == pytest.approx(0.7 / 3)
    assert seismic_coefficient(0.19, KhRule.CUBE_ROOT) == 0.19


def test_the_printed_chances_of_exceedance():
    chances = [round(100 * exceedance(50, life)) for life in (2, 5, 10, 25, 50, 100)]
    assert chances == [4, 10, 18, 40, 64, 87]


def test_the_bounds_of_the_site_classes():
    assert [site_class(speed) for speed in (361, 360, 180, 179)] == [1, 2, 2, 3]
    assert site_class(300, firm_above_m_s=270) == 1


def test_the_mean_speed_is_by_travel_time_over_the_top_30_m():
    sand, clay = Layer(0, 10, 19, spt_n=8), Layer(10, 20, 19, spt_n=8, soil=Soil.CLAY)
    found = classify(Profile([sand, clay, Layer(20, 45, 19, spt_n=3, vs_m_s=400)], 2))
    assert found.vs_m_s == pytest.approx(30 / (10 / 160 + 10 / 200 + 10 / 400))
    assert (found.site_class, found.is_complete, found.clamped) == (2, True, False)


@pytest.mark.parametrize(("count", "speed"), [(0, 80), (100, 80 * 50 ** (1 / 3))])
def test_the_formula_for_speed_is_not_carried_beyond_its_range(count, speed):
    found = classify(Profile([Layer(0, 12, 19, spt_n=count)], 2))
    assert (found.vs_m_s, found.clamped, found.is_complete) == (pytest.approx(speed), True, False)
