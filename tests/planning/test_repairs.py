import csv
import subprocess
from datetime import timedelta
from decimal import Decimal
from io import BytesIO

import openpyxl
import pytest
from django.utils import timezone, translation

from core.models import Site
from planning.methods import pricing
from tests.helpers import export_file, exported, load, survey


def price(treatment):
    return pricing.TREATMENTS[treatment].price


def test_the_order_is_urgency_then_overdue_then_severity_weight_and_importance(wharf):
    load("assets", "site,code,kind,importance\nKEL,W2,wharf,special")
    lately = str(timezone.localdate() - timedelta(days=30))
    survey("2015-01-01", "routine", "B01,beam,B1,crack,2,", "B01,fender,,decay,3,")
    survey(
        lately, "routine", "B01,beam,B2,crack,3,", "B02,fender,,fallen,4,", "B02,apron,,spall,4,"
    )
    survey(lately, "routine", "B01,fender,,fallen,4,", asset="W2", create=True)
    assert [
        (r["rank"], r["asset"], r["component"], r["urgency"], r["priority"])
        for r in exported("repairs")
    ] == [
        ("1", "W1", "apron", "emergency", "2"),  # 1 × 2 × 1
        ("2", "W2", "fender", "emergency", "1.5"),  # 1 × 1 × 1.5
        ("3", "W1", "fender", "emergency", "1"),
        ("4", "W1", "fender", "one_year", "0.67"),  # overdue, so before the heavier beam
        ("5", "W1", "beam", "one_year", "2.01"),
        ("6", "W1", "beam", "routine", "0.99"),
    ]


@pytest.fixture
def repairs(wharf):
    rows = ("B01,fender,,fallen,4,2個", "B01,beam,B1,crack,3,0.575m", "B01,beam,B2,spall,3,")
    survey("2015-01-01", "routine", *rows, "B01,beam,B3,spall,2,3m", "B01,beam,B4,other,2,1個")


def total():
    return 2 * price("replace_fender") + int(
        Decimal("0.575") * price("epoxy_injection") + Decimal("0.5")
    )


def test_cost_is_quantity_times_price_and_what_is_unpriced_is_never_free(repairs):
    rows = exported("repairs")
    assert [row["pricing"] for row in rows] == [
        *("placeholder", "placeholder", "no_quantity", "no_quantity", "no_treatment")
    ]
    assert int(rows[0]["cost"]) + int(rows[1]["cost"]) == total()
    assert [row["cost"] for row in rows[2:]] == ["", "", ""]


def test_a_site_in_another_currency_gets_no_price(repairs, manager, api):
    Site.objects.update(currency="USD")
    assert {row["cost"] for row in exported("repairs")} == {""}
    assert api(manager).get("/api/v1/repairs/total/").json()["cost"] is None


def test_the_page_the_api_and_the_workbook_agree(repairs, user, browse, api):
    planner = user("planner")
    assert f"{total():,}" in browse(planner).get("/repairs/").text
    figures = api(planner).get("/api/v1/repairs/total/").json()
    assert (figures["cost"], figures["unpriced"]) == (str(total()), 3)
    content = browse(planner).get("/files/export/repairs.xlsx").content
    summary = openpyxl.load_workbook(BytesIO(content), data_only=True)["Summary"]
    assert list(summary.values)[-1][1:] == ("Total", 5, 3, 0, total(), "TWD", 2026, 2)
    assert list(summary.values)[-2][1:6] == ("Routine upkeep", 2, 2, 0, None)


def test_an_export_follows_the_lists_filters(repairs):
    assert [row["rank"] for row in exported("repairs", urgency="one_year")] == ["1", "2"]


@pytest.mark.parametrize("language", ["en", "zh-hant"])
def test_a_spreadsheet_recalculates_the_totals_when_a_quantity_is_filled_in(
    repairs, needs, tmp_path, language
):
    with translation.override(language):
        book = openpyxl.load_workbook(BytesIO(export_file("repairs", "xlsx", in_words=True)))
    book.worksheets[0]["I4"] = 2  # the spall that had no area
    book.save(tmp_path / "repairs.xlsx")  # with no stored values, so all is computed afresh
    second_sheet = "csv:Text - txt - csv (StarCalc):44,34,76,1,,0,false,false,false,false,false,2"
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    convert = [
        needs("soffice"),
        profile,
        "--headless",
        "--convert-to",
        second_sheet,
        "repairs.xlsx",
    ]
    subprocess.run(convert, cwd=tmp_path, check=True, capture_output=True)
    [summary] = tmp_path.glob("*.csv")
    *_, last = csv.reader(summary.read_text("utf-8").splitlines())
    assert last[2:6] == ["5", "2", "0", str(total() + 2 * price("repair_mortar"))]
