import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from assets.models import Asset
from core import jobs
from core.models import Job, Site
from seismic.screening.models import Evaluation, ScreeningFacts, VibrationUnit
from tests.helpers import SECRET
from tests.screening.helpers import bridge_with, enter, evaluate, screen


@pytest.fixture
def pages(manager, browse):
    return browse(manager)


def test_the_list_says_when_it_was_never_run_and_when_it_is_stale(bridge, pages):
    assert "Never screened" in pages.get("/screening/").text
    for _click in range(2):
        answer = pages.post("/screening/runs/new/", follow=True)
    assert "data-job" in answer.text
    jobs.run(Job.objects.get(kind="screening").pk)
    page = pages.get("/screening/").text
    assert "KEL-B1" in page
    assert "Never screened" not in page
    assert "Out of date" not in page + pages.get(bridge.get_absolute_url()).text
    enter(bridge, hinge=True)
    assert "Out of date" in pages.get("/screening/").text
    assert "Out of date" in pages.get(bridge.get_absolute_url()).text


def test_a_run_over_two_sites_shows_each_reader_their_own(bridge, pages):
    bridge_with("FAR", site="OTHER", name="hush")
    enter(bridge, SECRET)
    screen()
    for path in ("/screening/", "/screening/?site=OTHER", "/api/v1/screenings/"):
        assert "FAR" not in pages.get(path).text
    page = pages.get("/screening/")
    assert [count for _level, count, _certain in page.context["tally"]] == [1, 0, 0]
    assert SECRET.upper() not in page.text


@pytest.mark.parametrize("query", ["page=x", "page=99", "site=%00", "q=%00", "level=9", "order=x"])
def test_a_mangled_address_is_no_server_error(bridge, pages, query):
    screen()
    for path in ("/screening/", "/api/v1/screenings/", "/api/v1/exports/screening.csv"):
        assert pages.get(f"{path}?{query}").status_code < 500


def test_pages_make_no_more_queries_for_more_records(bridge, pages):
    def queries():
        screen()
        paths = ("/screening/", f"/screening/bridges/{bridge.pk}/", "/api/v1/screenings/")
        with CaptureQueriesContext(connection) as made:
            for path in (*paths, "/api/v1/vibration-units/", "/api/v1/exports/vibration_units.csv"):
                assert pages.get(path).status_code == 200
        return len(made)

    enter(bridge)
    queries()  # the first request asks what the database supports
    few = queries()
    for n in range(2, 5):
        enter(bridge_with(f"B{n}"))
        enter(bridge, f"U{n}")
        evaluate(bridge, "scour", place=f"P{n}", capacity_ratio=0.5)
    assert queries() == few


def test_an_entry_shows_at_once_and_is_not_added_twice(bridge, pages):
    address = f"/screening/bridges/{bridge.pk}/units/new/"
    assert "Register: 54" in pages.get(address).text
    sent = {"code": "u1", "exposed_scour_m": 6, "allowable_scour_m": 2, "design_year": "76"}
    page = pages.post(address, sent, follow=True)
    assert page.context["row"]["score"] == 20.1 + 120 + 10
    assert "has this code" in pages.post(address, sent).text
    assert VibrationUnit.objects.values_list("code", "design_year").get() == ("U1", 1987)


def test_a_refusal_keeps_what_was_typed(bridge, pages):
    sent = {"date": "2020-01-01", "mode": "scour", "yield_multiple": 1.25}
    address = f"/screening/bridges/{bridge.pk}/evaluations/new/"
    page = pages.post(address, sent).text
    assert "Give both αy and Fu" in page
    assert 'value="1.25"' in page
    pages.post(address, sent | {"ductility_factor": 2})
    assert "already has a result" in pages.post(address, sent | {"ductility_factor": 2}).text
    assert Evaluation.objects.get().effective_collapse_pga == 0.25


