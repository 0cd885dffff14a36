"""What a plan chooses among, and the file of the planner's own projects."""

from datetime import date
from decimal import Decimal
from math import isnan

import pytest

from assets.models import Asset
from core.access import OPERATOR
from core.models import Change, Site, this_year
from inspections.models import Condition, Defect
from planning.budgets import queries, snapshot, wording
from planning.budgets.models import Project
from planning.budgets.summary import Summary
from planning.orders.services import orders, workflow
from planning.queries import repair_lines
from tests.helpers import export_file, load, refusal, survey

HEADER = "site,asset,title,cost,benefit"


def by_urgency(plan):
    return {(r["urgency"], r["reason"] == "unpriced"): r for r in snapshot.candidates(plan)}


def index():
    return Condition.objects.get().index


def mend(urgency):
    [order] = orders.order_defects(OPERATOR, list(Defect.objects.filter(urgency=urgency))).made
    workflow.complete(OPERATOR, order, date(2020, 6, 1))


def test_a_repair_is_worth_the_index_that_it_really_gains(wharf, solve):
    load("assets", "site,code,kind,replacement_cost,price_year\nKEL,W1,wharf,500000000,2029")
    rows = ("B01,beam,B1,spall,4,1m2", "B01,beam,B1,crack,3,2m", "B02,slab,S2,spall,3,1m2")
    survey("2020-01-01", "periodic", *rows, "B02,fender,,fallen,4,1個")
    found = by_urgency(solve(10**9, inflation_pct=3))
    for urgency in ("emergency", "one_year"):
        before = index()
        mend(urgency)
        assert index() > before
        restored = 500_000_000 * 1.03 * (index() - before) / 100
        assert found[urgency, False]["benefit"] == pytest.approx(restored)


def test_the_same_of_a_bridge_whose_rebuild_cost_is_assumed(site, solve):
    load("assets", "site,code,kind,spans,length_m,width_m\nKEL,B1,bridge,3,90,10")
    rows = "unit,component,defect,d,e,r,u,area_m2\nS1,deck,spall,3,2,3,3,2\nS2,deck,spall,2,2,2,3,1"
    facts = {"date": "2020-01-01", "inspection": "periodic", "approve": True}
    load("findings", rows, site="KEL", asset="B1", **facts)
    row, before = by_urgency(solve(10**9))["one_year", False], index()
    mend("one_year")
    assert row["benefit"] == pytest.approx(900 * 18_200 * (index() - before) / 100)
    assert row["doubt"] == "assumed"


@pytest.mark.parametrize(
    ("kind", "doubt"), [("routine", "no_index"), ("periodic", "no_rebuild_cost")]
)
def test_an_emergency_is_funded_though_its_benefit_is_unknown(wharf, solve, kind, doubt):
    survey("2020-01-01", kind, "B02,fender,,fallen,4,1個", "B01,apron,,spall,4,")
    plan = solve(10**9, inflation_pct=3)
    rows, summary = by_urgency(plan), Summary(plan.solution)
    funded = rows["emergency", False]
    [fender] = (line for line in repair_lines([wharf.site]) if line.cost)
    assert (funded["year"], funded["doubt"], isnan(funded["benefit"])) == (2030, doubt, True)
    assert summary.total() == round(fender.cost * Decimal("1.03") ** (2030 - fender.price_year))
    assert summary.benefit is None
    assert wording.proof(summary).startswith("No funded work has a known benefit")
    assert (rows["emergency", True]["cost"], summary.counts["emergencies_unpriced"]) == (-1, 1)
    assert queries.funded_defects(plan) == {fender.defect_id: 2030}


def test_what_is_ordered_or_retired_is_not_budgeted(wharf, projects, solve, outcome):
    survey("2020-01-01", "periodic", "B02,fender,,fallen,4,1個")
    orders.order_defects(OPERATOR, list(Defect.objects.all()))
    assert outcome(solve(10**9)).keys() == projects.keys()
    Asset.objects.update(retired_on=date(2021, 1, 1))
    assert outcome(solve(10**9)) == {}


def test_currencies_are_never_mixed(wharf, solve, outcome):
    load("candidates", f"{HEADER},currency\nKEL,W1,Ours,10,20,\nKEL,W1,Theirs,1,900,USD")
    assert outcome(solve(100)) == {"Ours": 2030, "Theirs": "other_currency"}
    Site.objects.create(code="LAX", currency="USD")
    with pytest.raises(Exception, match="TWD, USD"):
        solve(100)


def test_caps_by_year_site_and_account(projects, site, solve, outcome):
    load("candidates", f"{HEADER},account\nTXG,W9,E,40,900,recurrent", create=True)
    assert outcome(solve(0, 100)) == {
        "A": 2031,
        "B": "outbid",
        "C": "outbid",
        "D": "over_cap",
        "E": 2031,
    }
    by_site = outcome(solve(100, site_caps={str(site.pk): [55]}))
    assert (by_site["A"], by_site["B"], by_site["E"]) == ("over_cap", 2030, 2030)
    by_account = outcome(solve(100, 40, account_caps={"recurrent": [0, None]}))
    assert (by_account["B"], by_account["C"], by_account["E"]) == (2030, 2030, 2031)


def test_a_long_project_is_paid_in_the_money_of_each_year(wharf, solve):
    load("candidates", f"{HEADER},price_year,duration\nKEL,W1,Deck,3000000,9000000,2029,3")
    plan = solve(0, *[1_200_000] * 3, inflation_pct=3, discount_pct=5)
    flows = Summary(plan.solution).flows
    assert [flow.amount for flow in flows] == [0, 1_060_900, 1_092_727, 1_125_509]
    assert [flow.base for flow in flows] == [0, *[1_030_000] * 3]
    assert Summary(plan.solution).benefit == pytest.approx(9_000_000 * 1.03 / 1.05)


def test_a_file_loads_once_and_its_export_loads_back(site):
    content = f'{HEADER}\nKEL,西9號碼頭,=浚深,"1,500.50",1234.5678\nKEL,X1,Lights,150萬元,0'
    load("candidates", content, create=True)
    logged, first = Change.objects.count(), Project.objects.first()
    assert (first.cost, first.benefit) == (Decimal("1500.50"), Decimal("1234.5678"))
    assert (first.price_year, first.currency, first.asset.kind) == (this_year(), "TWD", "wharf")
    load("candidates", content, create=True)
    for file_format in ("csv", "xlsx"):
        exported = export_file("candidates", file_format, in_words=True)
        load("candidates", exported, name=f"again.{file_format}")
    assert Change.objects.count() == logged
    load("candidates", f"{HEADER}\nKEL,X1,lights,9,1")
    assert [project.cost for project in Project.objects.all()] == [Decimal("1500.50"), 9]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("KEL,W1,A,-1,5", "line 2, column cost: -1: An amount cannot be negative"),
        ("KEL,W1,A,-0.001,5", "column cost"),
        ("KEL,W1,A,1,-5", "column benefit"),
        ("KEL,W1,A,,5", "column cost"),
        ("KEL,W1,A,1e20,5", "column cost"),
        ("KEL,W1,A,1,1e20", "column benefit"),
        ("KEL,W1,,1,5", "column title"),
        ("KEL,W7,A,1,5", "--create"),
        ("KEL,W1,A,1,5\nKEL,W1,a,2,5", "lines 2, 3"),
    ],
)
def test_bad_lines_are_named(wharf, row, cause):
    assert cause in refusal("candidates", f"{HEADER}\n{row}")[0]
    assert not Project.objects.exists()
