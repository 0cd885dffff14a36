import re
from datetime import timedelta
from io import BytesIO

import pytest
import zxingcpp
from django.utils import timezone
from PIL import Image
from playwright.sync_api import expect

from core import uploads
from core.access import OPERATOR
from inspections.models import Finding, Inspection, Photo
from inspections.schedule.models import Assignment
from inspections.schedule.services import assignments
from inspections.services import photos, workflow
from tests.core.test_uploads import from_a_camera
from tests.helpers import exported, load, photo, survey


def test_known_defects_are_the_same_worse_or_repaired(new_tablet, manager):
    rows = (f"B01,beam,B{n},spall,3,{n}m2" for n in (1, 2, 3))
    survey("2015-01-01", "periodic", *rows, "B02,apron,,crack,2,1m", approve=False)
    old = Inspection.objects.get()
    photos.add(manager, old, [uploads.receive(photo())], old.findings.first())
    workflow.approve(manager, old)
    tablet = new_tablet()
    tablet.fetch()
    tablet.network.go_down()

    tablet.start("Periodic inspection")
    expect(tablet.page.get_by_alt_text("Last photo")).to_have_js_property("naturalWidth", 64)
    known = tablet.page.locator(".known")
    known.nth(1).get_by_role("button", name="Repaired").tap()
    expect(known.nth(1).get_by_role("button", pressed=True)).to_have_text("Repaired")
    known.nth(2).get_by_role("button", name="Worse").tap()
    for name, size in (("Width (cm)", "20"), ("Depth (cm)", "３,5"), ("Area (m²)", "-4")):
        tablet.page.get_by_label(name).fill(size)
    tablet.sees("Enter a number above 0")
    tablet.page.get_by_label("Area (m²)").fill("4")
    tablet.choose(re.compile("Severe ?suggested Over 15 cm wide"))
    tablet.tap("Done")
    tablet.tap("Done: 1 known the same, the rest sound")
    tablet.sees("1 of 2 units done")
    tablet.tap("Not seen")
    tablet.tap("Finish and send")
    tablet.reconnect()
    tablet.shows("All sent")

    workflow.approve(manager, Inspection.objects.get(status="submitted"))
    names = ("component_code", "grade", "quantity", "first_seen")
    assert [tuple(row[name] for name in names) for row in exported("repairs")] == [
        ("KEL-W1-B01-BM03", "4", "4", "2015-01-01"),
        ("KEL-W1-B01-BM01", "3", "1", "2015-01-01"),
        ("KEL-W1-B02-AP01", "2", "1", "2015-01-01"),
    ]
    assert Finding.objects.get(grade="4").depth_cm == 3.5


def test_the_assignment_that_is_tapped_is_the_one_begun_and_leaves_once_sent(
    new_tablet, wharf, crew
):
    today = timezone.localdate()
    asked = [
        {"kind": "routine", "due_on": today - timedelta(1), "counts_from": today - timedelta(2)},
        {"kind": "periodic", "scope": "under_water", "due_on": today + timedelta(9)},
    ]
    assignments.assign(OPERATOR, [Assignment(asset=wharf, inspector=crew[0], **a) for a in asked])
    tablet = new_tablet()
    tablet.sees(f"Overdue {today - timedelta(1)}")
    tablet.tap(re.compile("Periodic inspection · Under water"))
    chosen = tablet.page.get_by_role("button", pressed=True)
    expect(chosen).to_have_text(["Periodic inspection", "Under water", "Harbour 1–4"])
    tablet.stop_the_clock()  # so that it is not the next minute's sending that renews the list
    tablet.tap("Start")
    tablet.sees("Not listed for this unit")
    tablet.tap("All sound")
    tablet.sees("1 of 2 units done")
    tablet.finish()
    tablet.sees("Received, awaiting approval")
    expect(tablet.page.get_by_role("link", name=re.compile("Under water.*Due"))).to_have_count(0)
    tablet.tap(re.compile("Received, awaiting approval"))
    tablet.sees("Not seen: B02")


def test_a_bounced_tap_does_not_call_the_next_unit_sound(tablet):
    tablet.start("Periodic inspection")
    tablet.stop_the_clock()
    tablet.tap("All sound")
    expect(tablet.page.locator(".strip .current")).to_have_text("B02")
    tablet.page.get_by_role("button", name="All sound").tap(force=True)
    tablet.page.clock.resume()
    tablet.tap("B01 ✓")
    tablet.sees("1 of 2 units done")
    tablet.tap("All sound")  # again, which takes it back
    tablet.sees("0 of 2 units done")


def test_a_change_of_mind_leaves_nothing_behind(new_tablet):
    survey("2015-01-01", "routine", "B01,beam,B8,spall,4,2m2")
    tablet = new_tablet()
    tablet.fetch()
    tablet.start("Periodic inspection")
    tablet.tap("Done: 1 known the same, the rest sound")
    tablet.sees("1 of 2 units done")
    tablet.tap("Beam 2")  # by mistake
    tablet.sees("Choose the defect")
    tablet.tap("B01 ✓")
    tablet.tap("Not seen")
    tablet.finish()
    tablet.shows("All sent")
    grades = Inspection.objects.get(status="submitted").findings.values_list("grade", flat=True)
    assert set(grades) == {"unseen"}


