"""The headings that offices use, and those whose meaning depends on the others."""

import pytest

from assets.models import Asset, Unit
from assets.tables.assets import AssetLoader
from assets.tables.units import UnitLoader
from core.models import Site
from core.tables.headings import Vocabulary
from tests.helpers import attempt, load, refusal

pytestmark = pytest.mark.django_db
BRIDGES = {"site": "T", "asset_kind": "bridge"}
HEADINGS = {
    "code": "橋梁代號,橋樑代碼,碼頭代號,防波堤編號,Bridge No.,Berth ID",
    "name": "Bridge Name,Wharf Name,海堤名稱",
    "length_m": "橋梁總長,橋梁長度,橋梁全長(m),總長度,Total Length,碼頭長度,防波堤總長,堤長",
    "width_m": "橋梁寬度,碼頭寬度,Deck Width",
    "year_built": "建造年份,興建年度,竣工年度,完工年度,竣工年月,竣工日期,完工日期",
    "spans": "橋孔數,總橋孔數,No. of Spans",
    "chainage": "起點樁號",
    None: "造價,終點樁號,序號",
}


def stored(*names):
    return list(Asset.objects.order_by("code").values_list(*names))


def unused(report):
    return [each.cause for each in report.warnings if "not used" in each.cause]


def test_common_headings_are_known():
    meaning = Vocabulary(AssetLoader.columns).meaning
    for name, texts in HEADINGS.items():
        for text in texts.split(","):
            assert getattr(meaning(text)[0], "name", None) == name, text
    assert Vocabulary(UnitLoader.columns).meaning("碼頭長度")[0] is None  # not the unit's


def test_the_year_is_taken_from_a_month_or_a_day():
    written = "85 85/06 85.6 民國85年6月 1996-06 6/1996 08506 199606 0850630 19960630 1996/6/30"
    rows = [f"B{number},{text}" for number, text in enumerate(written.split())]
    load("assets", "\n".join(["code,竣工年月", *rows]), **BRIDGES)
    assert stored("year_built") == [(1996,)] * len(rows)
    unclear = ["05/06", "14/10", "85/13", "8506", "20145", "850630", "19961340"]
    rows = [f"C{number},{text}" for number, text in enumerate(unclear)]
    assert attempt("assets", "\n".join(["code,完工日期", *rows]), **BRIDGES).bad_rows == len(rows)


@pytest.mark.parametrize("specific", ["橋梁編號", "橋梁代號", "code"])
def test_a_serial_number_gives_way_to_the_code(specific):
    report = load("assets", f"編號,{specific},橋梁名稱\n1,B1,甲", **BRIDGES)
    assert stored("code") == [("B1",)]
    assert unused(report) == ["These columns were not used: 編號."]


def test_a_mapping_overrules_that_and_equals_are_refused():
    load("assets", "編號,橋梁編號\n1,B1", mapping={"編號": "code"}, **BRIDGES)
    assert stored("code") == [("1",)]
    assert "both mean length_m" in refusal("assets", "code,全長,總長\nB1,1,2", **BRIDGES)[0]


def test_the_more_usual_of_two_headings_is_read():
    content = "橋梁代號,橋梁編號,興建年度,竣工年度,橋梁總長(cm),長度\nX,B1,83,85,900,12"
    report = load("assets", content, **BRIDGES)
    assert stored("code", "year_built", "length_m") == [("B1", 1996, 12)]
    assert unused(report) == ["These columns were not used: 橋梁代號, 興建年度, 橋梁總長(cm)."]


@pytest.mark.parametrize(
    ("content", "options", "expected"),
    [
        ("路線,橋梁編號\n台1線,B1", {"site": "T"}, ("T", "台1線")),
        ("路線,site,橋梁編號\n台1線,T,B1", {}, ("T", "台1線")),
        ("路線,處,橋梁編號\n台1線,T,B1", {"mapping": {"處": "site"}}, ("T", "台1線")),
        ("路線,道路名稱,橋梁編號\n1,台1線,B1", {"site": "T"}, ("T", "台1線")),
        ("路線,橋梁編號\nN1,B1", {}, ("N1", "")),
        ("路線,橋梁編號\nN1,B1", {"site": "T", "mapping": {"路線": "site"}}, ("N1", "")),
    ],
)
def test_a_route_is_the_site_only_where_nothing_else_is(content, options, expected):
    load("assets", content, asset_kind="bridge", **options)
    assert stored("site__code", "route") == [expected]
    assert Site.objects.count() == 1


def test_another_kind_of_file_passes_over_the_route(bridge):
    report = load("units", "路線,橋梁編號,unit,完工年度\n台1線,B1,P1,85", site="KEL")
    assert Unit.objects.get(asset=bridge, code="P1").year_built == 1996
    assert unused(report) == ["These columns were not used: 路線."]


def placemarks(*attributes):
    marks = (
        f"<Placemark><name>橋{number}</name><ExtendedData>"
        + "".join(f'<Data name="{k}"><value>{v}</value></Data>' for k, v in each.items())
        + "</ExtendedData><Point><coordinates>121.5,25</coordinates></Point></Placemark>"
        for number, each in enumerate(attributes, 1)
    )
    return f"<kml>{''.join(marks)}</kml>"


@pytest.mark.parametrize(
    ("attributes", "mapping"),
    [
        ([{"編號": "007"}, {}], {}),
        ([{"編號": "1", "橋梁編號": "007"}, {"編號": "2", "橋梁編號": " "}], {}),
        ([{"Nr": "007", "編號": "1"}, {}], {"Nr": "code", "編號": "notes"}),
    ],
)
def test_a_placemark_with_no_code_takes_its_name(attributes, mapping):
    report = load("assets", placemarks(*attributes), name="a.kml", mapping=mapping, **BRIDGES)
    assert stored("code", "name") == [("007", "橋1"), ("橋2", "橋2")]
    assert Asset.objects.get(code="橋2").notes == ""
    assert [each.line for each in report.warnings if "has no code" in each.cause] == [2]


def test_a_datums_name_is_answered_with_the_codes():
    [error] = refusal("assets", "code,x,y\nB1,301000,2771000", crs="TWD97", **BRIDGES)
    assert all(code in error for code in ("3826", "3825", "3828", "3821", "4326"))
