"""The command, the pages and the API."""

import csv
import uuid
from io import StringIO

import pytest
from django.core.exceptions import ValidationError
from django.core.management import CommandError, call_command
from django.db import connection
from django.test.utils import CaptureQueriesContext

from core.models import Job, Site, this_year
from planning.budgets.forms import AmountField
from planning.budgets.models import Plan, Project
from tests.helpers import load, survey

PLAIN = ("--discount", "0", "--inflation", "0")


def command(*arguments):
    out, said = StringIO(), StringIO()
    call_command("plan", *arguments, stdout=out, stderr=said)
    return list(csv.reader(StringIO(out.getvalue()))), said.getvalue()


def test_the_command_prints_the_funded_work_as_it_was_loaded(wharf):
    rows = "KEL,W1,A,60,100\nKEL,W1,B,49.75,75.125\nKEL,W1,C,50.25,70"
    load("candidates", f"site,asset,title,cost,benefit\n{rows}")
    printed, said = command("--budget", "100", "--years", "1", *PLAIN, "--out", "-")
    assert [row[:6] for row in printed] == [
        ["year", "site", "asset", "title", "cost", "benefit"],
        [str(this_year()), "KEL", "W1", "B", "49.75", "75.125"],
        [str(this_year()), "KEL", "W1", "C", "50.25", "70"],
    ]
    assert "Proven best" in said
    assert Plan.objects.get().job == Job.objects.get(kind="plan", status="done")


def test_a_cap_too_small_for_the_emergencies_still_gives_a_plan(wharf, solve):
    survey("2020-01-01", "routine", "B02,fender,,fallen,4,1個")
    [[_year, _site, _asset, _title, cost, *_rest]] = command(
        "--budget", "1,000,000,000", "--years", "1", *PLAIN, "--out", "-"
    )[0][1:]
    printed, said = command("--budget", "1000", "--years", "2", *PLAIN, "--out", "-")
    assert len(printed) == 1
    assert f"Shortfall: {int(cost) - 1000:,} TWD" in said


def test_with_no_candidates_it_says_how_to_get_some(wharf, planner, browse):
    printed, said = command("--budget", "100", "--years", "1", "--out", "-")
    assert (len(printed), "caisson load candidates" in said) == (1, True)
    assert (
        "There are no candidates" in browse(planner).get(Plan.objects.get().get_absolute_url()).text
    )


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("--budget -5 --years 1", "--budget: An amount cannot be negative"),
        ("--budget nan --years 1", "--budget"),
        ("--budget 1,5 --years 1", "not an amount"),
        ("--budget 1e30 --years 1", "--budget"),
        ("--budget 5 6 --years 3", "--budget"),
        ("--budget 5 --years 0", "--years"),
        ("--budget 5 --years 1 --discount nan", "--discount"),
        ("--budget 5 --years 1 --inflation -100", "--inflation"),
        ("--budget 5 --years 1 --start-year 3", "--start-year"),
        ("--budget 5 --years 1 --site X", "--site"),
        ("--budget 5 --years 1 --out plan.doc", "name a .csv"),
    ],
)
def test_bad_options_are_named_and_store_nothing(wharf, arguments, cause):
    with pytest.raises(CommandError, match=cause):
        command(*arguments.split())
    assert (Plan.objects.count(), Job.objects.count()) == (0, 0)


def test_a_planner_makes_and_changes_a_plan_on_the_pages(projects, site, planner, browse, work):
    pages = browse(planner)
    terms = {"name": "Ours", "start_year": "119", "years": 1, "work": "project"}
    terms |= {"discount_pct": 0, "inflation_pct": 0}
    new = terms | {"sites": site.pk, "reference": uuid.uuid4()}
    refused = pages.post("/budgets/new/", new | {"cap": "-100"}).text
    assert ("cannot be negative" in refused, 'value="-100"' in refused) == (True, True)
    for _click in range(2):
        assert pages.post("/budgets/new/", new | {"cap": "100"}).status_code == 302
    plan = work(Plan.objects.get())
    home = plan.get_absolute_url()
    assert (plan.start_year, "Proven best" in pages.get(home).text) == (2030, True)

    caps = {"caps--0": "1萬元", f"site_caps-{site.pk}-0": "60", "years": 2, "seen_version": 1}
    pages.post(f"{home}edit/", terms | caps)
    plan = work(plan)
    assert (plan.caps, plan.site_caps) == (["10000.00"] * 2, {str(site.pk): ["60.00"] * 2})
    assert "Someone else changed" in pages.post(f"{home}edit/", terms | caps).text

    pages.post(f"{home}decide/", {"decision": "exclude", "key": projects["A"]})
    assert "changed since it was solved" in pages.get(home).text
    assert [row["title"] for row in pages.get(f"{home}decisions/").context["rows"]] == ["A"]
    assert [r["title"] for r in pages.get(f"{home}unfunded/?reason=over_cap").context["rows"]] == [
        "D"
    ]
    assert pages.get(f"{home}lines/?year=2031").context["total"] in (50, 60)


def test_a_project_is_entered_once(wharf, planner, browse):
    typed = {"site": wharf.site_id, "asset_name": "西1號", "title": "Dredging", "cost": "1,200"}
    typed |= {"benefit": "3000", "price_year": "115", "duration": 1, "account": "capital"}
    pages = browse(planner)
    assert pages.post("/budgets/projects/new/", typed).status_code == 302
    assert "already has a project" in pages.post("/budgets/projects/new/", typed).text
    assert "has no asset" in pages.post("/budgets/projects/new/", typed | {"asset_name": "X"}).text
    assert Project.objects.values_list("asset", "cost", "price_year").get() == (
        wharf.pk,
        1200,
        2026,
    )