def test_a_survey_begun_online_starts_from_todays_defects_of_every_scheme(new_tablet):
    tablet = new_tablet()
    tablet.fetch()
    survey("2015-01-01", "routine", "B01,beam,B8,spall,4,2m2")
    survey("2014-01-01", "routine", "B01,apron,,crack,A2,", scheme="ad")
    tablet.stop_the_clock()  # the app waits only some seconds for the fresh download
    tablet.start()
    tablet.page.clock.resume()
    expect(tablet.page.locator(".known")).to_contain_text(["Beam 8 · Spall", "A2Apron · Crack"])
    tablet.tap("Beam 8")
    tablet.tap("Spall")
    tablet.sees("already known here")


def test_a_deru_defect_with_its_photo_takes_six_taps(new_tablet):
    load("assets", "site,code,kind,spans\nKEL,B1,bridge,2")
    tablet = new_tablet()
    tablet.fetch("KEL-B1")
    tablet.start(code="KEL-B1")
    tablet.tap("S2")
    expect(tablet.page.locator(".strip .current")).to_have_text("S2")
    tablet.tap("Main girder")
    for name in ("Crack", *map(re.compile, ("^D3 E2", "^R4", "^U0 Undetermined"))):
        tablet.choose(name)
    with tablet.page.expect_file_chooser() as camera:
        tablet.page.get_by_text("Take a photo").tap()
    taken = photo(size=(400, 300), exif=from_a_camera()).read()
    camera.value.set_files({"name": "a.jpg", "mimeType": "image/jpeg", "buffer": taken})
    expect(tablet.page.get_by_alt_text("a.jpg")).to_have_js_property("naturalWidth", 240)  # upright
    heic = {"name": "b.heic", "mimeType": "", "buffer": photo(file_format="HEIF").read()}
    tablet.page.get_by_label("Choose photos").set_input_files(heic)
    tablet.sees("b.heic")
    tablet.finish()
    tablet.shows("All sent")
    finding = Finding.objects.get()
    assert (finding.component.full_code, finding.grade) == ("KEL-B1-S2-GD", "3240")
    assert [each.is_picture for each in finding.photos.all()] == [True, True]


@pytest.mark.parametrize(
    ("scheme", "words", "grade"),
    [
        ("MOTC A–D", "Stop it advancing, and monitor it", "A3"),
        ("Japanese a–d", "much reduced", "a"),
    ],
)
def test_the_letter_schemes(tablet, scheme, words, grade):
    tablet.tap(scheme)
    tablet.tap("Start")
    tablet.record(grade=words)
    tablet.finish()
    tablet.reconnect()
    tablet.shows("All sent")
    assert Finding.objects.get().grade == grade


def test_the_nearest_unit_and_a_photos_position(new_tablet):
    load("units", "site,asset,unit,lon,lat\nKEL,W1,B01,121.75,25.15\nKEL,W1,B02,121.75,25.16")
    here = {"longitude": 121.75, "latitude": 25.159}
    tablet = new_tablet(geolocation=here, permissions=["geolocation"])
    tablet.fetch()
    tablet.network.go_down()
    tablet.tap("Home")
    tablet.tap("Find a place")
    tablet.tap("Nearest")
    nearest = tablet.page.locator("main a.item").first
    expect(nearest).to_have_text(re.compile("B02111 m"))  # a thousandth of a degree of latitude
    nearest.tap()
    tablet.tap("Start")
    tablet.record(photos=[1])
    tablet.finish()
    tablet.reconnect()
    tablet.shows("All sent")
    taken = Photo.objects.get()
    assert (taken.finding.component.unit.code, taken.lon, taken.lat) == ("B02", 121.75, 25.159)


def test_a_printed_label_opens_its_unit_offline(tablet, wharf):
    tablet.start()
    tablet.network.up = True
    tablet.page.goto(f"/assets/{wharf.pk}/labels/")
    printed = Image.open(BytesIO(tablet.page.get_by_alt_text("KEL-W1-B02").screenshot()))
    tablet.network.go_down()
    tablet.page.goto(zxingcpp.read_barcode(printed).text)
    expect(tablet.page.locator(".strip .current")).to_have_text("B02")


def test_it_is_installable_and_speaks_chinese_offline(tablet):
    tablet.network.up = True
    devtools = tablet.context.new_cdp_session(tablet.page)
    assert devtools.send("Page.getInstallabilityErrors")["installabilityErrors"] == []
    tablet.network.go_down()
    tablet.start()
    tablet.tap("繁體中文")
    tablet.page.reload()
    tablet.shows("未傳送：1 份調查")
    tablet.tap("岸肩")
    tablet.tap("剝落")
    tablet.sees("鋼筋未外露")


