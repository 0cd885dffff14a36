from datetime import date

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import connection
from django.test.utils import CaptureQueriesContext

from assets.models import Asset
from core.access import OPERATOR
from core.errors import Conflict
from core.models import Site
from inspections.models import Inspection
from inspections.schedule.models import Assignment
from inspections.schedule.services import assignments
from inspections.services import workflow
from tests.helpers import exported, load, survey

TODAY, DUE = "2024-06-15", "2024-06-30"
QUAKE = {"kind": "special", "reason": "earthquake"}


@pytest.fixture
def assign(wharf, manager, inspector):
    def one(**facts):
        facts = {"asset": wharf, "kind": "routine", "inspector": inspector, "due_on": DUE} | facts
        return assignments.save_assignment(manager, Assignment(**facts))

    return one


def status(assignment):
    assignment.refresh_from_db()
    return assignment.status


def test_it_follows_its_inspection(assign, inspector, manager):
    assignment = assign()
    draft = assignments.start(inspector, assignment)
    assert (status(assignment), str(draft.date), draft.kind) == ("started", TODAY, "routine")
    assert assignments.start(inspector, assignment) == draft
    workflow.submit(inspector, draft)
    assert status(assignment) == "done"
    workflow.send_back(manager, draft, "Look again")
    assert (status(assignment), assignment.inspection) == ("started", draft)
    workflow.discard(inspector, draft)
    assert (status(assignment), assignment.inspection) == ("open", None)


def test_a_revision_does_not_reopen_it_unless_it_no_longer_matches(assign, inspector, manager):
    assignment = assign()
    first = workflow.submit(inspector, assignments.start(inspector, assignment))
    revision = workflow.revise(inspector, workflow.approve(manager, first))
    workflow.send_back(manager, workflow.submit(inspector, revision), "No")
    assert (status(assignment), assignment.inspection) == ("done", first)
    revision.date = date(2023, 6, 15)
    workflow.submit(inspector, workflow.save_draft(inspector, revision))
    assert status(assignment) == "open"


@pytest.mark.parametrize(
    ("asked", "day", "kind", "scope", "expected"),
    [
        ({}, TODAY, "routine", "both", "done"),
        ({}, "2024-06-14", "routine", "both", "open"),
        ({"counts_from": "2024-06-01"}, "2024-06-14", "routine", "both", "done"),
        ({}, TODAY, "periodic", "above_water", "done"),
        ({}, TODAY, "periodic", "under_water", "open"),
        ({}, TODAY, "special", "both", "open"),
        ({"kind": "periodic"}, TODAY, "routine", "both", "open"),
        ({"kind": "periodic"}, TODAY, "periodic", "above_water", "open"),
        ({"kind": "periodic", "scope": "under_water"}, TODAY, "periodic", "both", "done"),
        (QUAKE, TODAY, "periodic", "both", "open"),
        (QUAKE, TODAY, "special", "both", "done"),
    ],
)
@pytest.mark.parametrize("approve", [True, False])
def test_what_a_file_completes(assign, asked, day, kind, scope, expected, approve):
    assignment = assign(**asked)
    survey(day, kind, scope=scope, approve=approve)
    assert status(assignment) == expected


def test_two_parts_complete_it_together(assign, wharf, inspector, manager):
    assignment = assign(kind="periodic", counts_from="2024-06-01")
    survey("2024-06-10", "periodic", scope="above_water", approve=False)
    dive = assignments.start(inspector, assignment)
    assert dive.scope == "under_water"
    workflow.approve(manager, workflow.submit(inspector, dive))
    assert status(assignment) == "done"
    workflow.send_back(manager, wharf.inspections.get(scope="above_water"), "No")
    assert status(assignment) == "open"


def test_the_mornings_inspection_does_not_answer_the_afternoons_earthquake(
    assign, wharf, inspector, manager
):
    survey(TODAY, "special", approve=False)
    assignment = assign(**QUAKE)
    morning = workflow.approve(manager, wharf.inspections.get())
    assert status(assignment) == "open"
    with pytest.raises(ValidationError, match="Open or revise it"):
        assignments.start(inspector, assignment)
    second_look = workflow.revise(inspector, morning)
    assert assignments.start(inspector, assignment) == second_look
    workflow.send_back(manager, workflow.submit(inspector, second_look), "More photos")
    assert status(assignment) == "started"
    workflow.submit(inspector, second_look)
    assert status(assignment) == "done"


