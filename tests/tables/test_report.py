import pytest

from assets.models import Asset
from core.tables.report import Report
from tests.helpers import load, refusal


def test_a_warning_on_many_lines_does_not_bury_the_others():
    report = Report("a.csv")
    for line in range(2, 102):
        report.warn("Common.", line)
    for line in (7, 9):
        report.warn("Rare.", line)
    assert [str(each) for each in report.brief_warnings] == [
        "a.csv, line 2: Common. The same holds on 99 more lines.",
        "a.csv, line 7: Rare.",
        "a.csv, line 9: Rare.",
    ]


@pytest.mark.parametrize(("written", "year"), [("115", 2026), ("92", 2003), ("民國26年", 1937)])
def test_a_price_year_of_two_digits_is_read_only_where_it_is_clear(db, written, year):
    header = "site,code,kind,replacement_cost,price_year\nKEL,W1,wharf,50萬,"
    assert "unclear as a price year" in str(refusal("assets", header + "26"))
    load("assets", header + written)
    assert Asset.objects.values_list("replacement_cost", "price_year").get() == (500_000, year)


def test_a_first_row_whose_one_value_names_a_column_is_no_subheading(wharf):
    when = {"site": "KEL", "asset": "W1", "date": "2020-01-01", "inspection": "periodic"}
    assert load("findings", "unit,component,grade\n,,D", scheme="ad", **when).rows == 1
