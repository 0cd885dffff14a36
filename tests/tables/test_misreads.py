"""What stands around a table's records is heeded or reported, and never taken for a record."""

import pytest

from assets.models import Asset
from tests.helpers import attempt, exported, load, refusal
from tests.tables.books import workbook

pytestmark = pytest.mark.django_db
BRIDGES = {"site": "K", "asset_kind": "bridge"}
SURVEY = {"site": "KEL", "inspection": "routine", "date": "2020-01-02"}
DEGREES, GRID = "B1,121.7358,25.147", "B1,325000,2782000"


def stored(name):
    return list(Asset.objects.order_by("code").values_list(name, flat=True))


@pytest.mark.parametrize(
    ("content", "wrong", "right"),
    [
        (f"code,TWD67,\n,經度,緯度\n{DEGREES}", "", "3821"),
        (f"坐標系統:TWD67\ncode,經度,緯度\n{DEGREES}", "", "3821"),
        (f"TWD67轉TWD97\ncode,經度,緯度\n{DEGREES}", "", "3821"),
        (f"code,經度,緯度\n{DEGREES}\n註：採TWD 67", "", "3821"),
        (f"code,TWD67坐標,\n,X,Y\n{GRID}", "3826", "3828"),
        (f"橋梁清冊(坐標系統:TWD67)\ncode,X,Y\n{GRID}", "3826", "3828"),
        (f"67年橋梁清冊,,TWD97\ncode,X,Y\n{GRID}", "3828", "3826"),
    ],
)
def test_a_datum_around_the_headings_must_agree(content, wrong, right):
    assert "names another system" in refusal("assets", content, crs=wrong, **BRIDGES)[0]
    load("assets", content, crs=right, **BRIDGES)
    place = (GRID if GRID in content else DEGREES).removeprefix("B1")
    load("assets", f"code,x,y\nB2{place}", crs=right, **BRIDGES)
    titled, plain = stored("lon")
    assert titled == plain


@pytest.mark.parametrize(
    "aside",
    [
        *("北區小計,,300", "總計(3座),,350", "北區,小計,300", "North total,,300", "以下空白,,"),
        *("填表人：王小明,審核：李大同,", "承辦人,科長,", "第一工務段,,", "濱海路段,,"),
        *("North:,,", "單位：公尺,,", "第 1 頁,,"),
    ],
)
def test_a_line_that_is_no_record_is_passed_over_and_reported(aside):
    report = load("assets", f"編號,名稱,長度\nB1,甲,100\n{aside}\nB2,乙,200", **BRIDGES)
    assert stored("code") == ["B1", "B2"]
    [warning] = (message for message in report.warnings if message.line == 3)
    assert warning.cause.startswith("Passed over")


def test_records_that_resemble_such_lines_are_kept():
    rows = ["西1號,甲,", "西2號,,", "B3,,", "B4,Total,", "B5,,小計", "合計橋,,", "B7,科長,"]
    assert load("assets", "\n".join(["code,name,notes", *rows]), **BRIDGES).rows == len(rows)


def test_a_subtotal_among_findings(wharf):
    content = "asset,unit,component,grade,quantity\nW1,B01,apron,2,4m2\nW1小計,,,,4m2"
    assert load("findings", content, **SURVEY).rows == 1


def test_a_heading_that_names_the_asset_below_is_not_dropped(wharf):
    rows = [["asset", "unit", "component", "grade"], ["W1", "B01", "apron", 2], ["W2"]]
    content = workbook([*rows, [None, "B02", "apron", 3]], merged=["A3:D3"])
    attempt("findings", content, skip_bad=True, **SURVEY)
    assert [row["unit"] for row in exported("findings")] == ["B01"]


@pytest.mark.parametrize(
    ("title", "length", "cost"),
    [
        ("橋梁清冊(千元)", 500, 7000),
        ("Bridge list (lengths in feet)", 152.4, 7),
        ("單位：公分、萬元", 5, 70_000),
        ("清冊(新臺幣千元)", 500, 7000),
        ("Bridges in Keelung (2024)", 500, 7),
        (",寬度(cm),", 5, 7),
        (",,尺寸(cm)", 500, 7),
    ],
)
def test_a_title_states_units(title, length, cost):
    load("assets", f"{title}\ncode,length,replacement_cost\nB1,500,7", **BRIDGES)
    assert (stored("length_m"), stored("replacement_cost")) == ([length], [cost])


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("Lengths in yards\ncode,length\nB1,5", "“yards” is not in a unit"),
        ("單位:公尺\ncode,length\nB1,5\n單位:公里\ncode,length\nB2,1", "line 4, column length"),
        ("code,length\nB1,5\n註：單位：公里", "states another unit"),
        ("code,length\nB1,5\ncode,length (km)\nB2,1", "line 3: Another header"),
        ("code,replacement_cost,currency\nB1,NT$5000,USD", "is in NT$"),
        ("code,重置成本(NT$),currency\nB1,5000,USD", "is in NT$"),
        ('code,name,length,notes\nB1,"Big,10,x\nB2,b,20,y\nB3,c",30,z', "joins lines 2 to 4"),
        ('code\tname\tlength\nB1\t"Big\t10\nB2\tc"\t30', "joins lines 2 to 3"),
        ("code,name\n1.23E+11,a", "a rounded number"),
    ],
)
def test_what_would_be_misread_is_refused_even_when_skipping(content, expected):
    assert expected in refusal("assets", content, skip_bad=True, **BRIDGES)[0]


def test_a_note_may_have_lines_and_commas():
    load("assets", 'code,name,length,notes\nB1,a,10,"Piers 1, 2\nand 3, 4"', **BRIDGES)
    assert stored("notes") == ["Piers 1, 2\nand 3, 4"]


def test_text_that_was_kept_from_a_spreadsheet():
    load("assets", 'code,name,year_built\n="007",\'="x",85.06', **BRIDGES)
    assert Asset.objects.values_list("code", "name", "year_built").get() == ("007", '="x"', 1996)


@pytest.mark.parametrize(
    ("heading", "cells", "expected"),
    [
        ("長度", "60,cm", "0.6"),
        ("長度", "60cm,cm", "0.6"),
        ("長度", "60,處", "60"),
        ("length_m", "60,cm", "differs from the unit in the heading"),
        ("長度", "60,yd", "“yd” is not in a unit"),
    ],
)
def test_a_finding_takes_the_unit_beside_its_length(wharf, heading, cells, expected):
    content = f"unit,component,defect,grade,{heading},單位\nB01,apron,crack,2,{cells}"
    if errors := attempt("findings", content, asset="W1", **SURVEY).errors:
        assert expected in errors[0].cause
    else:
        assert float(exported("findings")[0]["length_m"]) == float(expected)
