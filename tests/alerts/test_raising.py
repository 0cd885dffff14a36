import pytest
from django.db import connection, transaction
from django.test.utils import CaptureQueriesContext

from core.access import OPERATOR
from core.models import Site
from inspections.alerts import services
from inspections.alerts.models import Alert
from inspections.services import findings, workflow
from tests.helpers import keelung, load, survey

PATROL = {"site": "KEL", "date": "2014-08-29", "inspection": "routine", "create": True}
ROW = "B01,fender,,fallen,4,1個"


def reported():
    return [[each.grade for each in alert.findings.all()] for alert in Alert.objects.order_by("pk")]


@pytest.fixture
def resubmit(inspector, manager):
    """Returns an inspection, changes its first finding, and submits it again."""

    def again(inspection, **facts):
        workflow.send_back(manager, inspection, "Look again")
        findings.change_finding(inspector, inspection.findings.first(), facts)
        workflow.submit(inspector, inspection)

    return again


@pytest.mark.parametrize(
    ("scheme", "emergency", "lesser"),
    [("harbour", "4", "3"), ("deru", "3334", "4443"), ("ad", "A1", "A2")],
)
def test_only_emergencies_are_reported(submit, inspector, scheme, emergency, lesser):
    submit({"grade": lesser}, scheme=scheme)
    assert reported() == []
    submit({"grade": lesser}, {"grade": emergency}, scheme=scheme, date="2020-02-01")
    assert reported() == [[emergency]]
    assert Alert.objects.get().raised_by == inspector


def test_the_api_raises_one(wharf, inspector, api):
    fallen = {"unit": "B01", "component": "fender", "defect": "fallen", "grade": "4"}
    body = {"asset_id": wharf.pk, "date": "2020-01-01", "kind": "routine", "findings": [fallen]}
    draft = api(inspector).post("/api/v1/inspections/", body).json()
    assert reported() == []
    api(inspector).post(f"/api/v1/inspections/{draft['id']}/submit/")
    [alert] = api(inspector).get("/api/v1/alerts/?status=unacknowledged").json()["results"]
    assert (alert["asset"], alert["inspection_id"]) == ("W1", draft["id"])
    assert alert["findings"][0]["component_code"].startswith("KEL-W1-B01-")


def test_a_load_reports_the_patrols_nine_emergencies_once(site):
    for options in ({"dry_run": True}, {}, {}, {"approve": True}):
        load("findings", keelung("wharves-routine-2014"), **PATROL, **options)
        assert sum(map(len, reported())) == (0 if "dry_run" in options else 9)


def test_a_past_record_raises_none_and_nor_does_its_revision(wharf, inspector):
    survey("2020-01-01", "routine", ROW)
    workflow.submit(inspector, workflow.revise(inspector, wharf.inspections.get()))
    assert reported() == []


def test_a_changed_file_reports_only_what_is_new(wharf):
    survey("2020-01-01", "routine", ROW, approve=False)
    survey("2020-01-01", "routine", ROW, "B02,apron,,spall,4,1m2", approve=False, replace=True)
    assert [alert.findings.get().defect for alert in Alert.objects.all()] == ["spall", "fallen"]


def test_a_submission_that_is_rolled_back_raises_none(submit):
    with transaction.atomic():
        submit()
        transaction.set_rollback(True)
    assert reported() == []


def test_the_same_finding_is_not_raised_again(submit, resubmit, inspector, manager):
    patrol = submit()
    services.acknowledge(manager, Alert.objects.get())
    resubmit(patrol, notes="Second from the east")
    workflow.approve(manager, patrol)
    workflow.submit(inspector, workflow.revise(inspector, patrol))
    assert reported() == [["4"]]


def test_a_worse_grade_is_raised_and_a_better_one_is_not(submit, resubmit):
    patrol = submit({"grade": "A2"}, scheme="ad")
    for grade in ("A1", "AA", "A1"):
        resubmit(patrol, grade=grade)
    assert reported() == [["A1"], ["AA"]]


