from datetime import date
from io import BytesIO
from math import nan

import openpyxl
import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from assets.models import Asset
from core import parameters
from core.access import OPERATOR
from core.models import Site
from core.tables import exporting
from planning.retrofits import queries, runs
from planning.retrofits.parameters import RATES
from seismic.services import run_annual
from seismic.wharves import queries as wharves
from tests.helpers import exported, load
from tests.retrofits.conftest import COST

ANNUITY = sum(1.05**-year for year in range(1, 51))


def codes(rows):
    return [row.asset.code for row in rows]


def only(site):
    (row,) = queries.ranking([site])
    return row.candidate


def test_a_candidate_has_its_cost_its_benefit_and_its_reasons(site, assessed):
    ids = assessed(B1={"route": "N1"})
    (found,) = queries.candidates([site])
    assert (found.asset_id, found.site_id, found.route) == (ids["B1"], site.pk, "N1")
    assert (found.cost, found.direct_cost, found.loss_avoided) == (COST, 5_781_126, 100_000)
    assert (found.currency, found.price_year, found.over_limit) == ("TWD", 2003, False)
    assert found.build_up["total"] == COST
    assert found.reasons == [
        "Unseating score 20–45",
        "Avoids a loss of 1.38% of its cost each year",
    ]


def test_a_real_run_prices_the_example_bridge_and_marks_what_it_assumed(site, manager, browse):
    facts = "bridge,120.7,24,370,27.1,10,20,simple,no,deep,medium"
    load(
        "assets",
        "site,code,kind,lon,lat,length_m,width_m,spans,skew_deg,continuity,retrofitted,foundation,"
        "ground,pier_type,design_year,zone_pga\n"
        f"KEL,EXAMPLE,{facts},single_column,1975,0.33\nKEL,VAGUE,{facts},,1975,0.33\n"
        f"KEL,NEW,{facts},frame,2005,",
    )
    run_annual(OPERATOR)
    found = {row.asset.code: row.candidate for row in queries.ranking([site])}
    example = found["EXAMPLE"]
    assert float(example.cost) == pytest.approx(COST * 370 * 27.1 / 1000)
    assert example.loss_avoided == pytest.approx(280_254_650 * (0.009245 - 0.000768), rel=0.01)
    assert example.caveats == []
    assert f"{example.cost:,}" in browse(manager).get(f"/assets/{example.asset_id}/").text
    assert found["VAGUE"].caveats == ["Assumed: pier type"]
    assert found["NEW"].pricing == "already_seismic"


def test_the_order(site, wharf, assessed, monkeypatch):
    assessed(
        ROUTINE={"level": "routine", "loss": 9e6},
        UNSCREENED={"level": None},
        SOON={"loss": 5e6},
        DONE={"level": "at_once", "bridge_class": "2S", "loss": 10_000.0},
        LESS={"level": "at_once"},
        LARGE={"level": "at_once", "area_m2": 4000.0, "loss": 310_000.0},
        MORE={"level": "at_once", "loss": 210_000.0},
    )
    load("assets", "site,code,kind\nKEL,NEW,bridge")
    checked = {wharf.pk: wharves.Checked("at_once", "It slides")}
    monkeypatch.setattr(wharves, "levels", lambda sites: checked)
    ranking = queries.ranking([site])
    assert codes(ranking) == [
        *("MORE", "LESS", "LARGE", "W1", "DONE", "SOON", "UNSCREENED", "NEW", "ROUTINE")
    ]
    assert [row.rank for row in ranking[2:4]] == [3, 4]
    assert ranking[3].reasons == ["It slides", "No retrofit rates for harbour structures"]
    assert ranking[-2].reasons == [
        *("Not screened: its risk is unknown", "Not yet in an annual-loss run")
    ]
    assert codes(queries.top([site], count=4)) == ["MORE", "LESS", "LARGE", "W1"]
    assert codes(queries.top([site], "wharf")) == ["W1"]
    assert "NEW" not in codes(queries.top([site], count=20))


@pytest.mark.parametrize(
    ("facts", "pricing", "cost", "avoided"),
    [
        ({"bridge_class": "2S", "loss": 10_000.0}, "already_seismic", None, 0),
        ({"retrofitted": 1.0, "loss": nan}, "already_seismic", None, 0),
        ({"bridge_class": "HWB11", "loss": 10_000.0}, "no_gain", None, 0),
        ({"area_m2": nan}, "no_area", None, 100_000),
        ({"assessed": False, "loss": nan}, "not_assessed", None, None),
        ({"loss": nan, "currency": "", "price_year": nan}, "no_rebuild_cost", COST, None),
        ({"currency": "USD"}, "other_currency", COST, None),
    ],
)
def test_what_cannot_be_priced_says_why(site, assessed, facts, pricing, cost, avoided):
    assessed(B1=facts)
    found = only(site)
    assert (found.pricing, found.cost, found.loss_avoided) == (pricing, cost, avoided)
    assert found.avoided_per_dollar is None
    assert len(list(queries.candidates([site]))) == (avoided != 0)


