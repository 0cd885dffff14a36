"""How the sheets are filled from the register, the inspections and the engineer's entries."""

from datetime import date

import pytest
from django.core.exceptions import ValidationError

from core import parameters
from core.access import OPERATOR
from inspections.models import Inspection
from inspections.services import repairs
from seismic import standing
from seismic.screening import services
from seismic.screening.models import ScreeningFacts
from seismic.screening.parameters import FACTORS, POINTS
from seismic.screening.workings import Workings
from tests.screening.helpers import bridge_with, enter, evaluate, inspect, line, screen

UNKNOWN = (0, 1, "unknown")


def test_the_register_alone_makes_one_unit(bridge):
    n = 69 * (1 + 18**2 / 8000)
    known = 2 + 1.32 + 5.36 + 25 * (n - 54) / (n / 2) + 15 + 2 + 8 * 0.1 / 0.15 + 4 * 0.4
    [unit] = Workings(bridge).units()
    assert unit.sheets[0].score_low == pytest.approx(known)
    assert unit.sheets[0].score == pytest.approx(known + 2 + 8 + 8)  # soil, scour, anomalies
    assert (unit.seat.verdict, unit.seat.reasons) == ("short", ["liquefiable ground"])
    assert unit.seat.advised_cm == pytest.approx([1.2 * n, 1.5 * n])
    assert line(bridge, "B102") == [(0.33, 0.33, "register")]
    assert line(bridge, "B211") == line(bridge, "B302") == [UNKNOWN]


def test_an_entry_wins_over_the_register(bridge):
    enter(bridge, ground="basin", foundation_type="spread", restrainers="sound", design_year=2001)
    assert line(bridge, "B102") == line(bridge, "B303") == [(1, 1, "entered")]
    assert line(bridge, "B108") == line(bridge, "B207") == [(0, 0, "entered")]


def test_the_share_of_shallow_foundations_wins_over_their_type(site):
    assert line(bridge_with(foundation="deep", shallow_share=0.4), "B303") == [
        (0.4, 0.4, "register")
    ]


def test_items_of_piers_do_not_apply_to_a_single_span(site):
    assert line(bridge_with(spans=1, design_year=1970), "B207") == [(0, 0, "not_applicable")]


def test_a_year_with_a_step_in_it_is_marked_until_its_month_is_given(site):
    bridge = bridge_with(design_year=1987)
    assert line(bridge, "B101") == [(0.25, 0.5, "unknown")]
    assert "month" in Workings(bridge).units()[0].sheets[0].items[0].note
    enter(bridge, design_month=6)
    assert line(bridge, "B101") == [(0.25, 0.25, "entered")]


def test_spans_that_no_unit_covers_are_still_screened(bridge):
    enter(bridge, first_span=1, last_span=1, seat_length_cm=200)
    first, rest = Workings(bridge).units()
    assert (first.unit, first.seat.verdict) == ("U1", "enough")
    assert first.seat.required_cm == pytest.approx(64 * 1.0405)  # its own span is 20 m
    assert (rest.id, rest.unit, rest.seat.verdict) == (None, "S2–S4", "short")
    assert Workings(bridge).summary["seat_check"] == "short"


def test_a_bridge_takes_its_worst_unit_and_sheet(bridge):
    enter(bridge, first_span=1, last_span=2)
    scoured = {"exposed_scour_m": 9, "pile_cap_m": 2, "foundation_length_m": 5}
    enter(bridge, "U2", first_span=3, last_span=4, **scoured)
    summary = Workings(bridge).summary
    assert (summary["unit"], summary["sheet"], summary["level"]) == ("U2", "stability", "at_once")
    assert (summary["score_low"], summary["score"]) == (20.1 + 120, 20.1 + 120 + 10)


def test_a_sound_periodic_inspection_settles_cracks_and_scour(bridge):
    inspect(approve=False)
    inspect(kind="routine")
    assert line(bridge, "B211") == line(bridge, "B302") == [UNKNOWN]
    inspect(date="2021-01-01")
    assert line(bridge, "B211") == line(bridge, "B302") == [(0, 0, "inspection")]


def test_what_an_inspection_did_not_see_stays_unknown(bridge):
    inspect("P1,pier_foundation,,_0__,", "P2,pier,crack,2221,")
    assert line(bridge, "B211") == [(0.33, 1, "unknown")]
    assert line(bridge, "B302") == [UNKNOWN]
    inspect(date="2021-01-01")
    assert line(bridge, "B302") == [(0, 0, "inspection")]
    Inspection.objects.update(scope="above_water")
    assert line(bridge, "B302") == line(bridge, "B211") == [UNKNOWN]


def test_a_crack_counts_in_the_units_that_its_pier_carries(bridge):
    for code, first, last in (("U1", 1, 1), ("U2", 2, 3), ("U3", 4, 4)):
        enter(bridge, code, first_span=first, last_span=last)
    inspect("P1,pier,crack,3222,", "P3,pier,spall,4222,", "S4,girder,crack,4222,")
    assert [high for _low, high, _source in line(bridge, "B211")] == [0.67, 0.67, 0]