def test_the_second_of_two_editors_is_told(bridge, pages):
    address = f"/screening/bridges/{bridge.pk}/facts/"
    for seen in (0, 1):  # both opened it before it was stored, then both as version 1
        assert pages.get(address).context["form"]["seen_version"].value() == seen
        assert pages.post(address, {"seen_version": seen, "detour_km": 5 + seen}).status_code == 302
        assert "Someone else" in pages.post(address, {"seen_version": seen, "detour_km": 9}).text
    assert ScreeningFacts.objects.get().detour_km == 6


def test_only_what_was_seen_is_deleted(bridge, pages):
    address = f"/screening/units/{enter(bridge).pk}/"
    pages.post(address, {"seen_version": 1, "code": "U1", "hinge": "true"})
    assert (
        "Someone else" in pages.post(address, {"seen_version": 1, "delete": ""}, follow=True).text
    )
    pages.post(address, {"seen_version": 2, "delete": ""})
    assert not VibrationUnit.objects.exists()


def test_a_retired_bridge_keeps_its_page_and_takes_no_entries(wharf, bridge, pages):
    Asset.objects.filter(pk=bridge.pk).update(retired_on="2020-01-01")
    assert "Complete the sheets" not in pages.get(f"/screening/bridges/{bridge.pk}/").text
    assert (
        "retired" in pages.post(f"/screening/bridges/{bridge.pk}/units/new/", {"code": "U1"}).text
    )
    assert not VibrationUnit.objects.exists()
    assert pages.get(f"/screening/bridges/{wharf.pk}/").status_code == 404


def test_the_methods_are_named_in_chinese(bridge, manager, browse):
    assert "止震塊" in browse(manager, "zh-hant").get(f"/screening/bridges/{bridge.pk}/").text


def test_the_api_from_entry_to_ranked_list(bridge, manager, api):
    client, own = api(manager), {"asset": bridge.pk}
    factors = {"japanese_pa": 5, "japanese_pb": 5, "japanese_pc": 1, "japanese_pd": 10}
    for route, body in (
        ("vibration-units", {"code": "U1", "exposed_scour_m": 6, "allowable_scour_m": 2}),
        ("screening-facts", {**factors, "soil_layers": "4@100+12@200"}),
        ("seismic-evaluations", {"date": "2020-01-01", "mode": "footing", "collapse_pga": 0.168}),
    ):
        assert client.post(f"/api/v1/{route}/", own | body).status_code == 201
        assert client.post(f"/api/v1/{route}/", own | body).status_code == 400
    assert client.get("/api/v1/screenings/sites/").json()[0]["job"] is None
    started = client.post("/api/v1/screenings/", {"sites": ["KEL"]})
    assert started.status_code == 202
    jobs.run(started.json()["id"])
    assert client.get("/api/v1/screenings/sites/").json()[0]["certain"]["at_once"] == 1

    [row] = client.get("/api/v1/screenings/").json()["results"]
    assert (row["score"], row["japanese_rank"], row["capacity_ratio"]) == (150.1, "A", 0.5)
    live = client.get(f"/api/v1/screenings/{bridge.pk}/").json()
    assert live["summary"] | {"rank": 1} == row
    scour = live["units"][0]["sheets"][2]["items"][1]
    assert (scour["line"], scour["points"], scour["factor"]) == ("B302", 40, 3)
    assert [(fact["value"], fact["source"]) for fact in scour["facts"]] == [
        (6, "entered"),
        (2, "entered"),
    ]
    assert live["ground_period_s"] == pytest.approx(0.4)
    assert live["evaluations"][0]["deficient"]
    assert len(client.get("/api/v1/screenings/retrofit-methods/").json()) == 13


def test_the_api_guards_a_record(bridge, manager, api):
    client, address = api(manager), f"/api/v1/vibration-units/{enter(bridge).pk}/"
    far = Asset.objects.create(site=Site.objects.create(code="OTHER"), code="F", kind="bridge")
    for asset in (bridge_with("B2"), far):
        assert client.patch(address, {"asset": asset.pk}).status_code == 400
    assert client.patch(address, {"skew": 5}).status_code == 400
    assert client.patch(address, {"skew_deg": 5, "version": 1}).status_code == 200
    assert client.patch(address, {"skew_deg": 6, "version": 1}).status_code == 409
    assert client.delete(address).status_code == 204