def test_a_deficient_evaluation_comes_first_and_an_adequate_one_lowers_nothing(site, assessed):
    deficient = {"level": "routine", "evaluation": "deficient"}
    assessed(
        ROUTINE={"level": "routine", "loss": 9e6},
        ADEQUATE={"evaluation": "adequate", "loss": 5e6},
        MODERN=deficient | {"bridge_class": "2S", "loss": 10_000.0},
        WEAK=deficient,
    )
    weak, modern, adequate, _routine = ranking = list(queries.ranking([site]))
    assert codes(ranking) == codes(queries.top([site])) == ["WEAK", "MODERN", "ADEQUATE", "ROUTINE"]
    assert [each.level for each in ranking] == ["at_once", "at_once", "soon", "routine"]
    assert weak.reasons[0] == "Detailed evaluation: Below the demand · Unseating score 20–45"
    assert adequate.candidate.caveats == ["Detailed evaluation: Meets the demand"]
    found = modern.candidate
    assert (found.pricing, found.cost, found.loss_avoided) == ("needs_design", None, None)
    assert found in queries.candidates([site])


def test_another_currency_is_not_set_against_the_cost(site, assessed):
    assessed(B1={"currency": "USD", "rebuild_cost": 1e6})
    assert only(site).over_limit is None


def test_an_owners_figures_are_brought_to_the_price_year_and_marked(site, assessed):
    assessed(B1={"price_year": 2023.0})
    found = only(site)
    assert found.loss_avoided == pytest.approx(100_000 / 1.03**20)
    assert found.share_of_new == pytest.approx(5_781_126 / (20e6 / 1.03**20))
    assert found.caveats == [
        "Direct cost is 52.2% of a new bridge's: consider rebuilding",
        "The owner's rebuild cost is restated from 2023 prices",
    ]
    (later,) = queries.candidates([site], price_year=2023)
    assert (float(later.cost), later.loss_avoided) == pytest.approx((COST * 1.03**20, 100_000))
    assert later.avoided_per_dollar == pytest.approx(found.avoided_per_dollar)


def test_new_rates_new_runs_and_retirements_show_at_once(site, assessed):
    assessed(B1={})
    assert only(site).build_up["works"] == 5_343_000
    parameters.save(OPERATOR, RATES, {"piers_2": 3077})
    assert only(site).direct_cost == 6_343_000 * 1082 // 1000
    assessed(B1={"loss": 60_000.0})
    assert only(site).loss_avoided == 50_000
    Asset.objects.update(retired_on=date(2020, 1, 1))
    assert [*queries.candidates([site]), *queries.top([site])] == []


def test_missing_and_stale_runs_are_said(site, assessed, manager, browse):
    load("assets", "site,code,kind\nKEL,B1,bridge")
    assert "Screening has not been run for KEL." in browse(manager).get("/retrofits/").text
    assessed(B1={})
    assert list(runs.gaps([site])) == []
    load("assets", "site,code,kind,spans\nKEL,B1,bridge,3")
    assert "the records of KEL have changed" in browse(manager).get("/retrofits/").text


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("route=n1", ["B1", "B2"]),
        ("level=routine", ["B2"]),
        ("flagged=yes", ["B3"]),
        ("flagged=no", ["B1", "B2"]),
        ("pricing=harbour", ["W1"]),
        ("kind=wharf", ["W1"]),
        ("q=b2", ["B2"]),
    ],
)
def test_the_page_the_api_and_the_file_filter_alike(
    wharf, assessed, manager, browse, api, query, expected
):
    assessed(B1={"route": "N1"}, B2={"route": "N1", "level": "routine"}, B3={"rebuild_cost": 1e7})
    assert codes(browse(manager).get(f"/retrofits/?{query}").context["page_obj"]) == expected
    listed = api(manager).get(f"/api/v1/retrofits/?{query}").json()["results"]
    assert [row["asset"] for row in listed] == expected
    sheet, *_others = exporting.export(manager, "retrofits", dict([query.split("=")]))
    assert [row["asset"] for row in sheet.rows] == expected


