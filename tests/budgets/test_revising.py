"""A plan that follows another, which has ordered some of its work."""

from datetime import date
from decimal import Decimal
from io import BytesIO, StringIO

import pytest
from django.core.management import call_command
from openpyxl import load_workbook

from core.access import OPERATOR
from core.models import Site, this_year
from planning.budgets import queries, snapshot, unplanned
from planning.budgets.exports import formats
from planning.budgets.models import Plan
from planning.budgets.services import ordering, plans
from planning.budgets.summary import Summary
from planning.orders.models import OrderLine, WorkOrder
from planning.orders.services import lines, orders, workflow
from tests.budgets.test_workflow import approved
from tests.helpers import exported, load, survey
from tests.reports.reading import pages


def add(*rows):
    whole = (f"KEL,W1,{row},2030" for row in rows)
    load("candidates", "\n".join(["site,asset,title,cost,benefit,duration,price_year", *whole]))


@pytest.fixture
def first(wharf, solve):
    """Of 1,000 a year, it has ordered 700 in 2030 and 700 in 2031."""
    add("Deck,1400,9000,2", "Crane,900,1000,1")
    plan = approved(solve(1000, 1000, name="First"))
    assert len(ordering.order(OPERATOR, plan, 2030).made) == 1
    return plan


def committed(plan):
    return [flow.committed for flow in Summary(plan.solution).flows]


def test_what_is_ordered_comes_off_the_caps_of_a_copy(first, site, work, outcome, planner, api):
    add("Lights,250,300,1")
    copy = work(plans.copy(planner, first))
    assert sorted(outcome(copy).values(), key=str) in ([2030, "crowded_out"], [2031, "crowded_out"])
    solution = api(planner).get(f"/api/v1/plans/{copy.pk}/").json()["solution"]
    assert [flow["committed"] for flow in solution["flows"]] == ["700.00", "700.00"]
    assert sorted(flow["left"] for flow in solution["flows"]) == ["300.00", "50.00"]
    approved(copy)
    found = queries.in_force([site])
    assert sorted((each.amount, each.committed) for each in found) == [(700, 700), (950, 700)]


def test_it_comes_off_the_caps_of_its_own_site_account_and_years(first, site, solve, outcome):
    other = Site.objects.create(code="TXG")
    assert committed(solve(1000, sites=[other])) == [0]
    assert committed(solve(1000, 1000, start_year=2031)) == [700, 0]
    for caps, crane in (
        ({"site_caps": {str(site.pk): [1599]}}, "crowded_out"),
        ({"account_caps": {"capital": [1599]}}, "crowded_out"),
        ({"account_caps": {"capital": [1600], "recurrent": [0]}}, 2030),
    ):
        assert outcome(solve(5000, **caps)) == {"Crane": crane}


def test_a_closed_order_counts_at_its_actual_cost(first, solve):
    order = first.placements.get().order
    workflow.cancel(OPERATOR, order, "The contractor withdrew.")
    assert committed(solve(0, 0)) == [0, 0]
    [order] = ordering.order(OPERATOR, first, 2030).made
    order.refresh_from_db()
    workflow.complete(OPERATOR, order, date(2021, 1, 1), actual_cost=Decimal(1500))
    assert committed(solve(0, 0)) == [750, 750]


def test_an_overdrawn_cap_is_named_and_is_in_the_shortfall(first, solve):
    plan = solve(600)
    assert snapshot.candidates(plan)[0]["shortfall"] == (700 + 900 - 600) * 100
    text = " ".join(pages(formats.write(plan, "pdf")))
    assert "already pass the cap of 2030 by 100 TWD" in text


def test_the_page_the_workbook_and_the_command_show_it(first, solve, planner, browse):
    plan = solve(1000, 1000)
    assert "have ordered it: 1,400 TWD" in browse(planner).get(plan.get_absolute_url()).text
    book = load_workbook(BytesIO(formats.write(plan, "xlsx")), data_only=True)
    assert (2030, 1000, 0, 0, 0, 300, 700) in book["Summary"].values
    said = StringIO()
    call_command("plan", "--budget=1000", "--years=1", "--start-year=2031", stderr=said)
    assert "2031: cap 1,000, already committed 700, left over 300." in said.getvalue()


def test_orders_made_after_a_solve_still_cannot_pass_its_cap(wharf, solve, planner, browse):
    add("Deck,700,900,1")
    earlier = approved(solve(1000))
    add("Crane,900,5000,1")
    later = solve(1000)
    ordering.order(planner, earlier, 2030)
    assert "now take 700 TWD more" in browse(planner).get(later.get_absolute_url()).text
    done = ordering.order(planner, approved(later), 2030)
    assert (done.made, done.over_cap) == ([], 1)


def test_work_that_two_plans_fund_is_counted_once(wharf, site, solve):
    add("Deck,700,900,1")
    earlier, twin = approved(solve(1000)), solve(1000)
    ordering.order(OPERATOR, earlier, 2030)
    approved(twin)
    assert [each.amount for each in queries.in_force([site])] == [700]


def test_the_dashboard_keeps_the_repairs_that_were_ordered(wharf, solve, work, manager, browse):
    survey("2020-01-01", "routine", "B01,fender,,fallen,4,1個")
    plan = approved(solve(10**6, start_year=this_year(), inflation_pct=3))
    ordering.order(OPERATOR, plan, this_year())
    approved(work(plans.copy(OPERATOR, plan)))
    page = browse(manager).get("/").text
    assert "That is 100% of the priced backlog" in page
    assert f"{plan.placements.get().planned:,.0f} of it ordered under earlier plans" in page


