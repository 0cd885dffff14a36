import threading
from datetime import timedelta

import pytest
from django.core import mail
from django.core.files.storage import default_storage
from django.db import connection
from django.utils import timezone

from core import jobs
from core.access import OPERATOR
from core.models import Job, Site
from inspections.alerts import sending
from inspections.alerts.models import Alert
from inspections.schedule.models import Assignment
from inspections.schedule.services import assignments
from seismic.events import assessment, reading
from seismic.events.models import Event, Report, Response
from seismic.events.services import receiving, responses
from tests.events.files import cwa, grid, minutes_ago, report, station
from tests.events.steps import arrive, assigned, bridges, work
from tests.helpers import load, refusal


@pytest.fixture
def now():
    return minutes_ago(5)


def on_tablet(client):
    return [e["asset"]["code"] for e in client.get("/api/v1/field/session/").json()["assignments"]]


def states():
    return {each.site.code: each.state for each in Response.objects.all()}


def test_with_nobody_at_a_desk_tablets_get_the_order_and_managers_the_news(
    route, inspector, manager, api, settings
):
    settings.SENDS_EMAIL, settings.PUBLIC_URL = True, "https://port.example"
    manager.email = "manager@port.example"
    manager.save()
    arrive(cwa(report()))
    # At 42 km, 0.0036944·e^12.452·(42 + 31.8)^−2.056 = 0.136 g; at 305 km, 0.006 g.
    assert on_tablet(api(inspector)) == ["KEL-AT", "KEL-NEAR", "KEL-MID"]
    due = timezone.localdate() + timedelta(1)
    facts = Assignment.objects.values_list("kind", "reason", "due_on", "priority")
    assert list(facts) == [("special", "earthquake", due, place) for place in (1, 2, 3)]
    sending.send_due()
    [letter] = mail.outbox
    assert "Special inspections assigned: 3. First: KEL-AT, KEL-NEAR, KEL-MID." in letter.body
    assert f"https://port.example{Event.objects.get().get_absolute_url()}" in letter.body


def test_a_tablet_is_told_the_order_and_the_magnitude_in_force(route, now, inspector, api):
    def told():
        sent = api(inspector).get("/api/v1/field/session/").json()["assignments"]
        return [(each["priority"], each["magnitude"]) for each in sent]

    patrol = Assignment(asset=route.assets.get(code="FAR"), kind="routine", due_on=now.date())
    patrol.counts_from = patrol.due_on
    assignments.assign(OPERATOR, [patrol])
    arrive(cwa(report(time=now)))
    assert told() == [(1, 7.1), (2, 7.1), (3, 7.1), (None, None)]
    arrive(cwa(report(time=now, magnitude=7.2)))
    assert told() == [(1, 7.2), (2, 7.2), (3, 7.2), (None, None)]


def test_equal_chances_go_by_importance(site, now):
    bridges("C,121,24,C", "X,121,24,", "S,121,24,special", "A,121,24,A")
    arrive(cwa(report(time=now)))
    assert assigned() == ["S", "A", "X", "C"]


def test_below_the_sites_threshold_nobody_is_disturbed(route, manager):
    responses.save_threshold(manager, route, 1.5, 0)
    arrive(cwa(report()))
    assert (assigned(), Alert.objects.count(), states()) == ([], 0, {"KEL": "below"})


def test_what_cannot_be_assessed_is_inspected_before_what_is_probably_sound(route):
    load("assets", "site,code,kind,lon,lat\nKEL,W,wharf,121,24\nKEL,X,bridge,,\nKEL,Z,wharf,124,24")
    arrive(cwa(report()))
    assert assigned() == ["AT", "NEAR", "W", "X", "MID"]


def test_a_site_with_no_positions_is_told_once_that_its_shaking_is_unknown(site, now):
    load("assets", "site,code,kind\nKEL,W,wharf")
    arrive(cwa(report(time=now)))
    arrive(cwa(report(time=now, magnitude=7.2)))
    assert "shaking is unknown" in Alert.objects.get().details
    assert states() == {"KEL": "unknown"}


def test_a_nearby_stations_recording_overrules_a_low_prediction(route):
    stations = [station("near", 124.05, 24, 200), station("too far", 121.6, 24, 200)]
    arrive(cwa(report(magnitude=4.2, depth=60, stations=stations)))
    assert assigned() == ["FAR"]


def test_a_shakemap_gives_the_shaking_and_a_cropped_one_hides_nothing(route, now):
    def east_is_worst(lon, lat):
        return {121.1: 1, 121.2: 20, 121.3: 40, 121.4: 60}[lon]

    arrive(grid(east_is_worst, lons=(121.1, 121.2, 121.3, 121.4), time=now))
    # Sa(1.0) is 0.9 g at MID and 0.3 g at NEAR. AT is off the grid, but 12 km above the source,
    # which gives it about 0.65 g. FAR is off it, and far.
    assert assigned() == ["MID", "AT", "NEAR"]


