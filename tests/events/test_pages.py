from pathlib import Path

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone, translation

from core.access import OPERATOR
from core.models import Site
from core.tables import exporting
from demo import events as demo
from inspections.alerts.models import Alert
from inspections.models import Inspection
from inspections.schedule.models import Assignment
from inspections.services import workflow
from seismic import columnar
from seismic.earthquakes import Earthquake
from seismic.events import queries
from seismic.events.models import Event, Ranking
from seismic.services import run_scenario
from seismic.sizing.models import Movement, MovementSurvey
from tests.events.files import cwa, grid, minutes_ago, report, station
from tests.events.steps import arrive, assigned, bridges, work
from tests.helpers import export_file, exported, load, rows_of, survey


def inspect(asset, *rows, day=None, **options):
    survey(str(day or timezone.localdate()), "special", *rows, asset=asset, **options)


def listed(client, query=""):
    address = f"/api/v1/earthquakes/{Event.objects.latest('pk').pk}/assets/?{query}"
    return {row["asset"]: row for row in client.get(address).json()["results"]}


def test_the_studys_example_and_the_nearest_station(site, manager, api):
    bridges("B,121,24,")
    stations = [station("far", 122, 24, 10), station("near", 121, 24.1, 490.3325)]
    arrive(cwa(report(depth=20, stations=stations)))
    row = listed(api(manager))["B"]
    # M 7.1 at R = 20 km: Sa(1.0) 0.42797, and shares of 0.2056 and 0.2264.
    assert (row["sa10"], row["p_severe"]) == pytest.approx((0.42797, 0.4320), abs=1e-4)
    assert (row["band"], row["station"], row["station_pga"]) == (4, "near", pytest.approx(0.5))
    assert row["station_km"] == pytest.approx(11.12, abs=0.01)  # a tenth of a degree


def test_off_the_grid_is_not_assessed_and_never_zero(route, manager, api):
    arrive(grid())
    rows = listed(api(manager))
    assert (rows["AT"]["pga"], rows["AT"]["sa10"]) == pytest.approx((0.4, 0.6))  # no site factor
    far = rows["FAR"]
    assert (far["status"], far["pga"], far["p_severe"]) == ("not_assessed", None, None)
    assert far["reason"]


@pytest.mark.parametrize(("lons", "warned"), [((130, 131, 132), True), ((120, 121, 122), False)])
def test_a_shakemap_that_covers_nothing_at_a_site_is_pointed_out(
    route, manager, browse, django_capture_on_commit_callbacks, lons, warned
):
    with django_capture_on_commit_callbacks(execute=True):
        loaded = load("earthquakes", grid(lons=lons, at=(lons[1], 24)), name="grid.xml")
    page = browse(manager).get(Event.objects.get().get_absolute_url()).text
    notes = rows_of(exporting.export(OPERATOR, "earthquake", {})[-1])
    for text in (" ".join(map(str, loaded.warnings)), page, str(notes)):
        assert ("The ShakeMap covers none of the assets at KEL." in text) == warned


def test_a_chance_just_under_a_band_is_shown_in_its_own(route, manager, browse):
    arrive(cwa(report()))
    columns = columnar.unpack(Ranking.objects.get().columns)
    columns["p_severe"][:], columns["band"][:] = 0.0996, 2
    Ranking.objects.update(columns=columnar.pack(columns))
    pages, address = browse(manager), Event.objects.get().get_absolute_url()
    assert 'level-band2">9.9%<' in pages.get(address).text
    assert "Extensive or worse: 9.9%" in pages.get(f"{address}map.json").text


def test_what_was_found_stands_beside_the_prediction(route, manager, api, browse):
    arrive(cwa(report()))
    inspect("AT", "S1,girder,,crack,4444,2m", "S2,girder,,crack,2222,1m", approve=False)
    inspect("NEAR", ",,,,1___,")
    rows = listed(api(manager))
    names = ("assignment", "inspection", "found", "worst_grade", "defects")
    assert [[row[name] for name in names] for row in rows.values()] == [
        ["done", "submitted", "emergency", "4444", 2],
        ["done", "approved", "none", "", 0],
        ["open", "", "", "", None],
        ["", "", "", "", None],
    ]
    assert list(listed(api(manager), "show=outstanding")) == ["MID"]
    assert listed(api(manager), "band=1&show=to_inspect").keys() <= {"MID"}
    progress = browse(manager).get(Event.objects.get().get_absolute_url()).context["progress"]
    counts = ("to_inspect", "outstanding", "inspected", "unapproved", "emergencies")
    assert [progress[name] for name in counts] == [3, 1, 2, 1, 1]

    workflow.send_back(manager, Inspection.objects.get(asset__code="AT"), "Look again")
    assert listed(api(manager))["AT"]["found"] == ""


