from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError
from django.utils import timezone

from assets import history
from core.access import OPERATOR
from core.errors import Conflict
from inspections.models import Defect, Repair
from inspections.services import workflow as inspecting
from planning.orders import drift, queries
from planning.orders.models import OrderLine, WorkOrder
from planning.orders.services import lines, orders, workflow
from tests.helpers import exported, load, survey

DONE = date(2020, 6, 1)


def statuses():
    return [(each.latest.defect, each.status) for each in Defect.objects.all()]


def still_open():
    return sorted(row["defect"] for row in exported("repairs"))


def drifts(order):
    found = ((line.finding.defect, drift.of(line)) for line in queries.lines_of(order))
    return {defect: each for defect, each in found if each}


def test_completion_closes_the_defects_and_updates_the_condition(order, planner, wharf):
    assert wharf.conditions.get().grade == "4"
    started = workflow.start(planner, order, date(2020, 5, 1))
    workflow.complete(planner, started, DONE, actual_cost=Decimal(400_000))
    assert {(each.status, each.closed_on) for each in Defect.objects.all()} == {("repaired", DONE)}
    assert (wharf.conditions.get().grade, wharf.conditions.get().index) == ("1", 100)
    assert {repair.reference for repair in Repair.objects.all()} == {"KEL-WO0001"}
    assert WorkOrder.objects.get().actual_price_year == 2020  # the site's
    assert (DONE, order.get_absolute_url()) in [(e.date, e.url) for e in history.of(wharf)]


def test_a_double_click_takes_each_step_once(order, planner):
    for _ in range(2):
        started = workflow.start(planner, order, date(2020, 5, 1))
    for _ in range(2):
        done = workflow.complete(planner, started, DONE)
    assert (done.version, Repair.objects.count()) == (3, 3)
    with pytest.raises(Conflict, match="Completed"):
        workflow.complete(planner, started, DONE + timedelta(1))
    for _ in range(2):
        reopened = workflow.reopen(planner, done, "Wrong order")
    for _ in range(2):
        cancelled = workflow.cancel(planner, reopened, "No money")
    assert cancelled.version == 5


@pytest.mark.parametrize(
    ("day", "facts", "field"),
    [
        (timezone.localdate() + timedelta(2), {}, "completed_on"),
        (date(2019, 12, 31), {}, "completed_on"),  # before the defects were found
        (DONE, {"started_on": DONE + timedelta(1)}, "started_on"),
        (DONE, {"actual_cost": Decimal(-5)}, "actual_cost"),
        (DONE, {"left_out": [0]}, "left_out"),
    ],
)
def test_a_bad_completion_changes_nothing(order, planner, day, facts, field):
    with pytest.raises(ValidationError) as refusal:
        workflow.complete(planner, order, day, **facts)
    assert list(refusal.value.error_dict) == [field]
    assert (WorkOrder.objects.get().status, len(still_open())) == ("planned", 3)


def test_a_line_that_is_left_out_keeps_its_defect_open(order, line, planner, defects):
    with pytest.raises(ValidationError, match="No line was done"):
        workflow.complete(planner, order, DONE, left_out=[each.pk for each in order.lines.all()])
    workflow.complete(planner, order, DONE, left_out=[line("fallen").pk])
    assert still_open() == ["fallen"]
    assert queries.estimated_orders().get().estimated_cost == line("crack").cost
    assert len(orders.order_defects(planner, [defects["fallen"]]).made) == 1


def test_what_was_seen_again_after_the_work_is_a_new_defect(order, planner, defects, browse):
    survey("2020-07-01", "routine", "B01,beam,B1,crack,4,3m")
    workflow.complete(planner, order, DONE)
    new = Defect.objects.get(status="open")
    assert (new.first_seen, new.latest.defect) == (date(2020, 7, 1), "crack")
    assert new != defects["crack"]
    page = browse(planner).get(order.get_absolute_url()).text
    assert "saw it again after the work" in page
    assert new.get_absolute_url() in page


def test_a_sighting_on_the_day_of_completion_is_closed_with_the_rest(order, planner):
    survey(str(DONE), "routine", "B01,beam,B1,crack,3,2m")
    workflow.complete(planner, order, DONE)
    assert (still_open(), drifts(order)) == ([], {})


@pytest.mark.parametrize("now", ["4,2m", "3,2.5m", "2,9m"])
def test_a_defect_that_has_grown_is_closed_only_when_that_is_confirmed(order, planner, now):
    survey("2020-03-01", "routine", f"B01,beam,B1,crack,{now}")
    seen = drifts(order)["crack"].finding
    survey("2020-04-01", "routine", "B01,beam,B1,crack,4,10m")
    for covered in ([], [seen.pk]):  # nothing, and a size that it has since passed
        with pytest.raises(ValidationError, match="KEL-W1-B01-BM01 Crack has grown"):
            workflow.complete(planner, order, DONE, covered_findings=covered)
    workflow.complete(planner, order, DONE, covered_findings=[drifts(order)["crack"].finding.pk])
    assert still_open() == []


