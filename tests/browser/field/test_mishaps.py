"""What happens to real crews. After each, no finding or photo is lost or doubled."""

import hashlib
import re
from datetime import UTC, date, datetime, timedelta

import pytest
from django.contrib.sessions.models import Session
from django.utils import timezone
from playwright.sync_api import expect

from assets import services as register
from core.access import OPERATOR
from inspections.field.models import Arrival, ArrivedPhoto
from inspections.field.views import app
from inspections.models import Inspection
from inspections.schedule.models import Assignment
from inspections.schedule.services import assignments
from tests.browser.field.tablet import LARGE, picture
from tests.field.test_settling import settle
from tests.helpers import load


def on_record():
    """Each live finding: its component, its grade, and its photos, which must be whole."""
    found = []
    for inspection in Inspection.objects.exclude(status="superseded"):
        assert not inspection.photos.filter(finding=None)
        for finding in inspection.findings.exclude(grade="unseen"):
            seeds = [int(photo.name[:-4]) for photo in finding.photos.all()]
            digests = [hashlib.sha256(picture(seed)["buffer"]).hexdigest() for seed in seeds]
            assert [photo.digest for photo in finding.photos.all()] == digests
            found.append((finding.component.full_code[7:], finding.grade, *sorted(seeds)))
    return sorted(found)


def patrol(tablet, photos=(1,), component="Beam 1", **options):
    tablet.start(**options)
    tablet.record(component, photos=photos)
    tablet.finish()


def test_closed_and_reopened_offline_in_mid_survey(tablet):
    tablet.start("Periodic inspection")
    tablet.record(photos=[1])
    tablet.tap("Done: the rest is sound")
    tablet.sees("1 of 2 units done")
    tablet.tap("Apron")
    tablet.tap("Crack")
    tablet.page.get_by_label("Length (m)").fill("2.5")  # half a finding, still being typed
    tablet.saved()
    tablet.switch_off()

    tablet.switch_on()
    tablet.shows("Unsent: 1 survey, 0 of 1 photos received")
    tablet.tap(re.compile("Not finished"))
    tablet.tap(re.compile("Apron · Crack.*2.5.*Choose the grade"))
    tablet.choose(re.compile("Slight"))
    tablet.tap("Done")
    tablet.tap("Done: the rest is sound")
    tablet.finish()
    tablet.reconnect()
    tablet.shows("All sent")
    assert on_record() == [("B01-BM01", "3", 1), ("B02-AP01", "2")]
    assert Inspection.objects.get().findings.get(defect="crack").length_m == 2.5


def test_the_reply_is_lost_and_the_survey_is_edited_and_sent_again(tablet):
    patrol(tablet)
    tablet.network.fail("/surveys/", "reply")
    tablet.reconnect()
    tablet.went_offline()
    assert on_record() == [("B01-BM01", "3")]
    tablet.tap(re.compile("Finished, not yet sent"))
    tablet.tap("Correct it")
    tablet.tap(re.compile("Beam 1 · Spall"))
    tablet.choose(re.compile("Severe"))
    tablet.tap("Done")
    tablet.record("Beam 2")
    tablet.finish()
    tablet.reconnect()
    tablet.shows("All sent")
    assert on_record() == [("B01-BM01", "4", 1), ("B01-BM02", "3")]


def test_several_windows_send_the_same_work_at_once(tablet):
    patrol(tablet, photos=[1, 2])
    windows = [tablet.context.new_page() for _each in range(3)]
    for window in windows:
        window.goto("/field/")
        expect(window.locator("#link")).to_contain_text("No connection")
    tablet.network.up = True
    for window in (tablet.page, *windows):
        window.evaluate("dispatchEvent(new Event('online'))")
    for window in (tablet.page, *windows):
        expect(window.locator("#unsent")).to_have_text("All sent")
    assert (on_record(), Arrival.objects.count()) == ([("B01-BM01", "3", 1, 2)], 1)


@pytest.mark.parametrize(("how", "skip"), [("before", 0), ("within", 1), ("reply", 1)])
def test_the_network_drops_among_the_photos(tablet, how, skip):
    patrol(tablet, photos=[1, 2, 3])
    tablet.network.fail("/photos/", how, skip)
    tablet.reconnect()
    tablet.went_offline()
    tablet.shows(f"Unsent: 1 survey, {skip} of 3 photos received")
    assert on_record() == [("B01-BM01", "3", *range(1, skip + 1 + (how == "reply")))]
    tablet.reconnect()
    tablet.shows("All sent")
    assert (on_record(), ArrivedPhoto.objects.count()) == ([("B01-BM01", "3", 1, 2, 3)], 3)