def test_a_route_is_estimated_and_appraised(wharf, assessed, manager, api):
    route = {"route": "N1"}
    assessed(B1=route, B2=route, B3=route | {"currency": "USD"}, B4={})
    found = api(manager).get("/api/v1/retrofits/programme/?route=N1").json()
    assert (found["estimated"], found["appraised"]) == (3, 2)
    assert found["left_out"] == {"other_currency": 1}
    assert found["estimate"][-1]["amount"] == str(3 * COST)
    direct, total = found["appraisal"]["cases"]
    assert float(direct["npv"]) == pytest.approx(2 * (100_000 * ANNUITY - COST))
    assert total["bc"] == pytest.approx(7.32 * 100_000 * ANNUITY / COST)


def test_a_bridges_page_and_its_workbook_agree(assessed, manager, browse):
    pk = assessed(B1={}, B2={})["B1"]
    pages, terms = browse(manager), "price_year=113&benefit_years=1&discount=0"
    page = pages.get(f"/retrofits/assets/{pk}/?{terms}")
    assert "TWD, 2024 prices" in page.text
    npv = page.context["study"].result.direct.npv
    assert npv == pytest.approx((100_000 - COST) * 1.03**21)
    file = pages.get(f"/api/v1/exports/appraisal.xlsx?ids={pk}&{terms}").content
    assert openpyxl.load_workbook(BytesIO(file))["Appraisal"]["B2"].value == pytest.approx(npv)


def test_ticked_bridges_make_a_programme(assessed, manager, browse):
    ids, pages = assessed(B1={}, B2={}, B3={}), browse(manager)
    asked = f"/retrofits/programme/?ticked=&id={ids['B1']}&id={ids['B3']}"
    assert pages.get(asked, follow=True).context["programme"].appraised_cost == 2 * COST
    assert "Tick at least one" in pages.get("/retrofits/programme/?ticked=", follow=True).text


def test_a_list_with_nothing_priced_offers_no_appraisal(wharf, assessed, manager, browse):
    assessed(B1={})
    whole, wharves = (browse(manager).get(f"/retrofits/?{q}").text for q in ("", "kind=wharf"))
    for offer in ("Appraise the ticked bridges", "Estimate and appraise this list"):
        assert (offer in whole, offer in wharves) == (True, False)


def test_the_file_has_each_build_up_and_leaves_the_unpriced_blank(wharf, assessed):
    assessed(B1={}, B2={"bridge_class": "2S"})
    bridge, done, harbour = exported("retrofits")
    assert (bridge["cost"], bridge["works"], bridge["flagged"]) == (str(COST), "5343000", "no")
    assert (done["cost"], done["works"], harbour["cost"], harbour["loss_avoided"]) == ("",) * 4


def test_another_sites_bridges_are_not_shown_or_summed(assessed, manager, api):
    assessed(B1={})
    theirs = assessed(at=Site.objects.create(code="FAR"), X1={})["X1"]
    assert api(manager).get("/api/v1/retrofits/programme/").json()["estimated"] == 1
    assert api(manager).get(f"/api/v1/retrofits/?ids={theirs}").json()["count"] == 0


@pytest.mark.parametrize(
    "query",
    [
        *("page=x", "site=%00", "route=%00", "level=9", "price_year=99999", "price_year=x"),
        *("ids=x", "ids=1,,2", f"ids={10**30}", "discount=nan", "work_years=0", "ticked=&id=x"),
        "inflation=50&benefit_years=200&work_years=50&indirect=1000&price_year=2100",
    ],
)
def test_a_mangled_address_is_no_server_error(assessed, manager, browse, query):
    pk = assessed(B1={})["B1"]
    for path in (
        *("/retrofits/", "/retrofits/programme/", f"/retrofits/assets/{pk}/"),
        *("/api/v1/retrofits/", "/api/v1/retrofits/programme/", "/api/v1/exports/appraisal.csv"),
    ):
        assert browse(manager).get(f"{path}?{query}", follow=True).status_code < 500


@pytest.mark.parametrize("path", ["/retrofits/", "/retrofits/programme/", "/api/v1/retrofits/"])
def test_more_bridges_make_no_more_queries(assessed, manager, browse, path):
    def count(bridges):
        assessed(**{f"B{n}": {} for n in range(bridges)})
        client = browse(manager)
        with CaptureQueriesContext(connection) as made:
            assert client.get(path).status_code == 200
        return len(made)

    assert count(1) == count(20)
