import uuid
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connection

from core.access import OPERATOR
from core.models import Change, Site
from inspections.models import Finding, Inspection
from inspections.services import workflow
from tests.helpers import exported, survey

FALLEN = {"unit": "B2", "component": "fender", "defect": "fallen", "grade": "4", "count": 1}


@pytest.fixture
def start(wharf, api):
    def make(who, findings=(FALLEN,), date="2020-01-01"):
        body = {"asset_id": wharf.pk, "date": date, "kind": "routine", "findings": findings}
        return api(who).post("/api/v1/inspections/", body)

    return make


@pytest.fixture
def draft(start, inspector):
    return f"/api/v1/inspections/{start(inspector).json()['id']}/"


def test_only_an_approved_inspection_counts(draft, inspector, manager, api):
    assert api(manager).post(f"{draft}approve/").status_code == 409
    api(inspector).post(f"{draft}submit/")
    assert exported("repairs") == []
    assert api(inspector).post(f"{draft}approve/").status_code == 403
    assert api(manager).post(f"{draft}approve/").json()["reviewed_by"] == manager.username
    [repair] = api(inspector).get("/api/v1/repairs/").json()["results"]
    assert (repair["urgency"], repair["finding"]["component_code"]) == (
        "emergency",
        "KEL-W1-B02-FD",
    )
    [asset] = api(inspector).get("/api/v1/conditions/").json()["results"]
    assert asset["conditions"][0]["grade"] == "4"
    events = Change.objects.filter(record__startswith="inspections.inspection").order_by("id")
    assert [line.event for line in events] == ["created", "submitted", "approved"]


def test_a_submitted_inspection_cannot_change(draft, inspector, api):
    client, finding = api(inspector), f"/api/v1/findings/{Finding.objects.get().pk}/"
    client.post(f"{draft}submit/")
    tries = [
        client.patch(finding, {"grade": "2"}),
        client.delete(finding),
        client.post(f"{draft}findings/", FALLEN),
        client.patch(draft, {"date": "2020-01-02"}),
        client.delete(draft),
    ]
    assert [answer.status_code for answer in tries] == [409] * 5


def test_a_return_needs_a_comment_and_an_approval_is_of_what_was_seen(
    draft, inspector, manager, api
):
    seen = api(inspector).post(f"{draft}submit/").json()["version"]
    assert api(manager).post(f"{draft}return/").status_code == 400
    api(manager).post(f"{draft}return/", {"comment": "Which fender?"})
    changed = api(inspector).patch(f"/api/v1/findings/{Finding.objects.get().pk}/", {"member": 2})
    assert changed.json()["component_code"] == "KEL-W1-B02-FD02"
    api(inspector).post(f"{draft}submit/")
    assert api(manager).post(f"{draft}approve/", {"version": seen}).status_code == 409


def test_nobody_approves_their_own_unless_the_site_allows_it(start, manager, api):
    own = f"/api/v1/inspections/{start(manager).json()['id']}/"
    api(manager).post(f"{own}submit/")
    assert api(manager).post(f"{own}approve/").status_code == 403
    Site.objects.update(self_approval=True)
    assert api(manager).post(f"{own}approve/").status_code == 200


def test_an_inspector_cannot_change_anothers_draft(draft, user, api):
    other = api(user("inspector", name="other"))
    assert other.post(f"{draft}findings/", FALLEN).status_code == 403
    assert other.delete(draft).status_code == 403


def test_a_revision_replaces_the_original_only_when_approved(wharf, inspector, manager, api):
    survey("2020-01-01", "routine", "B02,fender,,fallen,4,1個")
    revise = f"/api/v1/inspections/{Inspection.objects.get().pk}/revise/"
    copy = f"/api/v1/inspections/{api(inspector).post(revise).json()['id']}/"
    assert api(inspector).post(revise).status_code == 409
    api(inspector).patch(f"/api/v1/findings/{Finding.objects.last().pk}/", {"grade": "3"})
    api(inspector).patch(copy, {"date": "2020-01-02"})
    api(inspector).post(f"{copy}submit/")
    assert [row["grade"] for row in exported("repairs")] == ["4"]
    api(manager).post(f"{copy}approve/")
    assert [(row["grade"], row["first_seen"]) for row in exported("repairs")] == [
        ("3", "2020-01-02")
    ]


def test_one_bad_finding_leaves_no_inspection(start, inspector):
    answer = start(inspector, [FALLEN, FALLEN | {"grade": "5"}])
    assert "not a harbour grade" in answer.json()["fields"]["findings[1].grade"][0]
    assert not Inspection.objects.exists()


def test_a_second_inspection_of_the_day_is_refused(draft, start, inspector):
    assert "already has such an inspection" in start(inspector).json()["fields"]["date"][0]