def test_fresh_assignments_are_downloaded_over_three_days_of_unsent_work(tablet, wharf, crew):
    for day in (1, 2):
        patrol(tablet, [day], f"Beam {day}", day=f"2020-01-0{day}")
    tablet.start(day="2020-01-03")
    tablet.record("Beam 3", photos=[3])
    tablet.page.clock.set_system_time(timezone.now() + timedelta(days=3))
    tablet.tap("Home")
    tablet.sees("on this tablet alone for over a day")

    load("assets", "site,code,kind\nKEL,W2,wharf")
    load("units", "site,asset,unit\nKEL,W1,B03")
    due = {"kind": "routine", "due_on": timezone.localdate(), "inspector": crew[0]}
    assignments.assign(
        OPERATOR, [Assignment(asset=each, **due) for each in wharf.site.assets.all()]
    )
    tablet.network.up = True
    tablet.tap("Download my assignments")
    expect(tablet.page.get_by_role("link", name=re.compile("^KEL-W2.*Downloaded"))).to_be_visible()
    tablet.tap(re.compile("Not finished"))
    tablet.finish()
    tablet.shows("All sent")
    assert on_record() == [(f"B01-BM0{n}", "3", n) for n in (1, 2, 3)]


def test_offline_an_assignment_shows_that_it_has_been_surveyed(new_tablet, wharf, crew):
    due = {"asset": wharf, "due_on": timezone.localdate(), "inspector": crew[0]}
    assignments.assign(OPERATOR, [Assignment(kind=kind, **due) for kind in ("routine", "periodic")])
    tablet = new_tablet()
    tablet.fetch()
    tablet.network.go_down()
    patrol(tablet, [], day="2020-01-02")
    tablet.tap("Home")
    listed = tablet.page.get_by_role("link", name=re.compile("Due|Overdue"))
    expect(listed).to_have_count(2)
    expect(listed.filter(has_text="Surveyed 2020-01-02")).to_contain_text("Routine")


def test_the_sign_in_expires_and_another_inspector_signs_in(tablet, crew):
    patrol(tablet)
    Session.objects.all().delete()
    tablet.network.up = True
    tablet.page.reload()
    tablet.sees("Your sign-in has ended")
    tablet.tap("Sign in")
    tablet.sign_in(crew[1])
    tablet.sees("first has unsent work")
    tablet.fetch()
    patrol(tablet, [2], "Beam 2", kind="Special inspection")
    tablet.sees("Received, awaiting approval")
    tablet.shows("Unsent: 1 survey, 0 of 1 photos received")
    assert on_record() == [("B01-BM02", "3", 2)]

    tablet.tap("Change user")
    tablet.sign_in(crew[0])
    tablet.shows("All sent")
    assert on_record() == [("B01-BM01", "3", 1), ("B01-BM02", "3", 2)]
    authors = dict(Inspection.objects.values_list("kind", "recorded_by__username"))
    assert authors == {"routine": "first", "special": "second"}


def test_the_app_is_updated_with_work_unsent(tablet, monkeypatch):
    patrol(tablet)
    monkeypatch.setattr(app, "version", lambda: "next")
    tablet.context.route("**/field/surveys/**", lambda route: route.abort())
    tablet.network.up = True
    tablet.tap("Download my assignments")
    tablet.tap("Update")
    expect(tablet.page.locator("body")).to_have_attribute("data-version", "next")
    tablet.network.go_down()
    tablet.switch_off()

    tablet.switch_on()
    tablet.shows("Unsent: 1 survey, 0 of 1 photos received")
    assert tablet.page.evaluate("caches.keys()") == ["caisson-field-next"]
    tablet.reconnect()
    tablet.shows("All sent")
    assert on_record() == [("B01-BM01", "3", 1)]


def test_two_inspectors_and_an_office_that_retires_a_component(
    tablet, new_tablet, crew, wharf, manager, browse
):
    other = new_tablet(crew[1])
    other.fetch()
    patrol(other, [2], "Beam 2")
    other.shows("All sent")
    beam = register.component_of(wharf.units.get(code="B01"), "beam", 1)
    beam.retired_on = date(2020, 1, 1)
    register.save_component(manager, beam)

    patrol(tablet)
    tablet.reconnect()
    tablet.shows("All sent")
    tablet.tap(re.compile("for the office to settle"))
    tablet.sees("was retired on 2020-01-01")
    tablet.sees("on this date, by second")
    settle(browse(manager), **{"0-member": 3})
    assert on_record() == [("B01-BM02", "3", 2), ("B01-BM03", "3", 1)]
    tablet.tap("Send now")
    tablet.sees("Received, awaiting approval")