def test_an_entry_does_not_hide_what_an_inspection_found(bridge):
    enter(bridge, crack_degree=2, exposed_scour_m=1, allowable_scour_m=4, restrainers="sound")
    inspect(
        "P1,pier,crack,4222,", "P2,pier_foundation,scour,3222,300", "P1,restrainer,fallen,3222,"
    )
    inspect(date="2020-06-01", kind="routine")  # a patrol that passes them by
    assert line(bridge, "B211") == [(1, 1, "inspection")]
    assert line(bridge, "B302") == [(0.75, 0.75, "entered")]
    assert line(bridge, "B108") == [(0.5, 0.5, "inspection")]
    assert Workings(bridge).summary["first_works"] == ["cracks", "foundations", "restrainers"]


def test_scour_of_no_stated_depth_overturns_a_record_of_none(site):
    bridge = bridge_with(spans=3, exposed_scour_m=0, restrainers="yes")
    assert line(bridge, "B302") == [(0, 0, "register")]
    assert line(bridge, "B108") == [(0, 0.5, "unknown")]
    inspect("P2,pier_foundation,scour,3222,")
    assert line(bridge, "B302") == [UNKNOWN]
    assert line(bridge, "B108") == [(0, 0, "inspection")]


def test_a_repair_clears_its_crack_and_makes_the_result_stale(bridge, site):
    inspect("P1,pier,crack,4222,")
    screen()
    repairs.record(OPERATOR, list(bridge.defects.all()), date(2020, 2, 1), "")
    assert line(bridge, "B211") == [(0, 0, "inspection")]
    assert standing.current("screening", [site]).stale == [site]


def test_the_published_caltrans_bridge_from_the_register(site):
    facts = {"spans": 2, "pier_type": "single_column", "hinges": 0, "skew_deg": 15}
    sizes = {"length_m": "160 ft", "pier_height_m": "25 ft", "daily_traffic_pcu": 20_000}
    bridge = bridge_with(year_built=1955, ground="firm", liquefaction_index=0, **facts, **sizes)
    roads = {"facility_crossed": "state", "route_carried": "funded_local", "detour_km": 16.09}
    entered = ScreeningFacts(asset=bridge, rock_pga=0.45, monolithic_abutments=True, **roads)
    services.save(OPERATOR, entered)
    workings = Workings(bridge)
    assert round(workings.summary["caltrans_low"], 2) == 0.46
    assert sum(item.score for item in workings.caltrans()) == pytest.approx(0.46, abs=0.005)


def test_evaluations_are_set_against_the_demand_and_leave_the_level(bridge):
    level = Workings(bridge).summary["level"]
    evaluate(bridge, "bearings", collapse_pga=0.336)  # just 0.28 × 1.2
    assert Workings(bridge).summary["evaluation"] == "adequate"
    evaluate(bridge, "excess_force", yield_multiple=1.5, ductility_factor=2)
    summary = Workings(bridge).summary
    assert (summary["evaluation"], summary["level"]) == ("deficient", level)
    assert summary["capacity_ratio"] == pytest.approx(0.3 / 0.336)
    services.save(OPERATOR, ScreeningFacts(asset=bridge, remaining_life_years=20))
    assert Workings(bridge).demand().pga == 0.255  # 0.336 × 0.760
    assert Workings(bridge).summary["evaluation"] == "adequate"


def test_a_later_evaluation_supersedes_only_its_own_mode_and_place(bridge):
    evaluate(bridge, "footing", place="P1", capacity_ratio=0.5)
    evaluate(bridge, "footing", place="P2", capacity_ratio=0.9)
    evaluate(bridge, "footing", "2021-01-01", place="p1", capacity_ratio=1.4)
    workings = Workings(bridge)
    assert [each.superseded for each in workings.evaluations()] == [False, True, False]
    assert workings.summary["capacity_ratio"] == 0.9
    assert "footing" in workings.summary["deficiencies"]


def test_with_no_zone_the_demand_is_of_the_highest_and_says_so(site):
    demand = Workings(bridge_with()).demand()
    assert (demand.pga, demand.zone_assumed, demand.life_assumed) == (0.396, True, True)


def test_deficiencies_lead_to_methods_with_their_cautions(bridge):
    evaluate(bridge, "excess_force", capacity_ratio=0.7)
    found = {each.deficiency: each.methods for each in Workings(bridge).retrofits()}
    assert [*found] == ["unseating", "column_shear", "liquefaction", "excess_force"]
    frp, isolation = found["column_shear"][-1], found["excess_force"][0]
    assert "2.5%" in frp.caution
    assert frp.unsuited_by == ["single-column piers"]
    assert isolation.unsuited_by == ["liquefiable ground"]


def test_settings_move_the_score_and_lose_their_mark(bridge):
    def ground():
        return Workings(bridge).units()[0].sheets[0].items[1]

    assert (ground().score, ground().provisional_points) == (1.32, True)
    parameters.save(OPERATOR, POINTS, {"B101": 2, "B102": 6})
    parameters.save(OPERATOR, FACTORS, {"ground_medium": 0.5})
    assert (ground().score, ground().provisional_points) == (3, False)
    with pytest.raises(ValidationError, match="has 101"):
        parameters.save(OPERATOR, POINTS, {"B101": 3})
    with pytest.raises(ValidationError, match="higher factor"):
        parameters.save(OPERATOR, FACTORS, {"ground_firm": 0.9})
