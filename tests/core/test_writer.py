import csv
from io import BytesIO, StringIO

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from assets.models import Asset
from core.models import Change
from core.tables.cells import YES_OR_NO, Column
from core.tables.columnar import ColumnRows
from core.tables.writer import Sheet, write
from tests.helpers import export_file, exported, load

RISKY = [
    "=1+1",
    "+1",
    "-2+3",
    "@SUM(A1)",
    "'=1",
    "007",
    "1e5",
    "http://example.org",
    "<r><t>a</t></r>",
]


def sheet():
    return Sheet("s", [Column("text", "Text")], [{"text": each} for each in RISKY])


def test_text_stays_text_in_a_workbook():
    cells = list(openpyxl.load_workbook(BytesIO(write([sheet()], "xlsx"))).active["A"])[1:]
    assert [(c.value, c.data_type, c.hyperlink) for c in cells] == [(t, "s", None) for t in RISKY]


def test_csv_has_a_byte_order_mark_and_no_cell_that_runs():
    content = write([sheet()], "csv")
    assert content.startswith(b"\xef\xbb\xbf")
    assert content.split()[1:6] == [b"'=1+1", b"'+1", b"'-2+3", b"'@SUM(A1)", b"''=1"]


@pytest.mark.parametrize("file_format", ["csv", "xlsx"])
def test_risky_names_load_back_as_they_were(site, file_format):
    for number, name in enumerate(RISKY):
        Asset.objects.create(site=site, code=f"-{number}", name=name, kind="wharf")
    load("assets", export_file("assets", file_format))
    assert list(Asset.objects.values_list("name", flat=True)) == RISKY
    assert not Change.objects.exists()


def test_a_negative_number_is_still_a_number(site):
    Asset.objects.create(site=site, code="A", kind="bridge", lon=-122.123456789, lat=45)
    assert exported("assets")[0]["lon"] == "-122.123456789"


@given(
    st.lists(
        st.tuples(
            st.text(st.sampled_from("a橋7 ,\"'=+-@\t\r\n"), max_size=3),
            st.floats(allow_infinity=False),
            st.floats(0, 1),
            st.booleans(),
        )
    ),
    st.booleans(),
)
def test_rows_held_by_column_give_the_same_csv(rows, in_words):
    columns = [Column("name", "Name"), Column("x", "X"), Column("y", "Y")]
    columns.append(Column("made_up", "Made up", YES_OR_NO))
    types = {"name": str, "x": float, "y": float, "made_up": bool}
    held = ColumnRows(
        {
            name: np.array([row[n] for row in rows], kind)
            for n, (name, kind) in enumerate(types.items())
        }
    )

    def read(source):
        content = write([Sheet("", columns, source)], "csv", in_words=in_words)
        return list(csv.reader(StringIO(content.decode("utf-8-sig"), newline="")))[1:]

    by_column, by_row = read(held), read(list(held))
    assert [(r[0], r[3]) for r in by_column] == [(r[0], r[3]) for r in by_row]
    figures = [[float(cell or "nan") for cell in row[1:3]] for row in by_column]
    np.testing.assert_array_equal(figures, [row[1:3] for row in rows])


@pytest.mark.parametrize("text", [" =1+1", "\n=1+1", "＝1+1", "\t1"])
def test_no_other_start_lets_a_csv_cell_run(text):
    content = write([Sheet("s", [Column("a", "A")], [{"a": text}])], "csv").decode("utf-8-sig")
    assert list(csv.reader(StringIO(content, newline="")))[1] == [f"'{text}"]
