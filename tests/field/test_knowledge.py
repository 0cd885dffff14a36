"""Which defect a finding is of, and what a tablet did not know."""

import pytest

from inspections.models import Defect, Inspection
from inspections.services import workflow
from tests.field.sending import document, finding, send
from tests.helpers import export_file, load, survey


@pytest.fixture
def client(inspector, api):
    return api(inspector)


def download(client, asset):
    defects = client.get(f"/api/v1/field/assets/{asset.pk}/").json()["defects"]
    return {each["id"]: each["finding_id"] for each in defects}


def approve(manager):
    workflow.approve(manager, Inspection.objects.get(status="submitted"))


def defects():
    return [(each.status, each.latest.grade, each.latest.area_m2) for each in Defect.objects.all()]


def test_a_new_defect_does_not_take_the_place_of_a_known_one(wharf, client, manager):
    survey("2015-01-01", "routine", "B01,beam,B1,spall,4,2.4m2")
    known = download(client, wharf)
    send(client, document(wharf, finding(grade="2", area_m2=0.1), known_defects=known))
    approve(manager)
    assert defects() == [("open", "4", 2.4), ("open", "2", 0.1)]

    changed = export_file("findings", "csv").replace(b",0.1,", b",0.2,")
    load("findings", changed, replace=True, approve=True)
    assert defects() == [("open", "4", 2.4), ("open", "2", 0.2)]


@pytest.mark.parametrize("answers_both", [True, False])
def test_of_two_twins_the_one_that_is_named_closes(wharf, client, manager, answers_both):
    survey("2015-01-01", "routine", "B01,beam,B1,spall,3,0.4m2", "B01,beam,B1,spall,3,0.5m2")
    known = download(client, wharf)
    first, second = known
    answers = [finding(grade="1", defect_id=first), finding(area_m2=0.5, defect_id=second)]
    send(client, document(wharf, *answers[: 1 + answers_both], known_defects=known))
    approve(manager)
    assert defects() == [("closed", "3", 0.4), ("open", "3", 0.5)]


def test_a_link_outlasts_a_revision_of_the_earlier_inspection(wharf, client, manager):
    survey("2015-01-01", "routine", "B01,beam,B1,spall,3,1m2")
    [known] = download(client, wharf)
    send(client, document(wharf, finding(grade="4", area_m2=3, defect_id=known)))
    approve(manager)
    survey("2015-01-01", "routine", "B01,beam,B1,spall,3,2m2", replace=True)
    assert defects() == [("open", "4", 3)]


@pytest.mark.parametrize(
    ("meanwhile", "status"),
    [("spall,4,2m2", "held"), ("spall,1,", "held"), ("spall,3,1m2", "applied")],
)
def test_the_same_as_an_outdated_download_is_held(wharf, client, manager, api, meanwhile, status):
    survey("2015-01-01", "routine", "B01,beam,B1,spall,3,1m2")
    known = download(client, wharf)
    survey("2016-01-01", "routine", f"B01,beam,B1,{meanwhile}")
    same = finding(area_m2=1, defect_id=next(iter(known)))
    receipt = send(client, document(wharf, same, known_defects=known))
    assert receipt["status"] == status
    if status == "held":
        settled = api(manager).post(f"/api/v1/field/arrivals/{receipt['arrival_id']}/settle/", {})
        assert settled.json()["status"] == "applied"


def test_a_surveys_own_approval_does_not_outdate_its_correction(wharf, client, manager):
    survey("2015-01-01", "routine", "B01,beam,B1,spall,3,1m2")
    known = download(client, wharf)
    worse = finding(grade="4", area_m2=2, defect_id=next(iter(known)))
    sent = document(wharf, worse, known_defects=known)
    for edition in (sent, sent | {"edition": 2, "findings": [worse | {"area_m2": 3}]}):
        assert send(client, edition)["status"] == "applied"
        approve(manager)
    assert defects() == [("open", "4", 3)]


def test_a_defect_that_the_tablet_never_showed_is_neither_closed_nor_eased(wharf, client, manager):
    known = download(client, wharf)
    survey("2019-12-31", "routine", "B01,beam,B5,crack,4,", "B02,beam,B1,spall,4,")
    sent = document(wharf, finding("B02", grade="2"), kind="periodic", known_defects=known)
    send(client, sent | {"units_seen": ["B01", "B02"]})
    approve(manager)
    assert defects() == [("open", "4", None), ("open", "4", None), ("open", "2", None)]


@pytest.mark.parametrize("order", ["date", "-date"])
def test_a_defect_that_awaits_approval_is_not_closed_by_a_survey(wharf, client, manager, order):
    survey("2019-12-31", "routine", "B01,beam,B5,spall,4,", approve=False)
    sent = document(wharf, kind="periodic", known_defects=download(client, wharf))
    send(client, sent | {"units_seen": ["B01", "B02"]})
    for each in Inspection.objects.order_by(order):
        workflow.approve(manager, each)
    assert defects() == [("open", "4", None)]


def test_a_defect_that_was_shown_closes_though_a_waiting_patrol_saw_it(wharf, client, manager):
    survey("2015-01-01", "routine", "B01,beam,B5,spall,3,")
    survey("2019-12-31", "routine", "B01,beam,B5,spall,3,", approve=False)
    sent = document(wharf, kind="periodic", known_defects=download(client, wharf))
    send(client, sent | {"units_seen": ["B01", "B02"]})
    for each in Inspection.objects.filter(status="submitted").order_by("date"):
        workflow.approve(manager, each)
    assert Defect.objects.get().closed_on == Inspection.objects.get(kind="periodic").date
