import csv
import subprocess
from decimal import Decimal
from io import BytesIO

import openpyxl
import pytest
from django.utils import translation

from core.access import OPERATOR
from core.models import Change, Site
from planning.models import Price
from planning.orders.services import lines, orders
from tests.helpers import export_file, exported, load, refusal, survey

HEADER = "site,treatment,unit_price,price_year\n"
# 2 m of epoxy at 3,000 of 2024, two years at 3%: 6,000 × 1.0609 = 6,365.4. A fender: 180,000.
MIXED = 6365 + 180_000


@pytest.fixture
def planner(user):
    return user("planner")


@pytest.fixture
def defects(wharf):
    rows = ("B01,fender,,fallen,4,1個", "B01,beam,B1,crack,3,2m", "B01,beam,B2,other,3,")
    survey("2020-01-01", "routine", *rows, "B01,beam,B3,spall,3,")
    return list(wharf.defects.all())


@pytest.fixture
def own_price(defects):
    load("prices", f"{HEADER}KEL,epoxy_injection,3000,2024")


def test_an_own_price_replaces_the_placeholder_at_its_site_only(own_price):
    load("assets", "site,code,kind\nTWO,W1,wharf")
    survey("2020-01-01", "routine", "B01,beam,B1,crack,3,2m", site="TWO", create=True)
    assert [
        (row["site"], row["pricing"], row["cost"], row["price_year"])
        for row in exported("repairs", treatment="epoxy_injection")
    ] == [("KEL", "own", "6000", "2024"), ("TWO", "placeholder", "5000", "2026")]


def test_price_years_are_escalated_and_it_is_said(own_price, planner, browse, api):
    page = browse(planner).get("/repairs/").text
    assert f"{MIXED:,}" in page
    assert "earlier prices escalated at 3 per cent a year" in page
    total = api(planner).get("/api/v1/repairs/total/").json()
    assert [total[n] for n in ("cost", "price_year", "escalation_pct")] == [str(MIXED), 2026, 3]
    assert (total["placeholders"], total["unpriced"]) == (1, 2)


def test_currencies_are_never_added(defects, admin_user, api):
    load("assets", "site,code,kind\nTWO,W1,wharf")
    Site.objects.filter(code="TWO").update(currency="USD")
    load("prices", f"{HEADER}TWO,epoxy_injection,80,2025")
    survey("2020-01-01", "routine", "B01,beam,B1,crack,3,2m", site="TWO", create=True)
    total = api(admin_user).get("/api/v1/repairs/total/").json()
    assert total["cost"] is None
    assert [(t["currency"], t["cost"]) for t in total["totals"]] == [
        ("TWD", "185000"),
        ("USD", "160"),
    ]


def test_a_spreadsheet_escalates_as_the_page_does(own_price, needs, tmp_path):
    content = export_file("repairs", "xlsx")
    stored = list(openpyxl.load_workbook(BytesIO(content), data_only=True)["Summary"].values)
    assert stored[-1][1:] == ("escalated", 4, 2, 0, MIXED, "TWD", 2026, 1)
    openpyxl.load_workbook(BytesIO(content)).save(tmp_path / "a.xlsx")  # drops the stored values
    second_sheet = "csv:Text - txt - csv (StarCalc):44,34,76,1,,0,false,false,false,false,false,2"
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    convert = [needs("soffice"), profile, "--headless", "--convert-to", second_sheet, "a.xlsx"]
    subprocess.run(convert, cwd=tmp_path, check=True, capture_output=True)
    computed = list(csv.reader(next(tmp_path.glob("*.csv")).read_text("utf-8").splitlines()))
    assert computed == [["" if c is None else str(c).removesuffix(".0") for c in r] for r in stored]


def test_a_new_order_takes_the_books_prices_and_then_keeps_them(
    own_price, defects, manager, browse
):
    [order] = orders.order_defects(OPERATOR, defects).made
    line = order.lines.get(treatment="epoxy_injection")
    assert (order.price_year, line.price, line.cost) == (2026, Decimal("3182.70"), 6365)
    assert (line.pricing, line.escalated_from) == ("own", 2024)
    page = browse(manager).get(order.get_absolute_url()).text
    assert "Escalated from 2024" in page
    assert "Lines at placeholder prices: 1" in page

    load("prices", f"{HEADER}KEL,epoxy_injection,9999,2026")
    line.quantity = 10
    assert lines.save(OPERATOR, line).cost == 31_827


