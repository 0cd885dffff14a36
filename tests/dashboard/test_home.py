import re
from decimal import Decimal
from html import unescape

import pytest
from django.utils import timezone

from core.models import Site
from dashboard import queries
from planning.budgets.queries import Funding
from tests.helpers import load, survey

COUNT = re.compile(
    r'href="(/(?:repairs|inspections|schedule|assets)/[^"]*\?[^"]*)">'
    r"(?:[^<]*<strong>(\d+)</strong></a>|<title>[^<]*<?[^<]* (\d+)</title>|[^<\d]*: (\d+)</a>)"
)


@pytest.fixture
def stock(wharf):
    """Two sites, two kinds, three schemes, three years, and a retired wharf."""
    load("assets", "site,code,kind,spans\nKEL,BR,bridge,2\nKEL,NEW,wharf,\nTWO,BR,bridge,2")
    year = timezone.localdate().year
    survey(f"{year - 3}-01-01", "routine", "B01,beam,B1,crack,2,1m")
    survey(f"{year - 1}-01-01", "routine", "B01,fender,,fallen,4,1個", "B01,beam,B2,spall,3,")
    survey(f"{year - 1}-02-01", "routine", "B01,beam,B1,crack,b,1m", scheme="mlit")
    survey(f"{year - 1}-03-01", "routine", "B01,beam,B1,crack,3,1m", approve=False)
    for site, grade in (("KEL", "2110"), ("TWO", "4444")):
        survey(f"{year - 2}-01-01", "routine", f"S1,deck,,crack,{grade},1m", asset="BR", site=site)
    survey(f"{year - 1}-01-01", "routine", "S1,deck,,crack,2111,", asset="BR", approve=False)


@pytest.fixture
def everywhere(stock, user):
    def make(role):
        who = user(role)
        who.grants.create(site=Site.objects.get(code="TWO"), role=role)
        return who

    return make


@pytest.mark.parametrize(
    ("role", "query"),
    [
        *(("manager", q) for q in ("", "site=KEL&kind=bridge", "scheme=mlit")),
        *(("planner", "kind=wharf"), ("inspector", "site=TWO"), ("viewer", "scheme=deru")),
    ],
)
def test_every_count_opens_exactly_its_records_and_they_export(everywhere, browse, role, query):
    client = browse(everywhere(role))
    counts = {
        unescape(link): int("".join(n)) for link, *n in COUNT.findall(client.get(f"/?{query}").text)
    }
    assert len(counts) > 8
    for link, count in counts.items():
        page = client.get(link)
        assert page.context["paginator"].count == count, link
        assert ("Export to Excel" in page.text) == (role in ("manager", "planner")), link


@pytest.mark.parametrize(
    ("role", "first"),
    [
        ("manager", "Awaiting approval"),
        ("inspector", "My unfinished inspections"),
        ("planner", "Repair backlog"),
        ("viewer", "Assets in service"),
    ],
)
def test_each_role_lands_on_its_own_work(stock, user, browse, role, first):
    leads = "Awaiting approval|My unfinished inspections|Repair backlog|Assets in service"
    assert re.search(leads, browse(user(role)).get("/").text)[0] == first


def test_the_trend_follows_the_years(stock, manager, browse):
    [harbour] = browse(manager).get("/?scheme=harbour").context["now"].condition.schemes
    year = timezone.localdate().year
    assert harbour.by_year == {year - 3: {2: 1}, year - 2: {2: 1}, year - 1: {4: 1}, None: {4: 1}}


def test_a_budget_is_set_against_the_backlog_in_its_own_years_money(
    wharf, manager, browse, monkeypatch
):
    survey("2020-01-01", "routine", "B01,fender,,fallen,4,1個")  # 180,000 in 2026
    year = timezone.localdate().year + 1
    half = 90_000 * Decimal("1.03") ** (year - 2026)
    approved = [
        Funding(y, "TWD", 2 * half, half, [("Plan", "/budgets/1/")]) for y in (year, year + 1)
    ]
    monkeypatch.setattr(queries.budgets, "in_force", lambda sites, actor: approved)
    page = browse(manager).get("/").text
    assert re.findall(r"Approved for (\d+)", page) == [str(year)]
    assert "That is 50% of the priced backlog" in page
    assert "of the priced backlog" not in browse(manager).get("/?kind=wharf").text


@pytest.mark.parametrize("query", ["kind=boat", "site=NOWHERE", "kind=breakwater"])
def test_a_filter_that_finds_nothing_shows_no_figures(stock, manager, browse, query):
    page = browse(manager).get(f"/?{query}").text
    assert "Nothing matches these filters." in page
    assert "Emergencies" not in page
