import re
from decimal import Decimal
from html import unescape
from importlib import import_module
from types import SimpleNamespace

import pytest
from django.apps import apps
from django.db import connection
from django.utils import timezone

from assets.models import Asset, StatusChange
from assets.services.status import change_status
from core.access import OPERATOR
from core.models import Site
from dashboard import queries
from inspections.models import Condition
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


def change(site, code, status):
    asset = Asset.objects.get(site__code=site, code=code)
    change_status(OPERATOR, StatusChange(asset=asset, status=status, reason="Rebuilding"))


def test_the_grades_follow_the_register(stock, manager, browse):
    def shown(query=""):
        found = browse(manager).get(f"/?{query}").context["now"].condition
        return {each.scheme.name: each.total for each in found.schemes}, found.not_inspected

    assert shown() == ({"deru": 1, "harbour": 1, "mlit": 1}, 1)
    assert shown("scheme=mlit") == ({"mlit": 1}, 2)
    assert shown("kind=wharf") == ({"harbour": 1, "mlit": 1}, 1)
    change("KEL", "W1", "retired")
    assert shown() == ({"deru": 1}, 1)
    change("KEL", "W1", "reinstated")
    assert shown() == ({"deru": 1, "harbour": 1, "mlit": 1}, 1)


def test_an_upgrade_fills_in_what_the_counts_read(stock):
    survey("2020-01-01", "routine", ",,,,d,", asset="NEW", scheme="mlit")
    survey("2021-01-01", "routine", asset="NEW")
    change("TWO", "BR", "retired")
    rows = Condition.objects.order_by("asset__code", "site__code", "scheme").values_list(
        "asset__code", "site__code", "kind", "in_service", "scheme", "is_worst"
    )
    expected = [
        ("BR", "KEL", "bridge", True, "deru", True),
        ("BR", "TWO", "bridge", False, "deru", True),
        ("NEW", "KEL", "wharf", True, "harbour", True),  # as good as the other, and later
        ("NEW", "KEL", "wharf", True, "mlit", False),
        ("W1", "KEL", "wharf", True, "harbour", True),  # worse, though earlier
        ("W1", "KEL", "wharf", True, "mlit", False),
    ]
    assert list(rows.all()) == expected
    Condition.objects.update(site=Site.objects.first(), kind="", in_service=True, is_worst=False)
    upgrade = import_module("inspections.migrations.0008_counts")
    upgrade._fill_conditions(apps, SimpleNamespace(connection=connection))
    assert list(rows.all()) == expected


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