def test_it_starts_with_the_scheme_last_used_unless_another_is_chosen(
    assign, inspector, browse, api
):
    survey("2020-01-01", "routine")
    survey("2021-01-01", "routine", ",,,,D,", scheme="ad")
    patrol, special = assign(), assign(**QUAKE)
    assert api(inspector).post(f"/api/v1/assignments/{patrol.pk}/start/").json()["scheme"] == "ad"
    address = f"/schedule/assignments/{special.pk}/start/"
    assert "not a valid" in browse(inspector).post(address, {"scheme": "x"}, follow=True).text
    page = browse(inspector).post(address, {"scheme": "mlit"}, follow=True)
    assert page.context["inspection"].scheme == "mlit"


def test_the_inspector_is_warned_of_a_draft_that_will_not_complete_it(assign, inspector, browse):
    draft = assignments.start(inspector, assign())
    assert "will not complete" not in browse(inspector).get(draft.get_absolute_url()).text
    draft.date = date(2024, 6, 1)
    workflow.save_draft(inspector, draft)
    assert "will not complete" in browse(inspector).get(draft.get_absolute_url()).text


def test_whoever_starts_an_unnamed_one_takes_it(assign, inspector, user, browse):
    assignment, other = assign(inspector=None), user("inspector", name="other")
    assert "Take and start" in browse(other).get("/").text
    assignments.start(inspector, assignment)
    assert "Take and start" not in browse(other).get("/").text
    with pytest.raises(PermissionDenied, match="someone else"):
        assignments.start(other, assignment)


def test_reassigning_leaves_the_draft_with_its_author(assign, inspector, user, manager, api):
    assignment, other = assign(), user("inspector", name="other")
    draft = assignments.start(inspector, assignment)
    address = f"/api/v1/assignments/{assignment.pk}/"
    assert api(manager).patch(address, {"inspector": "other", "version": 1}).status_code == 409
    assert "kind" in api(manager).patch(address, {"kind": "periodic"}).json()["fields"]
    changed = api(manager).patch(address, {"inspector": "other"}).json()
    assert (changed["status"], changed["inspection_id"]) == ("open", None)
    assert Inspection.objects.get() == draft
    mine = "/api/v1/assignments/?mine=true&status=outstanding"
    assert [api(who).get(mine).json()["count"] for who in (inspector, other)] == [0, 1]


def test_a_cancelled_one_stays_cancelled(assign, inspector, manager):
    assignment = assign()
    for _click in range(2):
        assignments.cancel(manager, assignment)
    survey(TODAY, "routine")
    assert status(assignment) == "cancelled"
    with pytest.raises(Conflict, match="Cancelled"):
        assignments.start(inspector, assignment)


def test_the_inspector_must_have_a_recording_role_there(assign, user, inspector, manager, browse):
    left = user("inspector", name="left")
    left.is_active = False
    for unfit in (user("planner"), user("inspector", at=Site.objects.create(code="X")), left):
        with pytest.raises(ValidationError, match="has no role that records"):
            assign(inspector=unfit)
    assign()
    inspector.grants.all().delete()
    page = browse(manager).get("/schedule/assignments/?status=unstaffed").text
    assert "No longer has the role" in page


@pytest.mark.parametrize(
    ("typed", "field", "words"),
    [
        ({"kind": "special"}, "reason", "needs a reason"),
        ({"reason": "typhoon"}, "reason", "Only a special"),
        ({"due_on": "2024-06-14"}, "due_on", "before the day"),
        ({"due_on": "2099-01-01"}, "due_on", "too far"),
        ({"due_on": ""}, "due_on", "required"),
        ({"counts_from": "2024-06-16"}, "counts_from", "future"),
        ({"priority": 0}, "priority", "at least 1"),
    ],
)
def test_bad_input_is_named_and_kept(wharf, manager, browse, typed, field, words):
    good = {"kind": "routine", "scope": "both", "due_on": DUE, "counts_from": TODAY, "note": "Oars"}
    page = browse(manager).post(f"/schedule/assign/{wharf.pk}/", good | typed)
    assert words in page.context["form"].errors[field][0]
    assert "Oars" in page.text