def test_a_result_stored_with_no_commitments_still_opens(first, planner, browse, api):
    solution = Plan.objects.get().solution
    newer = ("shortfall_year", "below_cost")
    columns = snapshot.candidates(first).columns
    solution.candidates = snapshot.pack({n: columns[n] for n in columns if n not in newer})
    del solution.summary["committed"], solution.summary["last_placement"]
    del solution.summary["counts"]["below_cost"]
    for point in solution.summary["curve"]:
        del point["benefit_unknown"]
    solution.method_version = 1
    solution.solved_at = solution.solved_at.replace(year=2020)
    solution.save()
    home = first.get_absolute_url()
    for tab in ("", "funded/", "work-orders/", "plan.xlsx", "plan.pdf", "plan.csv"):
        assert browse(planner).get(home + tab).status_code == 200
    assert "In this older result" in browse(planner).get(f"{home}unfunded/").text
    rows = api(planner).get(f"/api/v1/plans/{first.pk}/candidates/").json()["results"]
    assert [row["shortfall_year"] for row in rows] == [None, None]


def test_the_approved_filter_leaves_out_what_is_wholly_superseded(
    wharf, solve, manager, api, browse
):
    add("Deck,700,900,1")
    approved(solve(1000, name="Gone"))
    approved(solve(1000, 1000, name="Part"))
    approved(solve(1000, name="Last"))
    solve(1000, name="Idea")

    def names(status):
        found = api(manager).get(f"/api/v1/plans/?status={status}").json()["results"]
        return [each["name"] for each in found]

    assert names("approved") == ["Last", "Part"]
    assert (names("superseded"), names("partly_superseded")) == (["Gone"], ["Part"])
    assert names("draft") == ["Idea"]
    for path in ("/budgets/", "/files/export/plans.csv"):
        listed = browse(manager).get(f"{path}?status=approved").getvalue().decode()
        assert ("Last" in listed, "Gone" in listed) == (True, False)


def test_the_page_names_the_orders_that_no_plan_made(first, wharf, planner, browse):
    def order(starts, *costs):
        made = orders.save(OPERATOR, WorkOrder(asset=wharf, planned_start=starts))
        for cost in costs:
            line = OrderLine(order=made, description="Paint", measure="count", quantity=1)
            line.unit_price = cost and Decimal(cost)
            lines.save(OPERATOR, line)
        return WorkOrder.objects.get(pk=made.pk)

    def page():
        return browse(planner).get(first.get_absolute_url()).text

    assert "do not come off these caps" not in page()  # its own order is not one of them
    order(date(2030, 3, 1), 100, 20)
    order(date(2030, 4, 1), 3, None)
    order(date(2029, 4, 1), 5000)
    workflow.cancel(OPERATOR, order(date(2030, 5, 1), 5000), "Not needed.")
    halted = workflow.cancel(OPERATOR, order(date(2031, 5, 1), 5000), "Halted.")
    halted.actual_cost = Decimal(40)
    orders.save(OPERATOR, halted)
    assert "2030: 123 TWD. Orders: 2. Not fully priced: 1." in page()
    assert "2031: 40 TWD. Orders: 1.<" in page()
    assert "2029:" not in page()


def test_an_order_with_no_date_is_of_this_year(wharf, solve):
    orders.save(OPERATOR, WorkOrder(asset=wharf))
    [found] = unplanned.beside(solve(1000, start_year=this_year()))
    assert (found.year, found.orders, found.amount, found.unpriced) == (this_year(), 1, 0, 1)


def test_a_superseded_plan_says_so_and_offers_no_orders(wharf, solve, manager, browse, api):
    add("Deck,700,900,1", "Crane,900,1000,1")
    plan = approved(solve(700, 900))

    def seen():
        page = browse(manager).get(f"/budgets/{plan.pk}/work-orders/").text
        standing = api(manager).get(f"/api/v1/plans/{plan.pk}/").json()["standing"]
        assert f'class="tag {standing}"' in page
        return standing, page.count(">Make work orders<")

    assert seen() == ("approved", 2)
    approved(solve(0, start_year=2031))
    assert seen() == ("partly_superseded", 1)
    last = approved(solve(0))
    assert seen() == ("superseded", 0)
    assert browse(manager).get("/budgets/").text.count(">Superseded</span>") == 1
    plans.withdraw(manager, last)
    assert seen() == ("partly_superseded", 1)


def test_the_plans_and_their_actual_costs_export(first, solve, planner, browse):
    order = first.placements.get().order
    workflow.complete(OPERATOR, order, date(2021, 1, 1), actual_cost=Decimal(1500))
    solve(1000, name="Both", sites=[order.site, Site.objects.create(code="TXG")])
    listed = [(r["name"], r["status"], r["committed"], r["planned"]) for r in exported("plans")]
    assert listed == [("Both", "draft", "750", "0"), ("First", "approved", "0", "1400")]
    assert [row["name"] for row in exported("plans", status="draft")] == ["Both"]
    year = exported("plan-costs", plan=str(first.pk))[0]
    assert (year["planned"], year["actual"], year["difference"]) == ("1400", "1500", "100")

    def workbook(path, kind):
        link = next(p for p in browse(planner).get(path).text.split('"') if f"{kind}.xlsx" in p)
        return load_workbook(BytesIO(browse(planner).get(link).getvalue()))

    assert [row[1] for row in workbook("/budgets/", "plans").active.values][1:] == ["First"]
    orders = workbook(f"/budgets/{first.pk}/work-orders/", "plan-costs")["Work orders"]
    assert order.code in list(orders.values)[1]
