"""Seeded property tests of the parsers. `CAISSON_FUZZ=100` makes each a hundred times as long."""

import csv
import os
from contextlib import suppress
from datetime import date
from io import StringIO

from hypothesis import given, settings
from hypothesis import strategies as st

from core.tables import cells
from core.tables.cells import Choice, Code, Column, Date, Number, Year
from core.tables.loading import loaders
from core.tables.notation import BadCell, Notation, read_date
from core.tables.reader import Spelling, read_table
from core.tables.report import Report, UnreadableFile
from core.tables.sheets import Percent

fuzzed = settings(max_examples=100 * int(os.environ.get("CAISSON_FUZZ", 1)))
COLUMNS = [
    Column("code", "Code", Code(), ("代碼",), required=True, carries_down=True),
    Column("name", "Name", aliases=("名稱",)),
    Column("length_m", "Length (m)", Number(cells.METRES), ("長度",)),
    Column("date", "Date", Date(), ("日期",)),
    Column("year", "Year", Year()),
    Column("kind", "Kind", Choice([("wharf", "Wharf")])),
]
TYPES = list({id(c.type): c.type for each in loaders.values() for c in each.columns}.values())
BITS = [
    *"017-+.,/:'e%()=;#Km年月日 \n\t１²٣①無\u200b\0",
    *("00", "103", "2014", "99999999999", "E99", "m2", "cm", "民國", "民前", "nan", "inf"),
    *("合計", "同上", "單位:", "(!)"),
]
junk = st.lists(st.sampled_from(BITS), max_size=7).map("".join)
days = st.dates(date(1912, 1, 1), date(2099, 12, 31))


def read(content):
    report = Report("a.csv")
    table = read_table(content, COLUMNS, report, spelling=Spelling(), defaults={})
    return table, report


@fuzzed
@given(
    junk | st.floats() | st.floats().map(Percent) | st.booleans() | st.datetimes() | st.times(),
    st.builds(Notation, st.sampled_from(["", ".", ","]), st.sampled_from(["", "dmy", "roc"])),
)
def test_any_cell_of_any_column_is_read_or_refused(cell, notation):
    for cell_type in TYPES if cell != "" else ():
        with suppress(BadCell):
            value = cell_type.read(cell, notation)
            assert value == value, "not a number"
            assert value not in (float("inf"), float("-inf"))


@fuzzed
@given(
    st.lists(st.sampled_from([*BITS, '"', "\r", "code", "name", "length", "date", "|"])).map(
        "".join
    ),
    st.sampled_from(["", "code,name,length_m,date,year,kind\n", "code;length\n;cm\n"]),
    st.sampled_from(["utf-8", "utf-16", "utf-16-be", "cp950"]),
    st.binary(max_size=3),
)
def test_any_bytes_are_read_or_refused_and_each_bad_row_has_a_cause(text, top, encoding, tail):
    with suppress(UnreadableFile):
        table, report = read((top + text).encode(encoding, "ignore") + tail)
        assert {row.line for row in table.rows if row.bad} == {m.line for m in report.errors}


@fuzzed
@given(
    days,
    st.sampled_from(["{y}/{m}/{d}", "{r:03}.{m}.{d}", "{r:03}{m:02}{d:02}", "民國{r}年{m}月{d}日"]),
)
def test_a_date_reads_back_in_either_calendar(day, form):
    text = form.format(y=day.year, r=day.year - 1911, m=day.month, d=day.day)
    assert read_date(text, Notation()) == day


@fuzzed
@given(
    st.lists(
        st.tuples(
            st.text("ab碼頭,;|\"'", min_size=1, max_size=5), st.decimals(0, 10**7, places=2), days
        ),
        min_size=1,
        max_size=4,
    ),
    st.permutations(range(4)),
    st.sampled_from(
        [["code", "NAME", "Length\n(m)", "date"], ["代碼", "名稱", "長度（公尺）", "日期"]]
    ),
    st.sampled_from([[], [["碼頭清冊"], []]]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp950"]),
    st.sampled_from(",;\t"),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from([".,", ",."]),
)
def test_a_table_reads_the_same_however_it_is_saved(
    rows, order, header, titles, encoding, delimiter, line_end, marks
):
    lines = [
        [f"A{n}", name, f"{length:,}".translate(str.maketrans(".,", marks)), str(day)]
        for n, (name, length, day) in enumerate(rows)
    ]
    out = csv.writer(text := StringIO(), delimiter=delimiter, lineterminator="\n")
    out.writerows([*titles, *([line[index] for index in order] for line in (header, *lines))])
    table, _report = read(text.getvalue().replace("\n", line_end).encode(encoding))
    assert [row.values for row in table.rows] == [
        {"code": f"A{n}", "name": name, "length_m": float(length), "date": day}
        for n, (name, length, day) in enumerate(rows)
    ]
