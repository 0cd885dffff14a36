from datetime import date
from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError

from core import jobs
from core.access import OPERATOR
from core.errors import Conflict
from core.models import Job, Site
from planning.budgets import following, plots, queries, snapshot
from planning.budgets.models import Plan
from planning.budgets.services import decisions, ordering, plans
from planning.budgets.summary import Summary
from planning.orders.models import WorkOrder
from planning.orders.services import workflow
from planning.retrofits import queries as retrofits
from seismic.services import run_annual
from tests.helpers import load, survey


def approved(plan):
    return plans.approve(OPERATOR, plans.save(OPERATOR, plan))


def test_the_best_programme_beside_worst_first_and_other_caps(projects, solve, outcome):
    plan = solve(100)
    summary = Summary(plan.solution)
    assert outcome(plan) == {"B": 2030, "C": 2030, "A": "outbid", "D": "over_cap"}
    assert (summary.benefit, summary.gap, summary.worst_first) == (145, 0, 100)
    curve = {point["caps"]: point["benefit"] for point in summary.curve}
    assert curve == {50: 75, 75: 100, 100: 145, 125: 175, 150: 175, 200: 245}


@pytest.mark.parametrize(
    ("decision", "titles", "given", "funded"),
    [
        ("exclude", "B", {}, "A"),
        ("pin", "A", {"year": 2030}, "A"),
        ("pin", "D", {"year": 2030}, "BC"),
        ("tie", "AB", {}, "C"),
    ],
)
def test_a_decision_counts_from_the_next_solve(
    projects, planner, solve, work, outcome, decision, titles, given, funded
):
    keys = [projects[title] for title in titles]
    plan = decisions.decide(planner, solve(100), decision, keys, **given)
    with pytest.raises(Conflict, match="Solve the plan first"):
        plans.save(planner, plan)
    plan = work(plans.solve(planner, plan))
    assert {title for title, year in outcome(plan).items() if year == 2030} == {*funded}
    plan = work(plans.solve(planner, decisions.decide(planner, plan, "clear", keys)))
    assert Summary(plan.solution).benefit == 145


def test_spreading_lets_a_large_project_in(projects, planner, solve, work, outcome):
    plan = decisions.decide(planner, solve(*[100] * 5), "spread", [projects["D"]], duration=5)
    assert outcome(work(plans.solve(planner, plan)))["D"] == 2030


def test_decisions_that_make_no_sense_are_refused(projects, planner, solve, wharf):
    survey("2020-01-01", "routine", "B02,fender,,fallen,4,1個", "B01,apron,,spall,3,")
    plan, emergency = solve(100, 100), f"repair:{wharf.pk}:emergency"
    decisions.decide(planner, plan, "pin", [projects["A"]], year=2030)
    decisions.decide(planner, plan, "pin", [projects["B"]], year=2031)
    for decision, keys, given, cause in (
        ("pin", [projects["A"]], {"year": 2032}, "2030 to 2031"),
        ("pin", [f"unpriced:{wharf.pk}:one_year"], {"year": 2030}, "no price"),
        ("exclude", ["project:0"], {}, "not among"),
        ("tie", [projects["A"]], {}, "two candidates"),
        ("tie", [projects["A"], projects["B"]], {}, "different years"),
        ("tie", [projects["C"], emergency], {}, "emergency"),
        ("tie_route", [projects["C"]], {}, "route"),
        ("spread", [emergency], {"duration": 2}, "Only retrofits"),
    ):
        with pytest.raises(ValidationError, match=cause):
            decisions.decide(planner, plan, decision, keys, **given)


def test_a_solve_that_fails_or_is_overtaken_leaves_the_last_result(
    projects, planner, solve, work, outcome, monkeypatch
):
    plan = solve(100)
    before = outcome(plan)
    first = plans.change(planner, plan, {"caps": [60]}).job
    assert plans.solve(planner, plan).job == first  # a double click
    plans.change(planner, plan, {"caps": [500]})
    jobs.run(first.pk)
    assert outcome(plan) == before
    monkeypatch.setattr("planning.budgets.methods.programme.solve", lambda *given: 1 / 0)
    assert work(plan).job.status == Job.Status.FAILED
    assert outcome(plan) == before


def test_a_saved_plan_never_changes(projects, wharf, planner, solve, work, outcome):
    plan = plans.save(planner, solve(100))
    before = outcome(plan)
    survey("2020-01-01", "routine", "B02,fender,,fallen,4,1個")
    wharf.projects.all().delete()
    for step in (plans.solve, plans.save, plans.remove):
        with pytest.raises(Conflict):
            step(planner, plan)
    with pytest.raises(Conflict):
        plans.change(planner, plan, {"caps": [5]})
    assert outcome(plan) == before
    assert outcome(work(plans.copy(planner, plan))) == {"emergency": "no_money"}


def test_the_second_editor_is_told(projects, planner, solve):
    plan = solve(100)
    plans.change(planner, plan, {"name": "Mine"}, version=1)
    with pytest.raises(Conflict):
        plans.change(planner, plan, {"name": "Yours"}, version=1)
    with pytest.raises(Conflict, match="new result"):
        plans.save(planner, plan, solution_id=plan.solution.pk - 1)


