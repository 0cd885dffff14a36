"""The sync API. The wharf has two open-pier units."""

import base64
import json
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from io import BytesIO
from threading import Barrier
from uuid import uuid4

import pytest
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.utils import timezone

from assets.models import Unit
from core.models import Site
from inspections.alerts.models import Alert
from inspections.field.models import Arrival, ArrivedPhoto
from inspections.field.services import applying, arrivals, parcels
from inspections.models import Defect, Finding, Inspection, Photo
from inspections.services import workflow
from tests.field.sending import SURVEYS, document, finding, send, send_photo
from tests.helpers import exported, load, photo, survey


@pytest.fixture
def client(inspector, api):
    return api(inspector)


def live():
    return Inspection.objects.exclude(status="superseded")


def statuses(items):
    return [each["status"] for each in items]


def test_a_finished_survey_is_submitted_with_a_receipt_for_each_item(wharf, inspector, client):
    sent = document(wharf, finding(area_m2=1.5), finding(member=2), photos=[{"id": str(uuid4())}])
    receipt = send(client, sent)
    assert (receipt["status"], receipt["inspection_status"]) == ("applied", "submitted")
    assert statuses(receipt["findings"] + receipt["photos"]) == ["applied", "applied", "missing"]
    inspection = Inspection.objects.get()
    assert (inspection.recorded_by, inspection.findings.first().area_m2) == (inspector, 1.5)
    assert client.get(f"{SURVEYS}{sent['id']}/").json() == receipt


def test_a_retry_changes_nothing_however_it_is_spaced(wharf, client):
    sent = document(wharf, finding())
    assert send(client, sent) == send(client, json.dumps(sent, indent=2, sort_keys=True).encode())
    assert (Arrival.objects.count(), Finding.objects.count()) == (1, 1)


def test_the_same_upload_eight_times_at_once(transactional_db, wharf, inspector, api):
    first = finding(grade="4")
    picture = {"id": str(uuid4()), "finding_id": first["id"]}
    sent, together = document(wharf, first, finding(unit="B02"), photos=[picture]), Barrier(8)

    def upload(n):
        client = api(inspector)
        together.wait()
        try:
            steps = [
                lambda: send(client, sent)["status"],
                lambda: send_photo(client, sent, picture["id"], photo()).json()["status"],
            ]
            return sorted(step() for step in steps[:: 1 if n % 2 else -1])
        finally:
            connection.close()

    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(upload, range(8))) == [["applied", "received"]] * 8
    models = (Arrival, ArrivedPhoto, Inspection, Finding, Photo, Alert)
    assert [model.objects.count() for model in models] == [1, 1, 1, 2, 1, 1]


def test_a_later_edition_replaces_and_an_earlier_one_never_does(wharf, client):
    first = document(wharf, finding(), finding(member=2))
    second = first | {"edition": 2, "findings": [first["findings"][0] | {"grade": "4"}]}
    third = second | {"edition": 3, "notes": "Checked again."}
    answers = [send(client, each)["status"] for each in (first, third, second)]
    assert answers == ["applied", "applied", "outdated"]
    assert (live().get().notes, live().get().findings.get().grade) == ("Checked again.", "4")


def test_an_edition_after_approval_is_a_revision(wharf, manager, client):
    first = document(wharf, finding())
    send(client, first)
    workflow.approve(manager, Inspection.objects.get())
    send(client, first | {"edition": 2, "findings": [first["findings"][0] | {"grade": "2"}]})
    assert exported("repairs")[0]["grade"] == "3"
    defect = Defect.objects.get()
    workflow.approve(manager, Inspection.objects.get(status="submitted"))
    assert Defect.objects.get(pk=defect.pk).latest.grade == "2"


def test_a_returned_survey_says_why_and_can_be_sent_again(wharf, manager, client):
    first = document(wharf, finding())
    send(client, first)
    workflow.send_back(manager, Inspection.objects.get(), "Which beam?")
    assert client.get(f"{SURVEYS}{first['id']}/").json()["review_comment"] == "Which beam?"
    assert send(client, first | {"edition": 2})["inspection_status"] == "submitted"