def test_whoever_completes_an_assignment_that_names_nobody_is_named(
    route, manager, inspector, browse
):
    arrive(cwa(report()))
    inspect("AT", ",,,,1___,")
    Inspection.objects.update(recorded_by=inspector)
    for kind in ("earthquake", "assignments"):
        named = {row["asset"]: row["inspector"] for row in exported(kind) if row["inspector"]}
        assert named == {"AT": inspector.username}
    page = browse(manager).get(Assignment.objects.get(asset__code="AT").get_absolute_url()).text
    assert f"<dt>Inspector</dt><dd>{inspector}" in page
    assert "<dt>Assigned by</dt><dd>Caisson" in page
    ranked = browse(manager).get(Event.objects.get().get_absolute_url()).text
    assert f'<div class="help">{inspector}</div>' in ranked


def test_the_manuals_drill_shakes_keelung_and_waits_for_a_manager(site):
    bridges("PORT,121.75,25.14,A")
    arrive((Path(__file__).parents[2] / "docs/examples/drill.json").read_bytes(), purpose="drill")
    [row] = exported("earthquake")
    assert (bool(row["to_inspect"]), assigned(), Event.objects.get().is_drill) == (True, [], True)


def test_the_class_and_the_worst_grade_are_labelled(route, manager, browse):
    arrive(cwa(report()))
    inspect("AT", "S1,girder,,crack,3222,1m")
    page = browse(manager).get(Event.objects.get().get_absolute_url()).text
    assert "Class: 2C" in page
    assert 'Worst grade: <span class="grade' in page


def test_an_inspection_from_before_the_earthquake_is_not_shown_as_its_finding(route, manager, api):
    inspect("AT", ",,,,1___,")
    arrive(cwa(report()))
    assert listed(api(manager))["AT"]["found"] == ""


def test_a_past_record_shows_the_special_inspections_that_followed_it(route, manager, api):
    inspect("AT", "S1,girder,,crack,2222,1m", day="2024-04-05")
    inspect("NEAR", "S1,girder,,crack,2222,1m", day="2024-07-01")
    arrive(grid())
    rows = listed(api(manager), "show=inspected")
    assert [(code, row["unprompted"]) for code, row in rows.items()] == [("AT", True)]


def test_a_late_start_does_not_double_what_was_inspected_since(route, manager, api):
    inspect("AT", ",,,,1___,", day="2024-04-04")
    inspect("NEAR", ",,,,1___,", day="2024-04-03")  # the day itself, so perhaps before it
    arrive(grid())
    assert list(listed(api(manager), "show=outstanding")) == ["MID", "NEAR"]
    api(manager).post(f"/api/v1/earthquakes/{Event.objects.get().pk}/assign/")
    work()
    assert assigned() == ["MID", "NEAR"]


def test_a_wharf_that_moved_too_far_is_an_emergency_with_no_defect(wharf, manager, api, browse):
    load("assets", "site,code,kind,structure_type,lon,lat\nKEL,G,wharf,gravity,121,24")
    arrive(cwa(report()))
    inspect("G")
    measured = MovementSurvey.objects.create(inspection=Inspection.objects.get(), water_depth_m=10)
    Movement.objects.create(survey=measured, movement_cm=300, settlement_cm=0)
    row = listed(api(manager))["G"]
    assert (row["found"], row["usability"]) == ("emergency", "not_usable")
    assert "Not usable" in browse(manager).get(Event.objects.get().get_absolute_url()).text


def test_the_export_is_of_the_latest_earthquake_unless_one_is_named(route):
    assert exported("earthquake") == []
    arrive(cwa(report(at=(124, 24))))
    arrive(grid(lambda lon, lat: 300 - 2 * lon))
    assert exported("earthquake")[0]["asset"] == "FAR"
    rows = exported("earthquake", event=str(Event.objects.latest("pk").pk), asset="NEAR")
    assert [(row["rank"], row["asset"], row["pga"]) for row in rows] == [("2", "NEAR", "0.576")]
    assert export_file("earthquake", "xlsx", in_words=True).startswith(b"PK")