def test_a_cropped_shakemap_does_not_demote_the_bridge_at_the_epicentre(route, now):
    arrive(cwa(report(time=now)))
    assert assigned() == ["AT", "NEAR", "MID"]
    # Sa(1.0) = 0.45 g gives the two on the grid a chance near a half, far above the stand-in 10%.
    arrive(grid(lambda lon, lat: 30, lons=(121.1, 121.3, 121.5), time=now))
    assert assigned() == ["AT", "MID", "NEAR"]


@pytest.mark.parametrize(
    ("content", "options"),
    [
        (lambda: cwa(report(time=minutes_ago(13 * 60))), {}),
        (lambda: cwa(report(time=minutes_ago(-24 * 60))), {}),
        (lambda: cwa(report()), {"purpose": "record"}),
        (lambda: cwa(report()), {"purpose": "drill"}),
        (lambda: grid(time=minutes_ago(1), event_type="SCENARIO"), {}),
    ],
    ids=["old", "future", "record", "drill", "scenario"],
)
def test_only_a_manager_starts_what_is_not_news(route, manager, browse, content, options):
    arrive(content(), **options)
    event, pages = Event.objects.get(), browse(manager)
    pages.post(f"/earthquakes/{event.pk}/assess/")
    work()
    assert (assigned(), Alert.objects.count(), states()) == ([], 0, {"KEL": "waiting"})
    assert "Assign the inspections" in pages.get(event.get_absolute_url()).text
    for _click in range(2):
        pages.post(f"/earthquakes/{event.pk}/assign/", {"site": "KEL", "ticked": 1})
    assert Job.objects.filter(status="queued").count() == 1
    work()
    assert (len(assigned()), Alert.objects.count(), states()) == (3, 1, {"KEL": "assigned"})
    assert ("Drill" in Assignment.objects.first().event) == event.is_drill


@pytest.mark.parametrize(("purpose", "events"), [("drill", 2), ("record", 1)])
def test_a_drill_or_a_record_does_not_stifle_the_news(route, now, purpose, events):
    arrive(cwa(report(time=now)), purpose=purpose)
    arrive(cwa(report(time=now)))
    assert (Event.objects.count(), len(assigned())) == (events, 3)


def test_the_same_report_again_changes_nothing(route, now):
    arrive(cwa(report(time=now)))
    before = Job.objects.count()
    assert arrive(cwa(report(time=now))).totals[0]["unchanged"] == 1
    assert (Job.objects.count(), len(assigned()), Alert.objects.count()) == (before, 3, 1)


def test_a_revision_reorders_and_adds_but_never_cancels_or_doubles(route, now, inspector, manager):
    bridges("NEW,122.1,24,")
    arrive(cwa(report(time=now)))
    first = {each.asset.code: each for each in Assignment.objects.all()}
    draft = assignments.start(inspector, first["AT"])
    assignments.cancel(manager, first["NEAR"])
    arrive(cwa(report(time=now + timedelta(seconds=2), at=(122, 24))))
    assert Event.objects.count() == 1
    outstanding = Assignment.objects.outstanding()
    assert [each.asset.code for each in outstanding] == ["NEW", "MID", "AT"]
    assert (outstanding.last().inspection, Assignment.objects.count()) == (draft, 4)
    assert "adds special inspections: 1" in Alert.objects.first().details


def test_a_revision_that_adds_nothing_raises_no_second_alert(route, now):
    arrive(cwa(report(time=now)))
    arrive(cwa(report(time=now, magnitude=4.1)))
    assert (len(assigned()), Alert.objects.count(), states()) == (3, 1, {"KEL": "assigned"})


@pytest.mark.parametrize(
    ("days", "under_way", "count"), [(2, True, 4), (40, True, 3), (2, False, 0)]
)
def test_a_late_revision_adds_only_to_a_response_under_way(route, manager, days, under_way, count):
    then = minutes_ago(days * 24 * 60)
    arrive(cwa(report(time=then)))
    responses.assess_again(manager, Event.objects.get(), assign=under_way)
    work()
    arrive(cwa(report(time=then, at=(123.9, 24))))
    assert len(assigned()) == count


def test_an_older_version_that_arrives_late_changes_nothing(route, now):
    arrive(grid(lambda lon, lat: 1, time=now, version=3))
    outcome = arrive(grid(time=now, version=2))
    assert "A newer version is in force" in outcome.warnings[0].cause
    assert (Response.objects.get().report.edition, assigned()) == (3, [])


def test_an_earlier_cwa_version_does_not_come_back(route, now):
    issued = report(time=now, magnitude=4.3) | {"IssueTime": "2030-01-01 10:05:00"}
    earlier = report(time=now) | {"IssueTime": "2030-01-01 10:00:00"}
    for each in (report(time=now, magnitude=4.1), issued, report(time=now, magnitude=4.1), earlier):
        arrive(cwa(each))
    assert (Response.objects.get().report.magnitude, assigned()) == (4.3, [])