def test_an_unfinished_survey_is_only_backed_up(wharf, client):
    begun = document(wharf, finding(grade=""), finished=False)
    assert [send(client, begun | {"edition": n})["status"] for n in (1, 2)] == ["kept", "kept"]
    assert (Arrival.objects.get().edition, Inspection.objects.count()) == (2, 0)


def test_only_the_units_that_were_seen_count_as_sound(wharf, manager, client):
    survey("2015-01-01", "periodic", "B01,beam,B1,spall,4,", "B02,backfill,,settlement,4,")
    load("units", "site,asset,unit\nKEL,W1,B03")  # added since the download
    send(client, document(wharf, kind="periodic", units_seen=["B01"]))
    inspection = Inspection.objects.get(status="submitted")
    assert {f.component.unit.code for f in inspection.findings.all()} == {"B02", "B03"}
    workflow.approve(manager, inspection)
    assert [row["component"] for row in exported("repairs")] == ["backfill"]


def test_a_bridges_implied_spans(site, manager, client):
    load("assets", "site,code,kind,spans\nKEL,B1,bridge,2")
    crack = finding("S2", "girder", None, "crack", "3343")
    sent = document(site.assets.get(), crack, scheme="deru", kind="periodic")
    send(client, sent | {"units_seen": ["ALL", "A1", "S1", "S2", "A2"]})
    workflow.approve(manager, Inspection.objects.get())
    # The one pier's own items (6, 8 and 7) were not seen; one girder of two scores 43.75.
    expected = 100 - 8 * (56.25 / 2) / (99 - 21)
    assert float(exported("conditions")[0]["index"]) == pytest.approx(expected)


def test_a_finding_follows_a_unit_that_was_renamed(wharf, client):
    ids = dict(wharf.units.values_list("code", "pk"))
    Unit.objects.filter(code="B02").update(code="B03")
    Unit.objects.filter(code="B01").update(code="B02")
    send(client, document(wharf, finding(unit="B02"), unit_ids=ids))
    assert Finding.objects.get().component.unit_id == ids["B02"]


@pytest.mark.parametrize(
    ("fault", "field"),
    [
        ({"unit": "B09"}, "unit"),
        ({"component": "girder"}, "component"),
        ({"grade": "7"}, "grade"),
        ({"area_m2": -1}, "area_m2"),
        ({"area_m2": float("nan")}, "area_m2"),
        ({"area": 1}, "area"),
        ({"count": "1,200"}, "count"),
        ({"notes": "a\0b"}, "notes"),
        ({"id": 5.5}, "id"),
    ],
)
def test_one_bad_finding_holds_the_survey_and_loses_nothing(wharf, client, fault, field):
    receipt = send(client, document(wharf, finding(), finding(member=2) | fault))
    assert (receipt["status"], statuses(receipt["findings"])) == ("held", ["stored", "problem"])
    assert [problem["field"] for problem in receipt["problems"]] == [field]
    assert (Inspection.objects.count(), len(Arrival.objects.get().listed("findings"))) == (0, 2)


@pytest.mark.parametrize(
    "fault",
    [
        *({"date": "2999-01-01"}, {"date": "soon"}, {"scheme": "x"}, {"format": 2}),
        *({"kind": "periodic"}, {"findings": 3}, {"findings": [[]]}, {"photos": [{"id": "x"}]}),
        {"units_seen": ["B99"]},
        *({"recorded_by": "nobody"}, {"asset_id": 10**9}, {"asset_id": 10**30}, {"edition": 0}),
    ],
    ids=str,
)
def test_a_bad_survey_is_held_and_its_page_opens(wharf, client, admin_user, browse, caplog, fault):
    receipt = send(client, document(wharf, finding()) | fault)
    assert (receipt["status"], bool(receipt["problems"])) == ("held", True)
    assert browse(admin_user).get(f"/arrivals/{receipt['arrival_id']}/").status_code == 200
    assert not caplog.records


