from dataclasses import replace
from math import nan

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from seismic.screening import choices
from seismic.screening.methods import caltrans, demand, ground, japanese, motc, seats, triage
from seismic.screening.methods.facts import Units
from seismic.screening.methods.screening import DEFICIENCIES

KNOWN = {
    "spans": 4,
    "design_year": 1975,
    "ground": "medium",
    "liquefaction_index": 8,
    "soil_variation": "some",
    "exposed_scour_m": 1,
    "allowable_scour_m": 4,
    "hinge": 0,
    "span_m": 40,
    "pier_height_m": 9,
    "seat_length_cm": 54,
    "skew_deg": 0,
    "restrainers": "faulty",
    "gradient_pct": -3,
    "zone_pga": 0.28,
    "shallow_share": 0.25,
    "pier_aspect_ratio": 3,
    "hoop_detail": "non_ductile",
    "shortest_pier_m": 7.5,
    "cutoff_hoop_ratio": 0.5,
    "crack_degree": 3,
    "redundancy": "single_one_way",
    "anomaly_unseating": 0.5,
    "anomaly_strength": 0,
    "anomaly_stability": 0.1,
}


def factor(item, **facts):
    return pytest.approx([end[0] for end in motc.factors(Units(**facts))[item]])


def test_the_three_sheets_of_a_unit_that_is_fully_known():
    # N = 50 + 10 + 9 = 69 cm
    unseating = [2, 1.32, 5.36, 1.34, 2, 0, 25 * 15 / 34.5, 7.5, 2, 8 * 0.1 / 0.15, 0, 1, 4]
    # B209: half the hoops score 4, as the source says.
    strength = [2, 1.32, 4.02, 1.34, 2, 4, 16, 3.2, 4, 2.4, 6.7, 3, 0, 1.5, 0]
    stability = [20.1, 10, 5, 1]
    sheets = motc.score(Units(**KNOWN)).sheets.values()
    for (low, high), lines in zip(sheets, (unseating, strength, stability), strict=True):
        assert low == high == pytest.approx(sum(lines))


def test_with_nothing_known_each_sheet_is_from_0_to_100():
    assert [(low, high) for low, high in motc.score(Units()).sheets.values()] == [(0, 100)] * 3


def test_a_single_span_scores_nothing_for_piers_or_hinges():
    sheets = motc.score(Units(spans=1)).sheets
    assert sheets["strength"].high == 100 - (8 + 16 + 8 + 6 + 4 + 6)
    assert sheets["unseating"].high == 100 - 6


def test_a_score_must_be_above_a_cut_off():
    assert motc.level([30, 30.01, 60, 60.01]).tolist() == ["routine", "soon", "soon", "at_once"]
    # 40 × 0.55 + 20 × 0.35 + 1 is 30, though not in binary.
    facts = {"liquefaction_index": 0, "exposed_scour_m": 5.5, "allowable_scour_m": 10}
    unit = Units(**facts, shallow_share=0.35, anomaly_stability=0.1)
    assert motc.level(motc.score(unit).sheets["stability"].high) == "routine"


@pytest.mark.parametrize(
    ("facts", "expected"),
    [
        ({"design_year": 1959}, [1, 1]),
        ({"design_year": 1960}, [0.5, 1]),
        ({"design_year": 1960, "design_month": 10}, [1, 1]),
        ({"design_year": 1960, "design_month": 11}, [0.5, 0.5]),
        ({"design_year": 1987}, [0.25, 0.5]),
        ({"design_year": 1987, "design_month": 1}, [0.5, 0.5]),
        ({"design_year": 1987, "design_month": 2}, [0.25, 0.25]),
        ({"design_year": 1995}, [0, 0.25]),
        ({"design_year": 1995, "design_month": 2}, [0, 0]),
        ({"design_year": 1996}, [0, 0]),
        ({"code_era": "before_1987"}, [0.5, 1]),
        ({"code_era": "1987"}, [0.25, 0.25]),
        ({"code_era": "2000"}, [0, 0]),
        ({"year_built": 1955}, [1, 1]),
        ({"year_built": 2010}, [0, 1]),
    ],
)
def test_the_steps_of_the_design_date(facts, expected):
    assert factor("design_date", **facts) == expected