def test_the_plan_approved_last_is_in_force(projects, site, manager, solve):
    other = Site.objects.create(code="TXG")
    first, second = approved(solve(60, 500, name="Both")), solve(0, sites=[site], name="Cut")
    plans.save(OPERATOR, second)
    assert [each.amount for each in queries.in_force([site, other])] == [60, 500]
    plans.approve(manager, second)
    found = queries.in_force([site], manager)
    link = ("Cut", second.get_absolute_url())
    assert [(f.year, f.amount, f.plans) for f in found] == [(2030, 0, [link]), (2031, 500, [])]
    assert ordering.order(OPERATOR, first, 2030).superseded == 1
    plans.withdraw(manager, second)
    assert queries.in_force([site])[0].amount == 60


def test_a_plan_takes_a_role_at_every_one_of_its_sites(projects, site, planner, solve):
    other = Site.objects.create(code="TXG")
    ours, _both = solve(100, sites=[site]), solve(100, sites=[site, other])
    assert list(Plan.objects.visible_to(planner)) == [ours]


def test_work_is_ordered_once_and_followed_to_its_actual_cost(wharf, planner, solve, outcome):
    survey("2020-01-01", "routine", "B02,fender,,fallen,4,1個")
    load("candidates", "site,asset,title,cost,benefit\nKEL,W1,Dredging,700000,900000")
    plan, twin = solve(10**7), solve(10**7)
    with pytest.raises(Conflict):
        ordering.order(planner, plan, 2030)
    repair, dredging = ordering.order(planner, approved(plan), 2030).made
    assert (repair.lines.get().defect.urgency, dredging.lines.get().cost) == ("emergency", 700_000)
    assert ordering.order(planner, plan, 2030).earlier == 2
    again = ordering.order(planner, approved(twin), 2030)
    assert (again.earlier, again.lapsed, WorkOrder.objects.count()) == (1, 1, 2)
    assert outcome(solve(10**7)) == {}

    dredging.refresh_from_db()
    workflow.complete(planner, dredging, date(2021, 1, 1), actual_cost=Decimal(750_000))
    repair.refresh_from_db()
    workflow.cancel(planner, repair, "The contractor withdrew.")
    [year] = following.progress(plan)
    assert (year.orders, year.ordered, year.actual, year.difference) == (
        1,
        700_000,
        750_000,
        50_000,
    )
    assert len(ordering.order(planner, twin, 2030).made) == 1


def test_many_orders_are_made_in_turns(projects, planner, solve, monkeypatch):
    monkeypatch.setattr(ordering, "AT_ONCE", 3)
    plan = approved(solve(1000))
    turns = [ordering.order(planner, plan, 2030) for _turn in range(2)]
    assert [(len(turn.made), turn.waiting) for turn in turns] == [(3, 1), (1, 0)]


def test_a_routes_retrofits_are_priced_and_tied_as_one(site, planner, solve, work, outcome):
    header = "site,code,kind,route,lon,lat,length_m,width_m,spans,continuity,pier_type,design_year"
    facts = "120.7,24.1,90,12,3,simple,frame,1975,0.28"
    rows = (f"KEL,{code},bridge,{route},{facts}" for code, route in ("AN", "BN", "CS"))
    load("assets", "\n".join([f"{header},zone_pga", *rows]))
    run_annual(OPERATOR)
    each = next(retrofits.candidates([site]))
    cost = round(each.cost * Decimal("1.03") ** 27)
    plan = solve(cost, cost + cost // 10, inflation_pct=3, discount_pct=5)
    first, annuity = snapshot.candidates(plan)[0], (1 - 1.05**-50) / 0.05
    assert first["cost"] == cost * 100
    assert first["benefit"] == pytest.approx(each.loss_avoided * 1.03**27 * annuity)

    keys = [f"retrofit:{site.assets.get(code='A').pk}"]
    plan = work(plans.solve(planner, decisions.decide(planner, plan, "tie_route", keys)))
    assert outcome(plan) == {"C": 2030, "A": "over_cap", "B": "over_cap"}
    plan = work(plans.solve(planner, decisions.decide(planner, plan, "spread", keys, duration=2)))
    assert {each["duration"] for each in plan.decisions.values()} == {2}
    assert decisions.decide(planner, plan, "untie", keys).decisions == {}


@pytest.mark.parametrize(
    ("decision", "name", "was", "now"), [("pin", "year", 2030, 2031), ("spread", "duration", 1, 2)]
)
def test_one_of_a_tie_does_not_overrule_the_others(
    projects, planner, solve, decision, name, was, now
):
    keys = [projects["A"], projects["B"]]
    plan = decisions.decide(planner, solve(100, 100), "tie", keys)
    decisions.decide(planner, plan, decision, keys[:1], **{name: was})
    with pytest.raises(Conflict, match=f"tied to “KEL-W1 A”, .* to {was}"):
        decisions.decide(planner, plan, decision, keys[1:], **{name: now})
    plan = decisions.decide(planner, plan, decision, keys, **{name: now})
    assert [now in each.values() for each in plan.decisions.values()] == [True, True]


def test_the_curve_draws_no_unknown_benefit(wharf, solve):
    survey("2020-01-01", "routine", "B02,fender,,fallen,4,1個")  # 180,000
    assert plots.curve(Summary(solve(200_000).solution)) == ""
    load("candidates", "site,asset,title,cost,benefit\nKEL,W1,Dredging,150000,900000")
    summary = Summary(solve(200_000).solution)
    known = {point["share"]: point["benefit"] for point in summary.curve}
    assert (known[0.5], known[1], known[2]) == (0, None, 900_000)
    assert "This plan" not in plots.curve(summary)
