"""A manager settles what could not be applied."""

from datetime import date
from uuid import uuid4

import pytest
from django.core.exceptions import PermissionDenied

from assets import services as register
from inspections.field.models import Arrival
from inspections.models import Inspection
from inspections.services import findings, workflow
from tests.field.sending import document, finding, send, send_photo
from tests.helpers import exported, load, photo, survey


@pytest.fixture
def two(user, api):
    return api(user("inspector", name="first")), api(user("inspector", name="second"))


def live():
    return Inspection.objects.exclude(status="superseded").latest("pk")


def listed():
    return sorted((f.component.full_code[7:], f.grade) for f in live().findings.all())


def settle(pages, **changes):
    """Send the page's form as it stands, but for some changes. None unticks a box."""
    address = Arrival.objects.filter(status__in=["held", "kept"]).get().get_absolute_url()
    form = pages.get(address).context["form"]
    data = {name: form[name].value() for name in form.fields} | changes
    return pages.post(address, {k: v for k, v in data.items() if v not in (None, False)})


def test_two_inspectors_findings_and_photos_are_merged(wharf, two, manager, browse):
    ours, theirs = finding(grade="4"), finding(grade="3")
    for client, spall, other, colour in ((two[0], theirs, 2, "red"), (two[1], ours, 3, "blue")):
        picture = {"id": str(uuid4()), "finding_id": spall["id"]}
        sent = document(wharf, spall, finding(member=other), photos=[picture])
        receipt = send(client, sent)
        send_photo(client, sent, picture["id"], photo(colour=colour))
    assert [problem["field"] for problem in receipt["problems"]] == ["conflict"]
    page = browse(manager).get(f"/arrivals/{receipt['arrival_id']}/").text
    assert all(name in page for name in ("Beam 2", "Beam 3", "first", "second"))

    assert page.count("in both") == 1
    assert (
        settle(browse(manager), keep=[live().findings.get(component__number=2).pk]).status_code
        == 302
    )
    assert listed() == [("B01-BM01", "4"), ("B01-BM02", "3"), ("B01-BM03", "3")]
    assert live().photos.count() == 2
    assert Inspection.objects.get(status="superseded").findings.count() == 2


def test_two_halves_of_a_periodic_survey_make_a_whole(wharf, two, manager, browse):
    load("units", "site,asset,unit\nKEL,W1,B03")
    for client, unit in zip(two, ("B01", "B02"), strict=True):
        send(client, document(wharf, finding(unit), kind="periodic", units_seen=[unit]))
    settle(browse(manager))
    assert {code[:3] for code, grade in listed() if grade == "unseen"} == {"B03"}
    assert [code for code, grade in listed() if grade == "3"] == ["B01-BM01", "B02-BM01"]


def test_a_divers_half_does_not_cover_what_the_other_missed(wharf, two, manager, browse):
    survey("2015-01-01", "periodic", "B02,beam,B1,spall,4,", "B02,pile,P1,spall,4,")
    halves = (("above_water", ["B01"]), ("under_water", ["B01", "B02"]))
    for client, (scope, seen) in zip(two, halves, strict=True):
        send(client, document(wharf, kind="periodic", scope=scope, units_seen=seen))
    settle(browse(manager))
    workflow.approve(manager, live())
    assert [row["component"] for row in exported("repairs")] == ["beam"]


def test_after_a_merge_neither_tablet_can_drop_the_others_findings(wharf, two, manager, browse):
    surveys = [document(wharf, finding(member=n)) for n in (1, 2)]
    for client, sent in zip(two, surveys, strict=True):
        send(client, sent)
    settle(browse(manager))
    for client, sent in zip(two, surveys, strict=True):
        assert send(client, sent)["status"] == "applied"
        assert send(client, sent | {"edition": 2})["status"] == "held"
    assert len(listed()) == 2


def test_neither_author_of_a_merge_approves_it(wharf, user, api, browse):
    authors = [user("manager", name=name) for name in ("first", "second")]
    for author in authors:
        send(api(author), document(wharf))
    settle(browse(authors[0]))
    for author in authors:
        with pytest.raises(PermissionDenied):
            workflow.approve(author, live())