@pytest.mark.parametrize("file_format", ["csv", "xlsx"])
@pytest.mark.parametrize("language", ["en", "zh-hant"])
def test_an_export_loads_back(site, file_format, language):
    load("prices", "site,treatment,unit_price,source\nKEL,recoat,6100.25,=契約\nKEL,dredge,700,")
    before = exported("prices")
    with translation.override(language):
        content = export_file("prices", file_format, in_words=True)
    logged = Change.objects.count()
    load("prices", content, name=f"prices.{file_format}")
    assert Change.objects.count() == logged
    Price.objects.all().delete()
    load("prices", content, name=f"prices.{file_format}")
    assert exported("prices") == before


def test_a_file_as_an_office_writes_it(site):
    load("prices", "工項,單位,單價(千元),價格年度\n環氧樹脂灌注,公尺,2.8,113", site="KEL")
    price = site.prices.get()
    assert (price.treatment, price.unit_price, price.price_year) == ("epoxy_injection", 2800, 2024)


def test_a_new_amount_with_no_year_is_of_the_sites_year(own_price, site):
    load("prices", f"{HEADER}KEL,epoxy_injection,3100,")
    assert site.prices.get().price_year == site.price_year


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("recoat,-5,,,", "more than 0"),
        ("recoat,0,,,", "more than 0"),
        ("recoat,1.005,,,", "2 decimal places"),
        ("recoat,1e12,,,", "unit_price"),
        ("recoat,5,USD,,", "nothing is converted"),
        ("recoat,5,,m,", "priced per m²"),
        ("recoat,5,,,2150", "too far in the future"),
        ("paint,5,,,", "is not one of"),
        ("recoat,5,,,\nrecoat,6,,,", "listed more than once"),
    ],
)
def test_a_bad_price_is_refused(site, row, cause):
    content = f"treatment,unit_price,currency,measure,price_year\n{row}"
    assert cause in refusal("prices", content, site="KEL")[0]


def test_a_planner_loads_prices_only_where_they_plan(planner):
    Site.objects.create(code="TWO")
    [error] = refusal("prices", f"{HEADER}TWO,recoat,5,", actor=planner)
    assert "no site “TWO”" in error


@pytest.fixture
def editor(own_price, site, planner, browse):
    """Opens the form, and gives a function that sends it with some edits."""
    client, address = browse(planner), f"/repairs/prices/{site.pk}/edit/"
    shown = {
        f.name: "" if f.value() is None else f.value() for f in client.get(address).context["form"]
    }
    return lambda edits: client.post(address, shown | edits)


def test_the_page_sets_and_clears_prices_once(editor, site):
    edits = {"epoxy_injection-unit_price": "", "replace_fender-unit_price": "200000"}
    assert [editor(edits).status_code for _click in range(2)] == [302, 302]
    assert [*site.prices.values_list("treatment", "price_year")] == [("replace_fender", 2020)]
    costs = {row["treatment"]: row["cost"] for row in exported("repairs")}
    assert (costs["replace_fender"], costs["epoxy_injection"]) == ("200000", "5000")


def test_the_second_editor_is_told_and_keeps_what_was_typed(editor, site):
    editor({"recoat-unit_price": "1"})
    page = editor({"dredge-unit_price": "4321"}).text
    assert "Someone else changed this record" in page
    assert 'value="4321"' in page
    assert not site.prices.filter(treatment="dredge").exists()


def test_the_page_marks_a_bad_price(editor):
    assert "Must be more than 0" in editor({"dredge-unit_price": "-1"}).text


def test_the_api(defects, planner, api):
    client, body = (
        api(planner),
        {"site": "KEL", "treatment": "replace_fender", "unit_price": "1000"},
    )

    def total():
        return client.get("/api/v1/repairs/total/?urgency=emergency").json()["cost"]

    made, again = (client.post("/api/v1/prices/", body).json() for _try in range(2))
    assert (again, made["currency"], made["price_year"], total()) == (made, "TWD", 2020, "1000")
    assert client.post("/api/v1/prices/", body | {"unit_price": 5}).status_code == 400
    address = f"/api/v1/prices/{made['id']}/"
    edits = [client.patch(address, {"unit_price": n, "version": 1}).status_code for n in (7, 8)]
    assert (edits, total()) == ([200, 409], "7")
    assert client.patch(address, {"treatment": "recoat"}).status_code == 400
    assert (client.delete(address).status_code, total()) == (204, "180000")
    assert client.get("/api/v1/repairs/?urgency=soon").status_code == 400