def test_the_storage_is_full(tablet):
    tablet.switch_off()  # Chromium remembers for a while how much room there is
    tablet.switch_on()
    devtools, origin = tablet.context.new_cdp_session(tablet.page), {"origin": tablet.address}
    used = devtools.send("Storage.getUsageAndQuota", origin)["usage"]
    room = len(picture(LARGE)["buffer"]) // 2
    devtools.send("Storage.overrideQuotaForOrigin", origin | {"quotaSize": used + room})
    tablet.start()
    tablet.tap("Beam 1")
    tablet.choose("Spall")
    tablet.add_photo(LARGE)
    tablet.sees("This tablet's storage is full")
    tablet.shows("Unsent: 1 survey")
    with tablet.page.expect_download() as rescued:
        tablet.tap("Save the photos as files")
    assert rescued.value.path().read_bytes() == picture(LARGE)["buffer"]

    devtools.send("Storage.overrideQuotaForOrigin", origin)
    tablet.tap("Try again")
    tablet.shows("Unsent: 1 survey, 0 of 1 photos received")
    tablet.choose(re.compile("Moderate"))
    tablet.finish()
    tablet.reconnect()
    tablet.shows("All sent")
    assert on_record() == [("B01-BM01", "3", LARGE)]


KEEP_CONNECTIONS = """
    window.connections = new Set();
    const begin = IDBDatabase.prototype.transaction;
    IDBDatabase.prototype.transaction = function (...given) {
        connections.add(this);
        return begin.apply(this, given);
    };
"""


def test_the_database_connection_is_closed_under_the_app(tablet):
    tablet.page.evaluate(f"() => {{{KEEP_CONNECTIONS}}}")
    tablet.start()
    for n in (1, 2):
        tablet.page.evaluate("connections.forEach((each) => each.close())")
        tablet.record(f"Beam {n}", photos=[n])
    tablet.finish()
    assert tablet.page.evaluate("connections.size") == 3
    tablet.reconnect()
    tablet.shows("All sent")
    assert on_record() == [("B01-BM01", "3", 1), ("B01-BM02", "3", 2)]


def test_half_past_midnight_in_taipei_on_a_tablet_with_the_wrong_clock_and_zone(
    new_tablet, monkeypatch
):
    # 00:30 on 2 March in Taipei. The tablet is in Los Angeles, and years out.
    monkeypatch.setattr(timezone, "now", lambda: datetime(2024, 3, 1, 16, 30, tzinfo=UTC))
    tablet = new_tablet(timezone_id="America/Los_Angeles")
    tablet.fetch()
    tablet.network.go_down()
    patrol(tablet)
    tablet.reconnect()
    tablet.shows("All sent")
    inspection = Inspection.objects.get()
    assert (
        inspection.date == timezone.localdate(inspection.photos.get().taken_at) == date(2024, 3, 2)
    )


def test_a_clock_that_jumps_while_offline_is_not_believed(tablet):
    tablet.page.clock.set_system_time(datetime(2001, 1, 1, tzinfo=UTC))
    tablet.tap("Home")
    tablet.tap(re.compile("Downloaded"))
    tablet.sees("clock seems to be wrong")
    expect(tablet.page.get_by_label("Date")).to_have_value("")
    patrol(tablet, day="2020-05-05")
    tablet.reconnect()
    tablet.shows("All sent")
    assert Inspection.objects.get().date == date(2020, 5, 5)


def test_unsent_work_goes_to_the_office_in_a_file(tablet, crew, manager, browse):
    patrol(tablet, photos=[1, 2])
    with tablet.page.expect_download() as saved:
        tablet.tap("Save unsent work to a file")
    for _twice in range(2):
        with saved.value.path().open("rb") as file:
            answer = browse(manager).post("/arrivals/load/", {"file": file}, follow=True)
        assert "Stored: surveys 1, photos 2." in answer.text
    assert Inspection.objects.get().recorded_by == crew[0]

    tablet.shows("Unsent: 1 survey, 0 of 2 photos received")
    tablet.reconnect()
    tablet.shows("All sent")
    assert (on_record(), Inspection.objects.count()) == ([("B01-BM01", "3", 1, 2)], 1)


def test_what_a_restored_server_has_lost_is_sent_again(tablet):
    patrol(tablet)
    tablet.reconnect()
    tablet.shows("All sent")
    survey = Arrival.objects.get().survey
    survey.applied = None
    survey.save()
    for model in (Inspection, Arrival, ArrivedPhoto):
        model.objects.all().delete()
    with tablet.page.expect_response("**/photos/"):
        tablet.tap("Send now")
    assert on_record() == [("B01-BM01", "3", 1)]
