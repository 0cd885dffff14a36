import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from core import parameters
from core.access import OPERATOR
from core.models import Site
from demo import instruments as demo
from inspections.instruments import queries
from inspections.instruments.models import Survey
from inspections.instruments.parameters import LIMITS
from tests.helpers import keelung, load

W1 = {"site": "KEL", "asset": "W1"}
LEVELS = """date,point,distance_m,elevation_m,datum
2008-07-01,L1,0,5.000,CD
2008-07-01,L2,50,5.000,
2012-07-01,L1,,4.992,cd
2012-07-01,,50,4.960,
2012-07-01,L3,90,5.000,"""
THICKNESS = """date,point,unit,zone,original_mm,required_mm,measured_mm
2008-07-01,T1,B01,tidal,16,10,13.8
2012-07-01,T1,,,,,13.0
2012-07-01,T2,B02,,16,10,9.5
2012-07-01,T3,B02,,16,,14"""


@pytest.fixture
def results(wharf, manager, api):
    return lambda name: api(manager).get(f"/api/v1/instrument-results/{wharf.pk}/{name}").json()


@pytest.fixture
def page(wharf, manager, browse):
    return lambda name: browse(manager).get(f"/instruments/assets/{wharf.pk}/{name}").text


def test_the_settlement_of_each_point_and_the_worst(results, page):
    load("levels", LEVELS, **W1)
    found = results("settlement/")
    rates = [(p["point"], p["settlement_mm"], p["rate_mm_per_year"]) for p in found["points"]]
    assert rates == [("L1", 8, 8 / 4), ("L2", 40, 40 / 4), ("L3", None, None)]
    assert found["worst"]["point"] == "L2"
    assert "<strong>10.0 <small>mm/year" in page("levels/")


@pytest.mark.parametrize("datum", ["TWVD2001", ""])
def test_surveys_on_another_datum_are_left_out_and_said_to_be(results, page, datum):
    load("levels", LEVELS, **W1)
    load("levels", "point,elevation_m\nL1,4.1", date="2016-07-01", datum=datum, **W1)
    found = results("settlement/")
    assert (found["datum"], found["worst"], len(found["left_out"])) == (datum, None, 2)
    assert "left out of these figures: 2" in page("levels/")
    assert results("settlement/?datum=CD")["worst"]["rate_mm_per_year"] == 10


def test_a_datum_that_no_survey_states_is_marked_as_assumed(page):
    load("levels", "date,point,elevation_m\n2008-07-01,L1,5\n2012-07-01,L1,4.9", **W1)
    assert "assumed to share one datum" in page("levels/")


def test_each_survey_is_held_to_its_electrodes_limit(results, page):
    grid = "depth,0,10,20\n1,-779,-780,-850"
    for year, electrode in ((2014, "ag_agcl"), (2015, "cu_cuso4"), (2016, "")):
        load("potentials", grid, date=f"{year}-01-01", electrode=electrode, **W1)
    found = [
        (p["limit_mv"], p["limit_assumed"], p["protected_count"]) for p in results("protection/")
    ]
    assert found == [(-780, False, 2), (-850, False, 1), (-850, True, 1)]
    text = page("potentials/")
    assert "the strictest limit is assumed: -850 mV" in text
    assert all(f">{cell}</text>" in text for cell in ("-779*", "-780*", "-850"))
    parameters.save(OPERATOR, LIMITS, {"ag_agcl": -900})
    assert [each["limit_mv"] for each in results("protection/")] == [-900, -850, -900]


def test_the_latest_thickness_carries_the_points_facts_and_puts_the_worst_first(results, page):
    load("units", "unit,year_built\nB02,1992", **W1)
    load("thickness", THICKNESS, **W1)
    thin, measured_twice, no_requirement = results("thickness/")
    assert (thin["point"], thin["below_required"], thin["remaining_years"]) == ("T2", True, 0)
    assert measured_twice.items() >= {
        *(("unit", "B01"), ("measured_mm", 13), ("required_mm", 10)),
        *(("rate_mm_per_year", 0.8 / 4), ("lifetime_rate_mm_per_year", None)),
        *(("remaining_years", 15), ("end_year", 2027)),
    }
    assert measured_twice["typical_mm_per_year"] == [0.1, 0.3]
    assert no_requirement["rate_mm_per_year"] == (16 - 14) / 20
    assert (no_requirement["below_required"], no_requirement["remaining_years"]) == (None, None)
    text = page("thickness/")
    assert all(w in text for w in ("Below required", "15.0 years, to 2027", "no required thick"))


def test_the_asset_page_has_the_worst_point_and_the_surveys(wharf, manager, browse):
    load("thickness", THICKNESS, **W1)
    text = browse(manager).get(wharf.get_absolute_url()).text
    assert "Below required" in text
    assert "remaining life is unknown: 1" in text
    assert all(survey.get_absolute_url() in text for survey in wharf.surveys.all())


def test_a_life_that_has_run_out_since_the_last_survey_is_flagged(page):
    content = "date,point,required_mm,measured_mm\n2008-07-01,T1,10,12\n2012-07-01,T1,10,11"
    load("thickness", content, **W1)
    assert "Past: measure again" in page("thickness/")


def test_an_asset_with_no_surveys_has_empty_results(results, page):
    assert results("settlement/")["points"] == results("protection/") == results("thickness/") == []
    assert all("no such survey yet" in page(f"{k}/") for k in ("levels", "potentials", "thickness"))


@pytest.mark.parametrize(
    "path",
    [
        *("/instruments/", "/instruments/new/", "/assets/{pk}/"),
        *(f"/instruments/assets/{{pk}}/{k}/" for k in ("levels", "potentials", "thickness")),
        *(f"/api/v1/{k}-surveys/" for k in ("level", "potential", "thickness")),
        *(f"/api/v1/exports/{k}.csv" for k in ("levels", "potentials", "thickness")),
    ],
)
def test_more_readings_take_no_more_queries(wharf, manager, browse, path):
    def queries_made():
        client = browse(manager)
        with CaptureQueriesContext(connection) as made:
            assert client.get(path.format(pk=wharf.pk)).status_code == 200
        return len(made)

    first = {"date": "2000-01-01", **W1}
    load("levels", "unit,elevation_m\nB01,5", **first)
    load("potentials", "depth,0\n1,-900", **first)
    load("thickness", "unit,measured_mm\nB01,5", **first)
    few = queries_made()
    load("levels", LEVELS, **W1)
    load("potentials", keelung("west-16-corrosion-potential"), date="2014-10-17", **W1)
    load("thickness", THICKNESS, **W1)
    assert queries_made() == few


def test_the_demo_invents_readings_only_at_the_synthetic_port(site):
    port = Site.objects.create(code="SYN", synthetic=True)
    load("assets", "code,kind\nNBW,breakwater\nP3,wharf", site="SYN")
    units = (f"{asset},{number}" for asset in ("NBW", "P3") for number in range(1, 11))
    load("units", "\n".join(["asset,unit", *units]), site="SYN")
    demo.install({"KEL": site, "SYN": port})
    real = Survey.objects.get(asset__site=site)
    assert (real.asset.code, real.readings.count()) == ("W16", 85)
    assert "assumed" in real.notes
    assert queries.settlement(port.assets.get(code="NBW")).worst.where.point == "L8"
    assert queries.latest_thickness(port.assets.get(code="P3"))[0].corrosion.below_required