def test_without_https_it_says_so_and_still_records(new_tablet, settings):
    settings.ALLOWED_HOSTS = ["*"]
    tablet = new_tablet(host="caisson.test")
    tablet.sees("This address is not HTTPS")
    tablet.tap("Find a place")
    tablet.page.get_by_label("Code or name").fill("西1")
    tablet.tap(re.compile("^KEL-W1"))
    tablet.tap("Start")
    tablet.record(photos=[1])
    tablet.finish()
    tablet.shows("All sent")
    assert Finding.objects.get().photos.count() == 1


def test_a_returned_survey_shows_its_comment_while_it_is_corrected(tablet, manager):
    tablet.start("Periodic inspection", scope="Above water")
    tablet.tap("Not seen")
    tablet.sees("Above water · 1 of 2 units done · 1 of them not seen")
    tablet.tap("All sound")
    tablet.tap("Finish and send")
    tablet.reconnect()
    tablet.shows("All sent")
    workflow.STEPS["return"](manager, Inspection.objects.get(), "Look at B01 too")
    tablet.tap("Send now")
    tablet.tap(re.compile("Returned"))
    tablet.tap("Correct it")
    tablet.sees("Returned: Look at B01 too")
    tablet.page.reload()
    tablet.sees("Returned: Look at B01 too")


def test_a_tap_changes_the_buttons_that_are_there(tablet):
    """Making them anew is slow, and takes the next one from under a finger."""
    tablet.start()
    tablet.tap("Beam 1")
    tablet.sees("Choose the defect")
    buttons = tablet.page.get_by_role("button", name=re.compile("Spall|Moderate"))
    held = buttons.element_handles()
    tablet.choose("Spall")
    tablet.choose(re.compile("Moderate"))
    assert [each.get_attribute("aria-pressed") for each in held] == ["true", "true"]
    tablet.tap("Done")
    expect(tablet.page.get_by_role("button", name=re.compile("^3 ?Moderate"))).to_have_count(0)
    tablet.tap("Beam 2")
    tablet.sees("Choose the defect")
    assert [each.evaluate("button => button.isConnected") for each in held] == [False, True]
    expect(tablet.page.get_by_role("button", pressed=True)).to_have_count(0)


GRADE_AND_LEAVE = """async (other) => {
    const { state } = await import("/static/field/state.js");
    [...document.querySelectorAll("button")].find((b) => b.textContent.includes("Severe")).click();
    (await import("/static/field/dom.js")).visit(other);
    while (state.saving) await new Promise((done) => setTimeout(done));
}"""


def test_a_grade_that_is_stored_late_does_not_reach_the_next_finding(tablet):
    tablet.start()
    tablet.record("Beam 1")
    first = tablet.page.get_by_role("link", name=re.compile("Beam 1")).get_attribute("href")
    tablet.tap("Beam 2")
    tablet.choose("Spall")
    tablet.page.evaluate(GRADE_AND_LEAVE, first)
    expect(tablet.page.get_by_role("button", pressed=True)).to_contain_text(["Spall", "Moderate"])
    tablet.choose(re.compile("Slight"))
    tablet.finish()
    tablet.reconnect()
    tablet.shows("All sent")
    assert dict(Finding.objects.values_list("component__number", "grade")) == {1: "2", 2: "4"}


def test_worse_must_say_what_is_worse(new_tablet):
    survey("2015-01-01", "routine", "B01,beam,B8,spall,3,2m2")
    tablet = new_tablet()
    tablet.fetch()
    tablet.start()
    tablet.tap("Worse")
    asked = tablet.page.get_by_text("Say what is worse")
    expect(asked).to_be_visible()
    for label, more, same in (("Area (m²)", "3", "2.0"), ("Notes", "Rust now", " ")):
        tablet.page.get_by_label(label).fill(more)
        expect(asked).to_have_count(0)
        tablet.page.get_by_label(label).fill(same)
        expect(asked).to_be_visible()
    tablet.tap("Finish")
    expect(tablet.page.get_by_role("button", name="Finish and send")).to_be_disabled()
    tablet.tap(re.compile("Say what is worse"))
    tablet.choose(re.compile("Severe"))
    tablet.finish()
    tablet.shows("All sent")
    assert Finding.objects.get(inspection__status="submitted").grade == "4"


def test_an_assignments_instruction_is_shown_throughout_its_survey(new_tablet, wharf, crew):
    due = {"asset": wharf, "due_on": timezone.localdate(), "inspector": crew[0]}
    notes = {"routine": "Sound the beams", "periodic": "Take the boat"}
    assignments.assign(OPERATOR, [Assignment(kind=k, note=n, **due) for k, n in notes.items()])
    tablet = new_tablet()
    tablet.fetch()
    tablet.network.go_down()
    shown = tablet.page.get_by_text("Instruction:")
    tablet.choose("Routine patrol")
    expect(shown).to_have_text(["Instruction: Sound the beams"])
    for tap, then in (("Start", "New finding"), ("Beam 1", "Choose the"), ("Finish", "General")):
        tablet.tap(tap)
        tablet.sees(then)
        tablet.page.reload()
        expect(shown).to_have_text(["Instruction: Sound the beams"])