def test_a_retired_asset_gets_no_work(assign, wharf, inspector, browse):
    assignment = assign()
    Asset.objects.update(retired_on=TODAY)
    wharf.refresh_from_db()
    assert not browse(inspector).get("/schedule/mine/").context["object_list"]
    for attempt in (lambda: assign(**QUAKE), lambda: assignments.start(inspector, assignment)):
        with pytest.raises(ValidationError, match="KEL-W1 is retired"):
            attempt()


def test_asking_twice_adds_nothing(assign):
    assert assign() == assign()
    with pytest.raises(Conflict, match="already assigned"):
        assign(due_on="2024-07-01")
    assert assign(**QUAKE, event="First") != assign(**QUAKE, event="Second")


def test_ticked_rows(wharf, manager, inspector, browse):
    load("assets", "site,code,kind\nKEL,W2,wharf")
    second = Asset.objects.get(code="W2").pk
    ticks = (f"{wharf.pk}:periodic", f"{wharf.pk}:under_water", f"{wharf.pk}:routine")
    address = "/schedule/assign/?duty=" + "&duty=".join((*ticks, f"{second}:under_water"))
    typed = {"inspector": inspector.pk, "due_on": DUE, "counts_from": TODAY}
    assert "New assignments: 3." in browse(manager).post(address, typed, follow=True).text
    assert "Already assigned" in browse(manager).post(address, typed, follow=True).text
    assert set(Assignment.objects.values_list("asset__code", "kind", "scope")) == {
        ("W1", "periodic", "both"),
        ("W1", "routine", "both"),
        ("W2", "periodic", "under_water"),
    }
    left = [(row["asset"], row["activity"]) for row in exported("schedule", assigned="no")]
    assert left == [("W2", "routine"), ("W2", "periodic")]
    assert {row["inspector"] for row in exported("schedule", assigned="yes")} == {"inspector-KEL"}
    browse(manager).post(address, typed | {"reason": "typhoon"})
    assert Assignment.objects.filter(kind="special").count() == 2


def test_a_ranked_batch_is_stored_whole_or_not_at_all(wharf, manager, api):
    load("assets", "site,code,kind\nKEL,W2,wharf\nKEL,W3,wharf")
    Asset.objects.filter(code="W3").update(retired_on=TODAY)
    ids = list(Asset.objects.order_by("-code").values_list("pk", flat=True))
    body = {**QUAKE, "due_on": DUE, "ranked": True}
    refused = api(manager).post("/api/v1/assignments/batch/", body | {"asset_ids": ids})
    assert "KEL-W3 is retired" in refused.json()["detail"]
    answer = api(manager).post("/api/v1/assignments/batch/", body | {"asset_ids": ids[1:]}).json()
    listed = api(manager).get("/api/v1/assignments/").json()["results"]
    assert [(each["asset"], each["priority"]) for each in listed] == [("W2", 1), ("W1", 2)]
    assert answer == {"made": [each["id"] for each in listed], "existing": []}


def test_one_by_the_api(wharf, manager, inspector, api):
    body = {"asset_id": wharf.pk, "kind": "routine", "due_on": DUE, "inspector": "inspector-KEL"}
    made, again = (api(manager).post("/api/v1/assignments/", body).json() for _try in range(2))
    assert made == again
    assert (made["counts_from"], made["schemes"][0]) == (TODAY, "harbour")
    answer = api(manager).post(f"/api/v1/assignments/{made['id']}/cancel/", {"version": 1})
    assert answer.json()["status"] == "cancelled"


def test_more_assets_than_one_batch(site):
    load("assets", "site,code,kind\n" + "\n".join(f"KEL,W{n},wharf" for n in range(600)))
    assets = list(Asset.objects.select_related("site"))
    with CaptureQueriesContext(connection) as made:
        assignments.assign(OPERATOR, [Assignment(asset=a, due_on=DUE, **QUAKE) for a in assets])
    assert len(made) < 40
    rows = "asset,component,grade\n" + "\n".join(f"W{n},,1" for n in range(599))
    load("findings", rows, site="KEL", date=TODAY, inspection="special")
    assert Assignment.objects.outstanding().get().asset.code == "W599"