@pytest.mark.parametrize(
    ("item", "facts", "expected"),
    [
        ("liquefaction", {"liquefaction_index": 0}, [0, 0]),
        ("liquefaction", {"liquefaction_index": 5}, [0.33, 0.33]),
        ("liquefaction", {"liquefaction_index": 15}, [0.67, 0.67]),
        ("liquefaction", {"liquefaction_index": 15.1}, [1, 1]),
        ("scour", {"exposed_scour_m": 6, "allowable_scour_m": 4}, [1.5, 1.5]),
        ("scour", {"exposed_scour_m": 0}, [0, 0]),
        ("scour", {"exposed_scour_m": 0, "allowable_scour_m": 0}, [0, 0]),
        ("scour", {"exposed_scour_m": 0.05, "allowable_scour_m": 0}, [1, 1]),
        ("scour", {"exposed_scour_m": 0.3, "allowable_scour_m": 0}, [3, 3]),
        ("scour", {"exposed_scour_m": 2}, [0, 1]),
        ("scour", {"exposed_scour_m": 0, "scour_may_be_worse": 1}, [0, 1]),
        ("seat_length", {"seat_length_cm": 20, "span_m": 40, "spans": 1, "skew_deg": 0}, [1, 1]),
        ("seat_length", {"seat_length_cm": 90, "span_m": 40, "spans": 1, "skew_deg": 0}, [0, 0]),
        ("seat_length", {"seat_length_cm": 45, "span_m": 40}, [0.5, 1]),  # N is at least 60
        ("restrainers", {"restrainers": "fitted"}, [0, 0.5]),
        ("zone", {"zone_pga": 0.45}, [1, 1]),
        ("zone", {"seismic_zone": "B"}, [1 / 3, 1 / 3]),
        ("zone", {"seismic_zone": "2"}, [1 / 3, 1]),
        ("hoops", {"design_year": 1980}, [1, 1]),
        ("hoops", {"design_year": 1980, "retrofitted": 1}, [0, 1]),
        ("hoops", {"design_year": 1990, "code_era": "1995"}, [0, 0]),
        ("hoops", {"design_year": 1995}, [0, 1]),
        ("hoops", {"design_year": 2005, "hoop_detail": "non_ductile"}, [1, 1]),
        ("pier_heights", {"spans": 2}, [0, 0]),
        ("cracks", {"crack_degree": 2, "cracks_may_be_worse": 1}, [0.33, 1]),
        ("redundancy", {"pier_type": "single_column", "continuity": "simple"}, [1, 1]),
        ("redundancy", {"pier_type": "single_column", "continuity": "continuous"}, [0.5, 1]),
        ("redundancy", {"pier_type": "frame", "continuity": "simple"}, [0.5, 0.5]),
        ("redundancy", {"pier_type": "frame", "bearing_type": "monolithic"}, [0, 0]),
    ],
)
def test_factors(item, facts, expected):
    assert factor(item, **facts) == expected


def test_the_allowable_scour_by_rule():
    units = Units(
        foundation_type=["pile", "caisson", "spread", "pile"],
        allowable_scour_m=[nan, nan, nan, 3],
        pile_cap_m=2,
        foundation_length_m=20,
    )
    assert motc.allowable_scour_m(units) == pytest.approx([6, 4, nan, 3], nan_ok=True)


@given(st.sets(st.sampled_from(sorted(KNOWN))))
def test_forgetting_facts_only_widens_a_score(forgotten):
    truth = motc.score(Units(**KNOWN)).sheets
    blurred = motc.score(Units(**{k: v for k, v in KNOWN.items() if k not in forgotten})).sheets
    for name, (low, high) in blurred.items():
        assert low <= truth[name].high <= high


PUBLISHED = caltrans.Bridges(
    year=1955,
    rock_pga=0.45,
    high_risk_soil=0,
    hinges=0,
    pier_type="single_column",
    daily_vehicles=20_000,
    length_m=160 * 0.3048,
    pier_height_m=25 * 0.3048,
    skew_deg=15,
    facility_crossed="state",
    route_carried="funded_local",
    detour_km=10 * 1.609344,
    monolithic_abutments=1,
)