def test_two_plans_are_compared(projects, planner, browse, api, solve):
    one, other = solve(100), solve(60, 50)
    compared = browse(planner).get(f"/budgets/{one.pk}/compare/?with={other.pk}").context
    assert (compared["comparison"].more_benefit, compared["comparison"].more_spent()) == (30, 10)
    moves = api(planner).get(f"/api/v1/plans/{one.pk}/compare/{other.pk}/").json()["results"]
    assert {move["title"]: (move["year"], move["other_year"]) for move in moves} == {
        "A": (None, 2030),
        "B": (2030, 2031),
        "C": (2030, None),
    }


@pytest.mark.parametrize("tab", ["", "funded/", "unfunded/", "lines/", "work-orders/"])
def test_a_page_makes_no_more_queries_for_more_candidates(projects, planner, browse, solve, tab):
    def queries():
        plan, pages = solve(100), browse(planner)
        with CaptureQueriesContext(connection) as made:
            assert pages.get(f"/budgets/{plan.pk}/{tab}").status_code == 200
            assert pages.get("/budgets/").status_code == 200
        return len(made)

    few = queries()
    rows = "\n".join(f"KEL,X{n},P,{10 + n},{50 + n}" for n in range(20))
    load("candidates", f"site,asset,title,cost,benefit\n{rows}", create=True)
    assert queries() == few


@pytest.mark.parametrize(
    "query", ["page=x", "year=x", "site=%00", "q=%00", "with=²", "with=" + "9" * 30]
)
def test_a_mangled_address_is_no_server_error(projects, planner, browse, solve, query):
    plan = solve(100)
    for path in ("/budgets/{}/funded/", "/budgets/{}/compare/", "/api/v1/plans/{}/lines/"):
        assert browse(planner).get(f"{path.format(plan.pk)}?{query}").status_code < 500


def test_the_whole_flow_by_the_api(projects, planner, manager, api, work):
    client = api(planner)
    sent = {"name": "Ours", "start_year": 2030, "caps": ["100"], "reference": str(uuid.uuid4())}
    assert "caps" in client.post("/api/v1/plans/", sent | {"caps": ["-1"]}).json()["fields"]
    assert client.post("/api/v1/plans/", sent | {"site_caps": {"0": [1]}}).status_code == 400
    made = client.post("/api/v1/plans/", sent).json()
    assert client.post("/api/v1/plans/", sent).json() == made
    assert client.post("/api/v1/plans/", sent | {"caps": ["9"]}).status_code == 409
    plan, url = Plan.objects.get(), f"/api/v1/plans/{made['id']}/"
    assert client.get(f"{url}candidates/").status_code == 409
    work(plan)

    client.post(f"{url}decide/", {"decision": "pin", "keys": [projects["A"]], "year": 2030})
    assert client.patch(url, {"caps": ["110"]}).json()["outdated"]
    work(plan)
    solution = client.get(url).json()["solution"]
    assert (solution["amount"], solution["benefit"]) == ("110.00", 175)
    unfunded = client.get(f"{url}candidates/?funded=false&site=KEL").json()["results"]
    assert [(r["title"], r["shortfall"]) for r in unfunded] == [("D", "500.00"), ("C", "50.00")]
    assert client.post(f"{url}save/", {"solution_id": solution["id"]}).json()["status"] == "saved"
    assert api(manager).post(f"{url}approve/").json()["status"] == "approved"
    assert len(client.post(f"{url}order/", {"year": 2030}).json()["made"]) == 2
    assert client.get(f"{url}progress/").json()[0]["ordered"] == "110.00"


def test_doubtful_terms_and_poor_value_are_remarked_on(wharf):
    load("candidates", "site,asset,title,cost,benefit\nKEL,W1,Poor,100,90\nKEL,W1,Even,100,100")
    printed, said = command("--budget", "1萬", "--years", "1", "--out", "-")
    assert {row[3]: row[-1] for row in printed[1:]} == {
        "Poor": "Costs more than its benefit",
        "Even": "",
    }
    assert "the cost exceeds the benefit: 1." in said
    assert ("already past" in said, "discount rate is" in said) == (False, False)
    doubtful = "--budget 5 --years 1 --start-year 2020 --discount 0.05 --inflation 0.03"
    said = command(*doubtful.split())[1]
    for words in ("2020, which was already past", "is 0.05%. For 5%, give 5.", "For 3%, give 3."):
        assert words in said


def test_a_cap_is_typed_as_people_write_money():
    assert AmountField().clean("5000萬") == 50_000_000
    with pytest.raises(ValidationError, match="“5000kg” is not an amount"):
        AmountField().clean("5000kg")


def test_a_filter_that_a_link_set_is_shown_in_words(projects, planner, browse, solve):
    query = f"calendar=roc&account=capital&key={projects['A']}"
    page = browse(planner).get(f"/budgets/{solve(100).pk}/unfunded/?{query}").text
    for words in (">ROC years</a>", ">Capital</a>", ">One candidate</a>"):
        assert words in page
    assert '<input type="hidden" name="calendar" value="roc">' in page


def test_the_kind_that_was_guessed_is_named_for_each_site(site):
    Site.objects.create(code="TXG", kind=Site.Kind.PORT)
    rows = "site,asset,title,cost,benefit\nTXG,X1,A,1,1\nTXG,X2,A,1,1\nKEL,X1,A,1,1"
    port, road = (each.cause for each in load("candidates", rows, create=True).warnings)
    assert ("“Wharf”" in port, "“Bridge”" in road) == (True, True)