@pytest.mark.parametrize("body", [b'{"id": "cut sho', b"[1]", b"\xff\x00\xfe"])
def test_what_cannot_be_parsed_is_kept_for_the_senders_managers(
    wharf, client, manager, browse, body
):
    receipt = send(client, body)
    assert receipt["status"] == "held"
    assert "settle them: 1" in browse(manager).get("/assets/").text
    assert "as it came" in browse(manager).get(f"/arrivals/{receipt['arrival_id']}/").text


def test_a_crash_in_applying_loses_nothing_and_a_retry_mends_it(wharf, client, monkeypatch):
    sent = document(wharf, finding())
    with monkeypatch.context() as broken:
        broken.setattr(applying.photos, "attach", lambda *arguments: 1 / 0)
        assert (send(client, sent)["status"], Inspection.objects.count()) == ("held", 0)
    assert send(client, sent)["status"] == "applied"


def test_the_sweep_applies_what_a_stopped_server_had_only_stored(wharf, inspector):
    arrivals._store(inspector, json.dumps(document(wharf, finding())).encode(), None)
    Arrival.objects.update(arrived_at=timezone.now() - timedelta(minutes=2))
    arrivals.process_waiting()
    assert (Arrival.objects.get().status, Finding.objects.count()) == ("applied", 1)


def test_an_emergency_in_a_held_survey_is_raised_at_once_and_once(wharf, client):
    sent = document(wharf, finding(unit="B09", grade="4"))
    for edition in (1, 1, 2):
        send(client, sent | {"edition": edition})
    assert Alert.objects.get().findings.get().component_code == "KEL-W1-B09-BM"


def test_another_inspector_cannot_send_in_ones_name_but_the_author_still_can(
    wharf, inspector, client, user, api
):
    sent = document(wharf, finding(), recorded_by=inspector.username)
    assert send(api(user("inspector", name="other")), sent)["status"] == "held"
    assert send(client, sent)["status"] == "applied"
    assert set(Arrival.objects.values_list("status", flat=True)) == {"applied"}


def test_an_inspector_of_another_site_changes_and_learns_nothing(wharf, client, user, api):
    stranger = api(user("inspector", at=Site.objects.create(code="OTHER")))
    picture = {"id": str(uuid4())}
    sent = document(wharf, finding(), photos=[picture])
    send(client, sent)
    for again in (sent, sent | {"edition": 2, "findings": []}):
        receipt = send(stranger, again)
        assert (receipt["status"], receipt["inspection_id"]) == ("held", None)
    send_photo(stranger, sent, picture["id"], photo())
    assert (live().get().findings.count(), Photo.objects.count()) == (1, 0)
    assert client.get(f"{SURVEYS}{sent['id']}/").json()["photos"][0]["status"] == "missing"


@pytest.mark.parametrize(
    ("started_h", "error_h", "status"),
    [
        (1, 0, "applied"),
        (1 - 72, 0, "held"),  # the clock was set back, and has been put right
        (1 + 48, -48, "held"),  # it was set forward before the survey, and still is
        (1, 24 * 3650, "applied"),  # a flat battery reset it after the survey
    ],
)
def test_a_date_from_a_wrong_clock_is_not_taken_on_trust(wharf, client, started_h, error_h, status):
    now = timezone.now()
    checked = now - timedelta(days=5)
    started = checked + timedelta(hours=started_h)
    clock = {"started_at": started.isoformat(), "offset_s": 0, "checked_at": checked.isoformat()}
    sent = document(wharf, date=str(timezone.localdate(started)), clock=clock)
    device_time = (now - timedelta(hours=error_h)).isoformat()
    assert send(client, sent, **{"Device-Time": device_time})["status"] == status


