from io import BytesIO

import openpyxl
import pytest

from assets.models import Asset
from core.models import Change
from core.tables.cells import Column
from core.tables.writer import Sheet, write
from tests.helpers import export_file, exported, load

RISKY = ["=1+1", "+1", "-2+3", "@SUM(A1)", "'=1", "007", "1e5", "http://example.org"]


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