def test_the_map_has_the_colours_the_epicentre_and_the_count_of_the_unplaced(
    route, manager, browse
):
    load("assets", "site,code,kind\nKEL,W,wharf")
    arrive(grid())
    drawn = browse(manager).get(f"/earthquakes/{Event.objects.get().pk}/map.json").json()
    levels = [each["properties"]["level"] for each in drawn["features"]]
    assert (levels, drawn["note"][-1]) == (["band5", "band5", "band5", 0, "source"], "1")


def test_a_deleted_asset_or_a_mangled_address_is_no_server_error(route, manager, browse):
    arrive(grid())
    route.assets.get(code="FAR").delete()
    page, pages = Event.objects.get().get_absolute_url(), browse(manager)
    assert len(pages.get(page).context["rows"]) == 3
    lists = ("/earthquakes/", "/api/v1/earthquakes/", "/api/v1/exports/earthquake.csv")
    for path in (page, f"{page}map.json", f"/api/v1{page}assets/", *lists):
        for query in ("band=9", "site=%00", "page=x", "show=x", "event=²", "magnitude=1e999"):
            assert pages.get(f"{path}?{query}").status_code < 500


def test_pages_make_no_more_queries_for_more_records(route, manager, browse):
    def count():
        page, pages = queries.latest([route]).get_absolute_url(), browse(manager)
        with CaptureQueriesContext(connection) as made:
            for path in ("/earthquakes/", "/api/v1/earthquakes/", page, f"/api/v1{page}assets/"):
                assert pages.get(path).status_code == 200
        return len(made)

    arrive(cwa(report(time=minutes_ago(60))))
    inspect("AT", "S1,girder,,crack,2222,1m")
    few = count()
    bridges(*(f"B{n},121,24.0{n}," for n in range(9)))
    arrive(cwa(report(114002)))
    for n in range(3):
        inspect(f"B{n}", "S1,girder,,crack,2222,1m")
    assert count() == few


def test_the_second_of_two_editors_of_a_threshold_is_told(route, manager, browse, api):
    page, address = f"/earthquakes/sites/{route.pk}/threshold/", "/api/v1/earthquake-thresholds/"
    pages, client = browse(manager), api(manager)
    assert client.get(address).json()["results"] == [
        {"site": "KEL", "pga_g": None, "in_force_g": 0.08, "version": 0}
    ]
    assert "at most 2" in pages.post(page, {"pga_g": 80, "seen_version": 0}).text
    for _click in range(2):
        assert pages.post(page, {"pga_g": 0.2, "seen_version": 0}).status_code == 302
    assert "Someone else" in pages.post(page, {"pga_g": 0.3, "seen_version": 0}).text
    address += f"{route.pk}/"
    assert client.patch(address, {"pga_g": 0.3, "version": 0}).status_code == 409
    assert client.patch(address, {"pga_g": 0}).status_code == 400
    assert client.patch(address, {"pga_g": None, "version": 1}).json()["in_force_g"] == 0.08


def test_the_api_assigns_at_the_named_sites_only(route, admin_user, api):
    Site.objects.create(code="OTHER")
    bridges("B,121,24,", site="OTHER")
    arrive(grid())
    address = f"/api/v1/earthquakes/{Event.objects.get().pk}/"
    assert api(admin_user).post(f"{address}assign/", {"sites": ["OTHER"]}).status_code == 202
    work()
    states = [each["state"] for each in api(admin_user).get(address).json()["sites"]]
    assert (assigned(), states) == (["B"], ["waiting", "assigned"])


def test_the_demos_earthquake_is_made_up_and_disturbs_nobody(route, django_assert_num_queries):
    made_up = Site.objects.create(code="SYN", synthetic=True)
    bridges("B,120.66,24.32,", site="SYN")
    demo.install({"KEL": route, "SYN": made_up})
    assert (assigned(), Alert.objects.count(), queries.latest([route])) == ([], 0, None)
    with django_assert_num_queries(1):
        name = str(queries.latest(Site.objects.all()))
    assert name.startswith("[Drill] M 6.8")
    assert name.endswith("Synthetic earthquake")
    with translation.override("zh-hant"):
        assert str(queries.latest([made_up])).startswith("[演練]")


def test_a_run_that_assessed_everything_does_not_warn_of_unknown_losses(route, manager, browse):
    def warned():
        job = run_scenario(OPERATOR, Earthquake(7, 10, [[121, 24]]), [route])
        return "Their loss is unknown" in browse(manager).get(f"/scenarios/{job.pk}/").text

    assert not warned()
    bridges("LOST,,,")
    assert warned()