@pytest.mark.parametrize("when", ["before", "after", "after approval"])
def test_a_photo_is_attached_whenever_it_comes(wharf, manager, client, when):
    spall = finding()
    told = {"id": str(uuid4()), "finding_id": spall["id"], "lon": 121.7, "lat": 25.1}
    sent = document(wharf, spall, photos=[told | {"taken_at": "2020-01-01T02:00:00Z"}])
    if when != "before":
        send(client, sent)
    if when == "after approval":
        workflow.approve(manager, Inspection.objects.get())
    for _retry in range(2):
        send_photo(client, sent, told["id"], photo("IMG.HEIC", file_format="HEIF"))
    assert statuses(send(client, sent)["photos"]) == ["received"]
    stored = Finding.objects.get().photos.get()
    assert (stored.is_picture, stored.lon, stored.taken_at.hour) == (True, 121.7, 2)


def test_a_cut_photo_is_refused_and_an_undecodable_one_is_kept(wharf, client, manager, browse):
    picture = {"id": str(uuid4())}
    sent = document(wharf, photos=[picture])
    send(client, sent)
    assert send_photo(client, sent, picture["id"], photo(), size=99_999).status_code == 400
    page = Inspection.objects.get().get_absolute_url()
    assert "0 of 1 photos received" in browse(manager).get(page).text
    send_photo(client, sent, picture["id"], SimpleUploadedFile("raw.dng", b"unknown format"))
    assert Photo.objects.get().get_absolute_url() in browse(manager).get(page).text


def test_a_photo_that_a_later_edition_drops_leaves_the_inspection(wharf, client):
    kept, dropped = ({"id": str(uuid4())} for _each in range(2))
    sent = document(wharf, finding(), photos=[kept, dropped])
    send(client, sent)
    for picture, colour in ((kept, "red"), (dropped, "blue")):
        send_photo(client, sent, picture["id"], photo(f"{colour}.jpg", colour))
    send(client, sent | {"edition": 2, "photos": [kept]})
    assert [each.name for each in Inspection.objects.get().photos.all()] == ["red.jpg"]


def parcel(sent, picture):
    content = photo().read()
    facts = {"survey_id": sent["id"], "name": "a.jpg", "size": len(content)}
    facts |= {"content": base64.b64encode(content).decode(), **picture}
    lines = [
        {"format": "caisson-field", "version": 1, "items": 2},
        {"survey": sent},
        {"photo": facts},
    ]
    return "".join(f"{json.dumps(line)}\n" for line in lines).encode()


@pytest.mark.parametrize(("lost", "problem"), [(40, "Line 3: It is damaged"), (None, "1 of 2")])
def test_all_that_is_whole_of_a_damaged_file_loads(wharf, inspector, lost, problem):
    picture = {"id": str(uuid4())}
    content = parcel(document(wharf, finding(), photos=[picture]), picture)
    cut = content[:-lost] if lost else b"".join(content.splitlines(keepends=True)[:2])
    [found] = parcels.unpack(inspector, BytesIO(cut)).problems
    assert problem in found
    assert parcels.unpack(inspector, BytesIO(content)).problems == []
    assert (Finding.objects.count(), Photo.objects.count()) == (1, 1)


def test_another_kind_of_file_is_refused(inspector):
    with pytest.raises(ValidationError, match="not saved by the field app"):
        parcels.unpack(inspector, BytesIO(b"site,asset\nKEL,W1"))


def test_a_pack_has_the_open_defects_with_their_last_photos(wharf, manager, client):
    spall, picture = finding(area_m2=2), {"id": str(uuid4())}
    sent = document(wharf, spall, photos=[picture | {"finding_id": spall["id"]}])
    send(client, sent)
    send_photo(client, sent, picture["id"], photo())
    workflow.approve(manager, Inspection.objects.get())
    pack = client.get(f"/api/v1/field/assets/{wharf.pk}/").json()
    [defect] = pack["defects"]
    assert defect["finding"] | {"id": spall["id"]} == spall | {"location": ""}
    assert defect["photo_ids"] == [Photo.objects.get().pk]
    assert pack["makeups"][pack["units"][1]["makeup"]]["beam"] == 9