def test_a_finding_sent_again_is_a_retry_and_other_content_a_conflict(draft, inspector, api):
    def send(**changed):
        return api(inspector).post(f"{draft}findings/", FALLEN | {"reference": "r1"} | changed)

    assert send().json()["id"] == send().json()["id"]
    assert send(count=2).status_code == 409


def test_a_discarded_draft_stays_in_the_log(draft, inspector, api):
    assert api(inspector).delete(draft).status_code == 204
    line = Change.objects.get(event="deleted", record__startswith="inspections.finding")
    assert (line.before["defect"], line.before["grade"]) == ("fallen", "4")


def test_on_the_page_a_double_tap_adds_one_and_an_error_keeps_the_typing(draft, inspector, browse):
    add = f"/inspections/{Inspection.objects.get().pk}/findings/"
    form = FALLEN | {"unit": "B01", "token": uuid.uuid4(), "notes": "By the ladder"}
    for _ in range(2):
        browse(inspector).post(add, form)
    assert Finding.objects.filter(notes="By the ladder").count() == 1
    page = browse(inspector).post(add, form | {"count": -1, "notes": "Do not lose this"})
    assert "Must be more than 0" in page.text
    assert "Do not lose this" in page.text


@pytest.mark.django_db(transaction=True)
def test_approvals_at_the_same_moment_all_count(wharf):
    for day in range(1, 7):
        survey(f"2020-01-0{day}", "routine", f"B01,beam,B{day},crack,3,", approve=False)

    def approve(inspection):
        workflow.approve(OPERATOR, inspection)
        connection.close()

    with ThreadPoolExecutor(6) as pool:
        list(pool.map(approve, Inspection.objects.all()))
    assert len(exported("repairs")) == 6


def test_the_approver_sees_what_an_approval_will_close(wharf, manager, browse, api):
    spall, crack = "B01,beam,B1,spall,4,1m2", "B01,beam,B2,crack,3,1m"
    survey("2015-01-01", "periodic", spall, crack)
    survey("2020-01-01", "periodic", crack, approve=False)
    waiting = Inspection.objects.get(status="submitted").pk
    page = browse(manager).get(f"/inspections/{waiting}/").text
    assert "approving this will close: 1" in page
    assert "KEL-W1-B01-BM01 Spall" in page
    report = survey("2020-01-01", "periodic", crack)
    assert "Open defects that this load closed: 1." in [m.cause for m in report.warnings]


def test_the_approver_is_told_of_findings_that_a_later_inspection_closes(
    wharf, manager, browse, api
):
    spall, crack = "B01,beam,B1,spall,4,1m2", "B01,beam,B2,crack,3,1m"
    survey("2020-01-01", "routine", spall, crack, approve=False)
    address = Inspection.objects.get().get_absolute_url()
    assert "closes at once" not in browse(manager).get(address).text
    survey("2020-01-03", "periodic", crack)
    page = browse(manager).get(address).text
    assert 'data-confirm="Findings that a later inspection closes at once: 1"' in page
    assert "Spall · closed by the inspection of 2020-01-03" in page
    patrol = Inspection.objects.get(kind="routine")
    listed = api(manager).get(f"/api/v1/inspections/{patrol.pk}/closed-later/").json()
    assert [each["defect"] for each in listed] == ["spall"]


def test_the_approver_is_told_of_an_earlier_inspection_that_waits(wharf, manager, browse):
    survey("2020-01-01", "routine", "B01,beam,B1,spall,4,1m2", approve=False)
    survey("2020-01-03", "periodic", "B01,beam,B2,crack,3,1m", approve=False)
    earlier, later = Inspection.objects.order_by("date")
    page = browse(manager).get(later.get_absolute_url()).text
    assert "An earlier inspection of this asset is not yet approved" in page
    assert f'href="{earlier.get_absolute_url()}"' in page
    assert "An earlier inspection" not in browse(manager).get(earlier.get_absolute_url()).text


def test_a_revision_is_said_to_close_only_what_it_drops(wharf, manager, api):
    spall, crack = "B01,beam,B1,spall,4,1m2", "B01,beam,B2,crack,3,1m"
    survey("2015-01-01", "periodic", spall, crack)
    survey("2015-01-01", "periodic", spall, approve=False, replace=True)
    waiting = Inspection.objects.get(status="submitted").pk
    closes = api(manager).get(f"/api/v1/inspections/{waiting}/closes/").json()
    assert [defect["latest"]["defect"] for defect in closes] == ["crack"]


def test_a_misspelt_field_is_refused_not_dropped(draft, inspector, api):
    answer = api(inspector).post(f"{draft}findings/", FALLEN | {"area": 4})
    assert (answer.status_code, list(answer.json()["fields"])) == (400, ["area"])
