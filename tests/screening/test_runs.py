import csv
from io import StringIO

import numpy as np
import pytest
from django.core.management import call_command

from assets.models import Asset
from core import jobs, parameters
from core.access import OPERATOR
from core.models import Site
from seismic import columnar, standing
from seismic.screening import gathering, queries, runs, services
from seismic.screening.parameters import FACTORS
from seismic.screening.workings import Workings
from tests.helpers import exported
from tests.screening.helpers import bridge_with, enter, evaluate, inspect, screen


@pytest.fixture
def stock(wharf, bridge):
    """B1; B2, of which nothing is known; and B3, a new single span with nothing wrong."""
    bridge_with("B2")
    sound = {"ground": "firm", "liquefaction_index": 0, "foundation": "deep", "exposed_scour_m": 0}
    seats = {"length_m": 20, "seat_length_cm": 90, "skew_deg": 0, "zone_pga": 0.23}
    enter(bridge_with("B3", spans=1, design_year=2010, **sound, **seats), restrainers="sound")


def test_levels_are_empty_until_a_run(stock, site):
    assert queries.levels([site]) == {}
    screen()
    by_code = {Asset.objects.get(pk=pk).code: each for pk, each in queries.levels([site]).items()}
    assert by_code.keys() == {"B1", "B2", "B3"}
    assert by_code["B2"] == queries.Screened("at_once", 100, 0, "unseating")
    # Cracks 10, anomalies 8 and soil 2 are unknown; on the unseating sheet, the zone is certain.
    assert by_code["B3"] == queries.Screened("routine", 20, pytest.approx(8 / 3), "strength")


def test_a_run_agrees_with_each_bridges_own_page(stock, bridge, site):
    enter(bridge, first_span=2, last_span=3, exposed_scour_m=3, allowable_scour_m=2)
    evaluate(bridge, "footing", capacity_ratio=0.8)
    inspect("P1,pier,crack,3222,")
    screen()
    rows = queries.ranking(Site.objects.all(), {})[:3]
    assert len(rows) == 3
    for row in rows:
        live = Workings(row["bridge"]).summary
        assert {name: live[name] for name in queries.FIGURES}.items() <= row.items()


def test_a_result_is_reproduced_from_what_it_stored(stock, bridge):
    parameters.save(OPERATOR, FACTORS, {"ground_medium": 0.6})
    evaluate(bridge, "footing", collapse_pga=0.2)
    assessment = screen().assessment
    parameters.save(OPERATOR, FACTORS, {"ground_medium": 0.1})
    enter(bridge, ground="basin")
    stored, again = columnar.unpack(assessment.columns), runs.reproduce(assessment)
    assert assessment.parameters["ground_medium"] == 0.6
    assert again["evaluation"].tolist() == ["deficient", "none", "none"]
    for name, values in again.items():
        np.testing.assert_array_equal(values, stored[name], name)


def test_every_input_makes_the_result_stale_and_a_refresh_follows(bridge, site):
    for change in (
        lambda: enter(bridge, hinge=True),
        lambda: evaluate(bridge, "scour", capacity_ratio=2),
        lambda: services.delete(OPERATOR, bridge.vibration_units.get()),
        lambda: parameters.save(OPERATOR, FACTORS, {"ground_medium": 0.5}),
        inspect,
    ):
        screen()
        assert not standing.current("screening", [site]).stale
        change()
        assert standing.current("screening", [site]).stale == [site]
    [job] = standing.refresh_stale()
    jobs.run(job.pk)
    assert not standing.current("screening", [site]).stale


def test_saving_a_record_unchanged_leaves_the_result_current(bridge, site):
    unit = enter(bridge, hinge=True)
    screen()
    services.save(OPERATOR, unit)
    assert not standing.current("screening", [site]).stale


def test_a_failed_run_shows_why_and_leaves_the_last_result(bridge, manager, browse, monkeypatch):
    screen()
    monkeypatch.setattr(gathering, "gather", lambda assets: 1 / 0)
    jobs.run(services.start(manager).pk)
    page = browse(manager).get("/screening/").text
    assert "ZeroDivisionError" in page
    assert "KEL-B1" in page


def test_a_site_with_no_bridges_in_service_has_an_empty_result(wharf, bridge, site):
    Asset.objects.filter(pk=bridge.pk).update(retired_on="2020-01-01")
    screen()
    assert queries.levels([site]) == {}
    assert exported("screening") == []


def test_an_export_names_the_bridges_that_no_run_has_seen(wharf, bridge):
    def listed(**filters):
        return [(r["asset"], r["status"], r["stale"]) for r in exported("screening", **filters)]

    assert listed() == [("B1", "not_assessed", "yes")]
    screen()
    bridge_with("NEW")
    assert listed() == [("B1", "assessed", "yes"), ("NEW", "not_assessed", "yes")]
    assert listed(level="routine") == []


def test_the_command_writes_a_row_for_each_bridge(stock):
    bridge_with("X1", site="OTHER")
    out = StringIO()
    call_command(
        "assess", "screening", "--site", "KEL", "--out", "-", stdout=out, stderr=StringIO()
    )
    rows = list(csv.DictReader(StringIO(out.getvalue())))
    assert [[*row.values()][:5] for row in rows] == [
        ["KEL", "B2", "assessed", "1", "at_once"],
        ["KEL", "B1", "assessed", "2", "at_once"],
        ["KEL", "B3", "assessed", "3", "routine"],
    ]
    assert [*rows[0]][:3] == ["site", "asset", "status"]
    assert rows[1]["deficiencies"] == "unseating column_shear liquefaction"
    assert rows[1]["capacity_ratio"] == ""


@pytest.mark.parametrize(
    ("filters", "expected"),
    [
        ({"level": "routine"}, [("B3", "3")]),
        ({"certainty": "uncertain"}, [("B2", "1"), ("B1", "2")]),
        ({"deficiency": "liquefaction"}, [("B1", "2")]),
        ({"q": "kel-b1"}, [("B1", "2")]),
        ({"evaluation": "deficient"}, []),
    ],
)
def test_a_filter_keeps_each_bridges_rank(stock, filters, expected):
    screen()
    assert [(row["asset"], row["rank"]) for row in exported("screening", **filters)] == expected


def test_the_order_of_the_triage(site):
    bridge_with("SINGLE", spans=1, design_year=1950)
    bridge_with("SAME", spans=3, design_year=1998, zone_pga=0.33, seismic_zone="1A")
    bridge_with("RISEN", spans=3, design_year=1998, zone_pga=0.33, seismic_zone="2")
    bridge_with("OLD", spans=3, design_year=1990)
    screen()
    rows = exported("screening", order="triage")
    expected = [("OLD", ""), ("RISEN", "0.1"), ("SAME", "0"), ("SINGLE", "")]
    assert [(row["asset"], row["zone_rise"]) for row in rows] == expected


def test_a_bridge_outside_the_method_is_flagged(site):
    bridge_with("ARCH", structure_type="arch")
    bridge_with("LONG", max_span_m=151)
    bridge_with("USUAL", max_span_m=150)
    screen()
    flagged = {row["asset"] for row in exported("screening") if row["outside_method"] == "yes"}
    assert flagged == {"ARCH", "LONG"}
