"""A file gives the same result however it was saved, or an error that names place and cause."""

import csv
from datetime import date
from decimal import Decimal
from io import BytesIO, StringIO

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from assets.models import Asset
from core.tables.notation import BadCell, Notation, read_date, read_number
from tests.helpers import attempt, exported, load, refusal

pytestmark = pytest.mark.django_db

HEADER = ["site", "code", "name", "kind", "length_m", "year_built"]
ROWS = [
    ["KEL", "W14", "西14號碼頭", "wharf", "1172.5", "1975"],
    ["KEL", "007", "a, b", "bridge", "", ""],
]
EXPECTED = {"W14": ("西14號碼頭", "wharf", 1172.5, 1975), "007": ("a, b", "bridge", None, None)}


def text(rows=(HEADER, *ROWS), **dialect):
    out = StringIO()
    csv.writer(out, **dialect).writerows(rows)
    return out.getvalue()


def workbook(merged=(), **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    for cells in merged:
        sheet.merge_cells(cells)
    out = BytesIO()
    book.save(out)
    return out.getvalue()


def register():
    return {a.code: (a.name, a.kind, a.length_m, a.year_built) for a in Asset.objects.all()}


SAVED_AS = {
    "utf-8 with a mark": text().encode("utf-8-sig"),
    "utf-16": text(delimiter="\t").encode("utf-16"),
    "utf-16 with no mark": text().encode("utf-16-le"),
    "big5": text().encode("cp950"),
    "old mac line ends": text(lineterminator="\r"),
    "all quoted": text(quoting=csv.QUOTE_ALL),
    "semicolons and decimal commas": text(delimiter=";").replace("1172.5", "1.172,5"),
    "thousands": text().replace("1172.5", '"1,172.5"'),
    "a sep line": "sep=;\n" + text(delimiter=";"),
    "titles, blanks and a total": text(
        [["設施清冊"], [], HEADER, ROWS[0], [""] * 6, ROWS[1], ["合計", "", "", "", "1172.5", ""]]
    ),
    "header repeated on each page": text([HEADER, ROWS[0], HEADER, ROWS[1]]),
    "columns reversed": text([row[::-1] for row in (HEADER, *ROWS)]),
    "loose headers": text([[" SITE", "Code ", "Name", "KIND", "Length\n(m)", "Year Built"], *ROWS]),
    "chinese": text([["港口", "代碼", "名稱", "種類", "長度（公尺）", "完工年份"], *ROWS])
    .replace("wharf", "碼頭")
    .replace("bridge", "橋樑")
    .replace("1975", "民國64年"),
    "full width": text().replace("1172.5", "１１７２．５").replace("W14", "Ｗ１４"),
    "units in cells": text().replace("1172.5", "1.1725 km"),
    "another unit in the header": text()
    .replace("length_m", "length (cm)")
    .replace("1172.5", "117250"),
    "a later sheet": workbook(cover=[["Report"]], data=[[], HEADER, *ROWS]),
    "typed and merged cells": workbook(
        merged=["A2:A3"],
        data=[HEADER, ["KEL", "W14", "西14號碼頭", "wharf", 1172.5, 1975], ROWS[1]],
    ),
}


@pytest.mark.parametrize("form", SAVED_AS)
def test_ordinary_ways_of_saving_give_the_same_register(form):
    load("assets", SAVED_AS[form])
    assert register() == EXPECTED


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (b"", "The file is empty"),
        ("just,words\n1,2", "No row looks like a header"),
        ("site,code\nK,A", "line 1, column kind: This required column is missing"),
        ("site,code,kind\nK,,wharf", "line 2, column code: This cell must not be blank"),
        ("site,code,kind\nK,A,boat", "line 2, column kind: “boat” is not one of: wharf"),
        ("site,code,代碼,kind\nK,A,B,wharf", "both mean code"),
        ('site,code,kind\nK,"A,wharf\nK,B,wharf', "line 2: A quotation mark"),
        ("site,code,kind,length (yd)\nK,A,wharf,3", "column length (yd): “yd” is not in a unit"),
        ("site,code,kind,length_m\nK,A,wharf,12 or so", "line 2, column length_m: “12 or so”"),
        ("site,code,kind,length_m\nK,A,wharf,inf", "“inf” is not a number"),
        ("site,code,kind,spans\nK,A,bridge,2.5", "2.5 is not a whole number"),
        ("site;code;kind;length_m\nK;A;wharf;1,250", "--decimal"),
        ("site,code,kind,name\nK,A,wharf,é".encode("latin-1"), "line 2: This is not text"),
        (b"PK\x03\x04 cut off", "cannot be opened"),
        (workbook(a=[HEADER, *ROWS], b=[HEADER, *ROWS]), "Several sheets"),
        (workbook(a=[HEADER, ["K", "A", "", "wharf", "#REF!", 1975]]), "Cell E2 holds an error"),
        (workbook(a=[HEADER, ["K", "A", "", "wharf", "=2*3", 1975]]), "Cell E2 holds an error"),
        (
            workbook(merged=["E2:E3"], a=[HEADER, *ROWS]),
            "line 2, column length_m: A number is merged",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_what_cannot_be_read_is_named_and_nothing_is_saved(content, expected):
    assert expected in refusal("assets", content)[0]
    assert register() == {}


def test_an_unquoted_decimal_comma_does_not_shift_the_row():
    content = "site,code,kind,length_m,width_m\nK,A,wharf,1,5,\nK,B,wharf,2,\nK,C,wharf,3,"
    assert "line 2: This line has 6 cells and the header has 5" in refusal("assets", content)[0]


def test_lines_are_counted_as_an_editor_shows_them():
    content = 'Title\n\nsite,code,kind,notes\nK,A,wharf,"two\nlines"\nK,B,boat,'
    assert refusal("assets", content)[0].startswith("file.csv, line 6, column kind:")


@pytest.mark.parametrize(("mark", "length"), [("point", 1250), ("comma", 1.25)])
def test_the_decimal_option_settles_an_ambiguous_number(mark, length):
    load("assets", "site;code;kind;length_m\nK;A;wharf;1,250", decimal=mark)
    assert Asset.objects.get().length_m == length


def test_a_sheet_and_an_encoding_can_be_named():
    load("assets", workbook(a=[HEADER, ROWS[0]], b=[HEADER, ROWS[1]]), sheet="b")
    load("assets", "site,code,kind,name\nK,A,wharf,Café".encode("cp1252"), encoding="cp1252")
    assert {row["name"] for row in exported("assets")} == {"a, b", "Café"}


def test_unused_columns_are_reported():
    report = load("assets", "site,code,kind,owner\nK,A,wharf,someone")
    assert "These columns were not used: owner." in [m.cause for m in report.warnings]


def test_the_size_and_the_type_of_a_file_are_limited(settings):
    assert "cannot be loaded" in refusal("assets", text(), name="a.pdf")[0]
    settings.MAX_TABLE_BYTES = 10
    assert "larger than" in refusal("assets", text())[0]


@pytest.mark.parametrize(
    "spelling",
    [
        *("2014-10-17", "2014/10/17", "20141017", "2014-10-17 00:00:00", "2014年10月17日"),
        *("103/10/17", "103.10.17", "1031017", "民國103年10月17日"),
        *("17/10/2014", "10/17/2014", "17 Oct 2014", "41929"),
    ],
)
def test_dates(spelling):
    assert read_date(spelling, Notation()) == date(2014, 10, 17)


@pytest.mark.parametrize("spelling", ["03/04/2014", "14/10/17", "2014-02-30", "2014-10", "soon"])
def test_doubtful_dates_are_refused(spelling):
    with pytest.raises(BadCell, match=spelling):
        read_date(spelling, Notation())


@given(st.decimals(-(10**9), 10**9, places=3), st.sampled_from([".,", ",.", ", ", ".'"]))
def test_a_number_reads_back_in_any_notation(number, marks):
    spelled = f"{number:,}".translate(str.maketrans(".,", marks))
    assert read_number(spelled, Notation(marks[0])) == (Decimal(number), "")


@given(st.text('KW14,;\t"\n\r.-wharf民0e', max_size=40))
def test_no_text_crashes_a_load(junk):
    content = f"site,code,kind,length_m,year_built,spans\nK,A,wharf,{junk},{junk},{junk}"
    report = attempt("assets", content, dry_run=True)
    assert report.refused == bool(report.errors)