@pytest.mark.parametrize("order", [1, -1])
def test_two_agencies_report_one_earthquake(route, now, order):
    by_usgs = grid(time=now + timedelta(seconds=3), at=(121.2, 24.1), magnitude=7.4)
    for content in [cwa(report(time=now, stations=[station("甲", 121, 24, 9)])), by_usgs][::order]:
        arrive(content)
    response = Response.objects.get()
    assert (response.report.source, response.recordings.source) == ("shakemap", "cwa")
    assert (sorted(assigned()), Alert.objects.count()) == (["AT", "MID", "NEAR"], 1)


def test_a_shakemap_that_misses_a_site_does_not_replace_its_report(route, now):
    arrive(cwa(report(time=now)))
    arrive(grid(time=now, lats=(23.5, 23)))
    assert Response.objects.get().report.source == "cwa"


@pytest.mark.parametrize(
    ("first", "second", "seconds"), [(114001, 114002, 3), (114000, 114000, 20), (114001, None, 90)]
)
def test_an_aftershock_is_its_own_event(route, now, first, second, seconds):
    then = now + timedelta(seconds=seconds)
    arrive(cwa(report(first, time=now)))
    arrive(cwa(report(second, time=then)) if second else grid(time=then))
    assert (Event.objects.count(), len(assigned()), Alert.objects.count()) == (2, 6, 2)


def test_one_sites_manager_neither_sets_off_nor_revises_anothers(route, now, user, browse, api):
    other = Site.objects.create(code="OTHER")
    bridges("B,121,24,", site="OTHER")
    theirs, ours = user("manager", at=other), user("manager")
    arrive(cwa(report(time=now, magnitude=4.1, depth=80)))
    arrive(cwa(report(time=now, magnitude=8.8)), actor=theirs)
    assert (assigned(), states()) == (["B"], {"KEL": "below", "OTHER": "assigned"})
    event = Event.objects.get()
    for path in ("/earthquakes/", event.get_absolute_url()):
        page = browse(ours).get(path).text
        assert ("M 4.1" in page, "8.8" in page, "OTHER" in page) == (True, False, False)
    assert api(ours).get("/api/v1/earthquakes/?shaken=yes").json()["count"] == 0
    assert api(theirs).get(f"/api/v1/earthquakes/{event.pk}/assets/").json()["count"] == 1
    [message] = refusal("earthquakes", cwa(report()), name="a.json", actor=theirs, site="KEL")
    assert "no site “KEL”" in message


def test_an_inspector_of_two_sites_gets_one_order(route, now, inspector, api):
    other = Site.objects.create(code="OTHER")
    inspector.grants.create(site=other, role="inspector")
    bridges("B,121.3,24,", site="OTHER")
    arrive(cwa(report(time=now)))
    assert on_tablet(api(inspector)) == ["KEL-AT", "KEL-NEAR", "OTHER-B", "KEL-MID"]


def test_a_failed_assessment_alerts_and_leaves_the_last_good_list(route, now, manager, browse):
    arrive(cwa(report(time=now)))
    load("earthquakes", grid(time=now, version=9), name="grid.xml")
    digest = Report.objects.latest("pk").shakemap
    default_storage.delete(f"shakemaps/{digest[:2]}/{digest}")
    work()
    assert "The assessment failed" in Alert.objects.first().details
    page = browse(manager).get(Event.objects.get().get_absolute_url())
    assert "The stored ShakeMap is missing" in page.text
    assert "still those of an earlier report" in page.text
    assert len(page.context["rows"]) == 4


def test_a_job_that_a_revision_overtakes_stores_nothing(route, now, monkeypatch):
    load("earthquakes", cwa(report(time=now)), name="a.json")
    run = assessment.run_scenario

    def revised_meanwhile(*arguments):
        monkeypatch.undo()
        arrive(cwa(report(time=now, at=(124, 24))))
        return run(*arguments)

    monkeypatch.setattr(assessment, "run_scenario", revised_meanwhile)
    work()
    assert assigned() == ["FAR"]


def test_two_workers_with_two_reports_make_one_set(transactional_db, route, now):
    start = threading.Barrier(2)

    def worker(content):
        found = reading.read(content)
        start.wait()
        for job in receiving.receive(OPERATOR, found, [route], "feed"):
            jobs.run(job.pk)
        work()
        connection.close()

    contents = (cwa(report(time=now)), grid(time=now))
    threads = [threading.Thread(target=worker, args=[each]) for each in contents]
    for step in (threading.Thread.start, threading.Thread.join):
        for thread in threads:
            step(thread)
    assert (Event.objects.count(), Alert.objects.count()) == (1, 1)
    assert (sorted(assigned()), states()) == (["AT", "MID", "NEAR"], {"KEL": "assigned"})