def test_the_published_caltrans_rating():
    low, high = caltrans.rating(caltrans.factors(PUBLISHED))
    assert low == high == pytest.approx(0.46, abs=0.005)


def test_caltrans_factors_stop_at_1():
    beyond = {"rock_pga": 1, "hinges": 5, "length_m": 9000, "pier_height_m": 30, "detour_km": 500}
    found = caltrans.factors(replace(PUBLISHED, **beyond, year=[1945, 1946, 1971, 1972]))
    assert found["year"].high.tolist() == [0.5, 1, 1, 0]
    assert {found[n].high[0] for n in ("rock_pga", "hinges", "traffic", "height", "detour")} == {1}
    assert caltrans.rating(caltrans.factors(caltrans.Bridges())) == (0, 1)


@pytest.mark.parametrize(
    ("factors", "expected"),
    [
        ((6, 10, 1, 1), "A"),
        ((2, 10, 1, 1), "B"),
        ((1.9, 10, 1, 4.9), "C"),
        ((1, 1, 1, 5), "B"),
        ((2, 10, 1, 10), "A"),
        ((1, 1, 2, 24), "C"),
        ((1, 1, 2, 25), "B"),
        ((1, 1, 2, 50), "A"),
        ((1, 1, 1, nan), ""),
    ],
)
def test_the_japanese_rank(factors, expected):
    assert japanese.rank(*factors).rank == expected


def test_the_seat_length():
    assert seats.required_cm(40, 10, 40) == pytest.approx(70 * 1.2)
    units = Units(
        span_m=40,
        pier_height_m=[10, 10, 10, 10, nan, nan],
        skew_deg=0,
        curved=[0, 0, 1, 1, 0, 0],
        seat_length_cm=[69, 70, 83, 84, 59, 200],
    )
    expected = ["short", "enough", "below_advised", "enough", "short", "unknown"]
    assert seats.check(units).verdict.tolist() == expected


def test_the_triage():
    found = triage.triage(Units(spans=[3, 3, 1, 3, nan], design_year=[1990, 2000, nan, 1995, 2000]))
    assert found.group.tolist() == [0, 1, 2, 0, 1]
    assert found.assumed.tolist() == [False, False, False, True, True]
    assert not found.first_works.any()
    worn = Units(crack_degree=2, exposed_scour_m=4, allowable_scour_m=4, restrainers="none")
    assert triage.triage(worn).first_works.all()


def test_the_remaining_life_earthquake():
    assert demand.return_period_years([50, 20, 1]) == pytest.approx([475.06, 190.32, 10], abs=0.01)
    assert demand.remaining_life_pga(0.33, 20, 0.3) == pytest.approx(0.33 * 0.76005, abs=1e-4)
    low, high = demand.demand_pga(0.33, [50, 20, 100])
    # (190.32/475)^0.3 = 0.760 and ^0.45 = 0.663; (949.6/475)^0.3 = 1.231 and ^0.45 = 1.366
    assert np.array([low, high]).T.tolist() == [[0.396, 0.396], [0.262, 0.301], [0.487, 0.541]]
    assert demand.collapse_pga(1.5, 2) == 0.3


def test_the_ground_period():
    assert ground.read_layers("4@100 + 12@200") == [(4, 100), (12, 200)]
    assert ground.period_s([4, 12], [100, 200]) == pytest.approx(0.4)
    with pytest.raises(ValueError, match="150@4"):
        ground.read_layers("4@100+150@4")


def test_the_pages_have_words_for_all_that_the_methods_give():
    assert tuple(choices.Deficiency.values) == DEFICIENCIES
    assert tuple(choices.SeatCheck.values) == seats.VERDICTS
    assert tuple(choices.TriageGroup.values) == triage.GROUPS
    assert tuple(choices.FirstWork.values) == triage.FIRST_WORKS
    assert choices.Sheet.values == [*motc.SHEETS]
