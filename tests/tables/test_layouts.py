"""Headers, titles and encodings that could be misread without a word."""

import pytest

from assets.models import Asset, Unit
from tests.helpers import attempt, exported, load, refusal

pytestmark = pytest.mark.django_db


@pytest.mark.parametrize(
    "top",
    [
        "code,kind,length,year_built\n,,cm,",
        "code,kind,length,year_built\n-,-,(cm),(year)",
        "代碼,種類,長度,完工年份\n單位,,公分,民國年",
        "代碼,種類,長度(公分),完工年份\ncode,kind,length,year_built",
        'code,kind,"長度\n公分",year_built',
        "code,kind,length_cm,year_built",
        "code,kind,length (cm),year_built\n,,-,-",
        "代碼 Code,種類/Kind,長度（單位：公分）,year_built",
        "碼頭清冊,,,單位：公分\ncode,kind,長度,year_built",
    ],
)
def test_a_unit_is_found_wherever_the_header_has_it(top):
    report = load("assets", f"{top}\nW1,wharf,1250,64", site="K")
    assert (report.rows, *Asset.objects.values_list("length_m", "year_built")) == (1, (12.5, 1975))


def test_a_header_of_two_rows_may_repeat_on_each_page():
    top = "code,kind,length\n,,km\n"
    load("assets", f"{top}A,wharf,1\n{top}B,wharf,2", site="K")
    assert sorted(Asset.objects.values_list("length_m", flat=True)) == [1000, 2000]


def test_money_in_the_unit_of_the_title():
    content = "清冊\n單位：新臺幣千元\ncode,kind,replacement_cost,length_m\nW1,wharf,NT$1200,30"
    report = load("assets", content, site="K")
    assert Asset.objects.values_list("replacement_cost", "length_m").get() == (1_200_000, 30)
    assert "Read in “千元”, as the title says." in [each.cause for each in report.warnings]


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("code,kind,length_m\n,,cm\nA,wharf,1", "“m / cm” is not in a unit"),
        ("code,kind,length,width\n,,yd,m\nA,wharf,1,2", "“yd” is not in a unit"),
        ("code,kind,length\nA,wharf,m", "line 2, column length [length_m]: “m” is not a number"),
        ("code,kind,name\nA,wharf,#REF!", "a spreadsheet's error"),
        ("<html><table><tr><td>code", "a web page"),
    ],
)
def test_doubtful_tables_are_refused(content, expected):
    assert expected in refusal("assets", content, site="K")[0]


def test_a_subtotal_is_no_unit_and_a_ditto_is_no_name(wharf):
    content = "asset,unit,length_m\nW1,B01,10\n同上,B02,30\nW1,小計,40\n共2筆,,\n製表：工務處,,"
    assert load("units", content, site="KEL").rows == 2
    assert Unit.objects.count() == 2


def named(names, encoding):
    lines = (f"K,A{number},wharf,{name}" for number, name in enumerate(names.split()))
    return "\n".join(["site,code,kind,name", *lines]).encode(encoding)


@pytest.mark.parametrize(
    ("names", "encoding"),
    [
        ("부산항", "cp949"),
        ("부산항 감만부두 신선대부두 광안대교 영도대교 방파제 물양장", "cp949"),
        ("上海港 洋山深水港区 外高桥码头 长江大桥 宁波舟山", "gbk"),
        ("Montréal Québec", "cp1252"),
    ],
)
def test_another_code_page_does_not_pass_as_big5(names, encoding):
    [error] = refusal("assets", named(names, encoding))
    assert "--encoding" in error
    load("assets", named(names, encoding), encoding=encoding)
    assert {row["name"] for row in exported("assets")} == set(names.split())


@pytest.mark.parametrize(
    "names",
    ["橋", "橋梁", "碼頭", "高雄港", "碁盤 恒春", "關渡橋 淡江大橋 澎湖跨海大橋 許功蓋 西螺大橋"],
)
def test_short_big5_files_need_no_option(names):
    load("assets", named(names, "cp950"))
    assert {row["name"] for row in exported("assets")} == set(names.split())


def dates_of(*days, **options):
    content = "\n".join(["unit,component,grade,date", *(f"B01,apron,1,{day}" for day in days)])
    report = attempt("findings", content, site="KEL", asset="W1", inspection="routine", **options)
    return [m.cause for m in report.errors] or sorted(row["date"] for row in exported("findings"))


def test_a_short_roc_year_is_settled_by_the_file_or_the_option(wharf):
    assert "--date-order roc" in dates_of("99/10/17")[0]
    assert "is not a date" in dates_of("10310")[0]
    assert dates_of("99/10/17", "103/10/17(五)") == ["2010-10-17", "2014-10-17"]
    assert dates_of("980102", date_order="roc")[0] == "2009-01-02"


def test_a_mapping_names_columns_and_units_and_overrules_words():
    content = "No,Sort,LEN_FT,Breite,name,Title\n1,wharf,100,250,wrong,right"
    mapping = "No=code\nsort=kind\nLEN_FT=length_m\nBreite=width_m (cm)\nTitle=name"
    load("assets", content, site="K", mapping=mapping)
    stored = Asset.objects.values_list("code", "length_m", "width_m", "name").get()
    assert stored == ("1", 30.48, 2.5, "right")


@pytest.mark.parametrize(
    ("mapping", "expected"),
    [
        ({"Span (yd)": "length_m"}, "“yd” is not in a unit"),
        ({"Span (yd)": "lenght"}, "“lenght”, which is no column"),
        ({"Spam": "length_m"}, "does not have: Spam"),
    ],
)
def test_a_mapping_that_cannot_hold_is_refused(mapping, expected):
    content = "site,code,kind,Span (yd)\nK,A,wharf,3"
    assert expected in refusal("assets", content, mapping=mapping)[0]


def test_the_line_of_the_header_can_be_stated():
    content = "site,code,kind,name\nK,A,wharf,first\n\ncode,kind\nB,bridge"
    load("assets", content, site="K", header_line="4")
    assert Asset.objects.get().code == "B"


@pytest.mark.parametrize("day", ["10/11/12", "14/10/17", "141017"])
def test_one_roc_date_does_not_settle_a_year_that_could_be_a_day(wharf, day):
    [cause] = dates_of(day, "103/11/12")
    assert f"The year of “{day}” is unclear" in cause


def test_a_month_in_words_settles_a_short_year(wharf):
    assert dates_of("17-Oct-14", "3-Jan-98") == ["1998-01-03", "2014-10-17"]