def test_a_finding_moved_to_another_component_is_raised(submit, resubmit):
    resubmit(submit(), unit="B02")
    assert reported() == [["4"], ["4"]]


def test_a_withdrawn_emergency_keeps_its_alert_and_is_raised_if_it_comes_back(submit, resubmit):
    patrol = submit()
    resubmit(patrol, grade="3")
    copy = Alert.objects.unacknowledged().get().findings.get()
    assert (copy.grade, copy.withdrawn) == ("4", True)
    resubmit(patrol, grade="4")
    assert reported() == [["4"], ["4"]]


def test_approving_does_not_silence_it(submit, manager):
    workflow.approve(manager, submit())
    assert Alert.objects.unacknowledged().count() == 1


def test_it_outlives_a_discarded_inspection(submit, inspector, manager, browse):
    patrol = submit({"notes": "Hanging by one bolt"})
    workflow.discard(inspector, workflow.send_back(manager, patrol, "No"))
    page = browse(manager).get(Alert.objects.unacknowledged().get().get_absolute_url()).text
    assert "Hanging by one bolt" in page
    assert "has since been deleted" in page


def test_the_banner_is_for_the_sites_managers(submit, user, manager, admin_user, browse):
    submit()

    def told(who):
        pages = {
            "acknowledge: 1" in browse(who).get(p).text for p in ("/assets/", "/alerts/banner/")
        }
        [shown] = pages
        return shown

    elsewhere = user("manager", at=Site.objects.create(code="OTHER"))
    assert told(manager)
    assert not any(map(told, (user("viewer"), elsewhere, admin_user)))
    manager.is_active = False
    manager.save()
    assert told(admin_user)


def test_the_first_acknowledgement_stands(submit, user, manager, browse, api):
    submit()
    alert, second = Alert.objects.get(), user("manager", name="second")
    address = f"/alerts/{alert.pk}/acknowledge/"
    for _click in range(2):
        assert browse(manager).post(address, {"note": "Berth closed"}).status_code == 302
    page = browse(second).post(address, {"note": "Divers called"}).text
    assert "manager-KEL has already acknowledged" in page
    assert "Divers called" in page
    assert "to acknowledge" not in page
    assert api(second).post(f"/api/v1{address}").status_code == 409
    alert.refresh_from_db()
    assert (alert.acknowledged_by, alert.note, alert.version) == (manager, "Berth closed", 2)


def test_acknowledging_a_page_leaves_an_alert_that_was_not_on_it(submit, manager, browse):
    submit(), submit(date="2020-01-02")
    shown = [alert.pk for alert in browse(manager).get("/alerts/").context["waiting"]]
    unseen = submit(date="2020-01-03")
    browse(manager).post("/alerts/acknowledge/", {"alert": shown})
    assert Alert.objects.unacknowledged().get().inspection == unseen
    for mangled in ("x", "9" * 30):
        assert browse(manager).post("/alerts/acknowledge/", {"alert": mangled}).status_code == 302


def test_an_alert_needs_no_inspection(site, manager, browse, api):
    alert = Alert(site=site, kind="earthquake", subject="Hualien M7.2", details="0.31 g")
    services.raise_alerts(OPERATOR, [alert])
    for path in ("/", "/alerts/", alert.get_absolute_url()):
        assert "Hualien M7.2" in browse(manager).get(path).text
    answer = api(manager).post(f"/api/v1/alerts/{alert.pk}/acknowledge/").json()
    assert (answer["asset"], answer["acknowledged_by"]) == (None, "manager-KEL")


@pytest.mark.parametrize("path", ["/alerts/", "/alerts/banner/", "/api/v1/alerts/"])
def test_no_more_queries_for_more_alerts(submit, manager, browse, path):
    def queries():
        client = browse(manager)
        with CaptureQueriesContext(connection) as made:
            assert client.get(path).status_code == 200
        return len(made)

    submit()
    few = queries()
    load("findings", keelung("wharves-routine-2014"), **PATROL)
    assert queries() == few
