import csv
import subprocess
from io import BytesIO, StringIO

import pytest
from django.utils import translation
from openpyxl import load_workbook

from core.models import Site
from planning.budgets.exports import formats
from planning.budgets.summary import Summary
from tests.helpers import load, survey
from tests.reports.reading import pages

ROWS = """site,asset,title,cost,benefit,price_year,duration
007,X1,=1+1,1050,5000,2029,1
7,X1,Deck,1000001,9000000,2027,2
A*,X1,Lights,333.33,900,2030,1
AB,X1,Rails,200050,700000,2029,1
AB,X1,Crane,90000000,1,2030,1"""


@pytest.fixture
def plan(wharf, solve):
    load("candidates", ROWS, create=True)
    Site.objects.filter(code="AB").update(synthetic=True)
    survey("2020-01-01", "routine", "B01,beam,B1,spall,4,1.237m2", "B01,apron,,spall,3,")
    return solve(700_000, 700_000, 900_000, inflation_pct=3, discount_pct=5)


def cells(content, **options):
    book = load_workbook(BytesIO(content), **options)
    return {(page.title, c.coordinate): c.value for page in book for row in page.rows for c in row}


def rows(content, sheet):
    return list(load_workbook(BytesIO(content), data_only=True)[sheet].values)


@pytest.mark.parametrize(("language", "roc"), [("en", False), ("zh-hant", True)])
def test_a_spreadsheet_works_out_the_stored_values_again(plan, needs, tmp_path, language, roc):
    with translation.override(language):
        content = formats.write(plan, "xlsx", roc=roc)
    load_workbook(BytesIO(content)).save(tmp_path / "plan.xlsx")  # which drops the stored values
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    convert = ["--headless", "--convert-to", "xlsx", "--outdir", "again", "plan.xlsx"]
    subprocess.run([needs("soffice"), profile, *convert], cwd=tmp_path, check=True, timeout=120)
    again = cells((tmp_path / "again" / "plan.xlsx").read_bytes(), data_only=True)
    stored = cells(content, data_only=True)
    formulas = [at for at, value in cells(content).items() if value != stored[at]]
    assert len(formulas) > 60
    for at in formulas:
        assert again[at] == pytest.approx(stored[at], abs=1e-6), at


def test_the_workbook_agrees_with_the_page_and_marks_what_it_rests_on(plan):
    content, total = formats.write(plan, "xlsx"), Summary(plan.solution).total()
    summary, lines = rows(content, "Summary"), rows(content, "Lines")
    by_label = {row[0]: row[1:] for row in summary}
    assert by_label["Total"][3] == lines[-1][10] == float(total)
    assert (by_label["007"][3], by_label["A*"][3]) == (1081.5, 333.33)
    assert "Not approved · Includes synthetic data · Includes placeholder prices" in by_label
    assert "=1+1" in [line[4] for line in lines]
    assert rows(content, "Unfunded")[4][2] == "Crane"
    assert "no quantity" in rows(content, "Unpriced")[4][6]
    assert "Repairs (provisional)" in [row[0] for row in rows(content, "Assumptions")]


def test_each_years_rows_of_the_csv_add_up_to_its_spending(plan):
    listed = list(
        csv.DictReader(StringIO(formats.write(plan, "csv", roc=True).decode("utf-8-sig")))
    )
    summary = Summary(plan.solution)
    for flow in summary.flows:
        costs = [float(row["cost"]) for row in listed if int(row["year"]) == flow.year - 1911]
        assert sum(costs) == pytest.approx(float(flow.amount))
    assert sum(float(row["benefit"] or 0) for row in listed) == pytest.approx(summary.benefit)


def test_the_pdf_has_the_totals_and_the_marks(plan):
    text = " ".join(pages(formats.write(plan, "pdf", roc=True)))
    for words in (f"{Summary(plan.solution).total():,.0f}", "ROC 119–121", "Not approved"):
        assert words in text


def test_an_empty_plan_exports(wharf, solve):
    assert rows(formats.write(solve(5), "xlsx"), "Lines")[-1][10] == 0