def test_a_defect_that_is_the_same_or_milder_has_not_grown(order):
    survey("2020-03-01", "routine", "B01,beam,B1,crack,2,1m", "B01,beam,B2,spall,2,1m2")
    assert drifts(order) == {}


@pytest.mark.parametrize(
    ("inspected", "status"), [("2020-07-01", "repaired"), ("2020-03-01", "closed")]
)
def test_an_inspection_may_have_closed_the_defect_first(order, planner, inspected, status):
    survey(inspected, "routine", "B01,beam,B1,,1,")
    assert drifts(order)["crack"].kind == "closed"
    workflow.complete(planner, order, DONE)
    assert ("crack", status) in statuses()
    assert still_open() == []


def test_a_revision_may_withdraw_a_defect_and_does_not_undo_a_repair(wharf, planner):
    def inspect(*rows, **options):
        content = "\n".join(["id,unit,component,location,defect,grade,quantity", *rows])
        where = {"site": "KEL", "asset": "W1", "date": "2020-01-01", "inspection": "routine"}
        load("findings", content, approve=True, **where, **options)

    inspect("a,B01,beam,B1,crack,3,2m", "b,B01,beam,B2,spall,2,1m2")
    [order] = orders.order_defects(planner, Defect.objects.all()).made
    inspect("a,B01,beam,B1,crack,3,2m", replace=True)
    assert {name: each.kind for name, each in drifts(order).items()} == {"spall": "withdrawn"}
    workflow.complete(planner, order, DONE)
    assert statuses() == [("crack", "repaired"), ("spall", "withdrawn")]

    inspect("a,B01,beam,B1,crack,3,2.1m", replace=True)
    assert (still_open(), drifts(order)) == ([], {})


def test_an_inspection_redated_to_after_the_work_opens_its_defects(order, planner, wharf):
    workflow.complete(planner, order, DONE)
    draft = inspecting.revise(OPERATOR, wharf.inspections.get())
    draft.date = DONE + timedelta(1)
    inspecting.save_draft(OPERATOR, draft)
    inspecting.approve(OPERATOR, inspecting.submit(OPERATOR, draft))
    assert len(still_open()) == 3
    assert [each.kind for each in drifts(order).values()] == 3 * ["still_open"]


def test_reopening_puts_everything_back_but_the_cost(order, planner, wharf):
    survey("2020-07-01", "routine", "B01,beam,B1,crack,3,2m")
    before = exported("repairs"), exported("conditions")
    done = workflow.complete(planner, order, DONE, actual_cost=Decimal(9))
    with pytest.raises(ValidationError, match="reason"):
        workflow.reopen(planner, done, " ")
    reopened = workflow.reopen(planner, done, "Wrong order")
    assert (exported("repairs"), exported("conditions")) == before
    assert (reopened.status, reopened.completed_on, reopened.actual_cost) == (
        "in_progress",
        None,
        9,
    )
    assert not Repair.objects.exists()


def test_reopening_does_not_take_a_defect_from_a_newer_order(order, line, planner, defects):
    left_out = [line("fallen").pk, line("spall").pk]
    done = workflow.complete(planner, order, DONE, left_out=left_out)
    orders.order_defects(planner, [defects["fallen"]])
    reopened = workflow.reopen(planner, done, "Wrong date")
    assert [line(name).outcome for name in ("spall", "fallen")] == ["to_do", "left_out"]
    workflow.complete(planner, reopened, DONE)
    assert still_open() == ["fallen"]


def test_after_completion_the_cost_can_change_and_the_work_cannot(order, line, planner):
    done = workflow.complete(planner, order, DONE)
    done.actual_cost = Decimal("123456.78")
    assert orders.save(planner, done).actual_price_year == 2020
    done.completed_on = date(2020, 7, 1)
    with pytest.raises(ValidationError, match="cannot be changed"):
        orders.save(planner, done)
    for write in (lines.save, lines.remove):
        with pytest.raises(Conflict):
            write(planner, line("crack"))
    with pytest.raises(Conflict):
        workflow.cancel(planner, WorkOrder.objects.get(), "Too late")


def test_an_order_needs_no_defect(wharf, planner):
    order = orders.save(planner, WorkOrder(asset=wharf, title="Retrofit"))
    with pytest.raises(ValidationError, match="describe the work"):
        lines.save(planner, OrderLine(order=order))
    lines.save(planner, OrderLine(order=order, description="Restrainers"))
    assert workflow.complete(planner, WorkOrder.objects.get(), DONE).status == "completed"
    assert not wharf.conditions.exists()  # work is no inspection