def test_the_offices_edit_is_never_overwritten(wharf, two, manager, browse):
    sent = document(wharf, finding(area_m2=1))
    send(two[0], sent)
    workflow.send_back(manager, live(), "I will correct it.")
    stored = findings.change_finding(manager, live().findings.get(), {"area_m2": 9})
    assert send(two[0], sent | {"edition": 2, "notes": "More."})["status"] == "held"
    assert "Choose one" in settle(browse(manager), keep=[stored.pk]).text
    settle(browse(manager), keep=[stored.pk], **{"0-use": None})
    assert (live().findings.get().area_m2, live().notes) == (9, "More.")


def test_a_decision_on_a_version_that_has_since_changed_is_refused(wharf, two, manager, api):
    first = document(wharf, finding())
    send(two[0], first)
    address = f"/api/v1/field/arrivals/{send(two[1], document(wharf))['arrival_id']}/"
    case = api(manager).get(f"{address}case/").json()
    send(two[0], first | {"edition": 2, "findings": [finding(grade="4")]})
    for stale in ({"rival": case["rival"], "keep": []}, {}):
        assert api(manager).post(f"{address}settle/", stale).status_code == 409
    case = api(manager).get(f"{address}case/").json()
    decision = {"rival": case["rival"], "keep": [each["id"] for each in case["rival_findings"]]}
    assert api(manager).post(f"{address}settle/", decision).json()["status"] == "applied"
    assert listed() == [("B01-BM01", "4")]


def test_another_kind_makes_it_an_inspection_of_its_own(wharf, two, manager, browse):
    for client in two:
        send(client, document(wharf, finding()))
    settle(browse(manager), kind="special")
    assert sorted(Inspection.objects.values_list("kind", "status")) == [
        *(("routine", "submitted"), ("special", "submitted"))
    ]


@pytest.mark.parametrize("change", ["type", "retired"])
def test_a_component_that_the_office_has_changed_or_retired(wharf, two, manager, browse, change):
    if change == "type":
        load("units", "site,asset,unit,structure_type\nKEL,W1,B01,gravity")
    else:
        beam = register.component_of(wharf.units.get(code="B01"), "beam", 1)
        beam.retired_on = date(2019, 1, 1)
        register.save_component(manager, beam)
    receipt = send(two[0], document(wharf, finding(area_m2=2), finding("B02")))
    assert [problem["field"] for problem in receipt["problems"]] == ["component"]
    assert settle(browse(manager)).context["form"].non_field_errors()

    settle(browse(manager), **{"0-component": "apron"})
    assert listed() == [("B01-AP01", "3"), ("B02-BM01", "3")]
    assert Arrival.objects.get().listed("findings")[0]["component"] == "beam"


def test_the_backup_of_a_lost_tablet_can_be_applied(wharf, two, manager, browse):
    half_entered = finding(member=2, grade="")
    sent = document(wharf, finding(), half_entered, finished=False, kind="periodic")
    send(two[0], sent | {"units_seen": ["B01"]})
    settle(browse(manager), **{"1-grade": "unseen"})
    assert {("B01-BM01", "3"), ("B01-BM02", "unseen"), ("B02-BM", "unseen")} < {*listed()}


def test_a_survey_that_is_set_aside_stays_so_through_retries(wharf, two, manager, api):
    sent = document(wharf, finding(unit="B09"))
    address = f"/api/v1/field/arrivals/{send(two[0], sent)['arrival_id']}/set-aside/"
    assert api(manager).post(address, {"reason": " "}).status_code == 400
    api(manager).post(address, {"reason": "The wrong wharf."})
    load("units", "site,asset,unit\nKEL,W1,B09")
    receipt = send(two[0], sent)
    assert (receipt["status"], receipt["note"]) == ("set_aside", "The wrong wharf.")


def test_by_default_a_merge_drops_only_what_is_said_twice(wharf, two, manager, browse):
    for client, area in zip(two, (5, 1), strict=True):
        send(client, document(wharf, finding(area_m2=area), finding(member=2)))
    settle(browse(manager))
    assert sorted(f.area_m2 or 0 for f in live().findings.all()) == [0, 1, 5]
