"""Past a limit, a file is refused before it takes memory."""

import struct
import tracemalloc
import zlib
from io import BytesIO

import pytest
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile

from core import uploads
from core.access import OPERATOR
from core.tables import limits, loading
from tests.helpers import photo
from tests.tables.books import parts_of, workbook, zipped

pytestmark = pytest.mark.django_db
HEADER = b"site,code,kind\n"
BOOK = parts_of(workbook([["site", "code", "kind"], ["K", "A", "wharf"]]))
SHEET = "xl/worksheets/sheet1.xml"


def with_cell(column, row):
    far = f'<row r="{row}"><c r="{column}{row}"><v>1</v></c></row></sheetData>'
    return zipped(BOOK | {SHEET: BOOK[SHEET].replace(b"</sheetData>", far.encode())})


def claiming_to_unpack_to(size):
    content = bytearray(zipped(BOOK))
    struct.pack_into("<I", content, content.index(b"PK\x01\x02") + 24, size)
    return bytes(content)


def refused(file):
    """The cause, and the most memory that this process took meanwhile."""
    tracemalloc.start()
    try:
        [error] = loading.load(OPERATOR, "assets", "a.csv", file, {}).errors
        return error.cause, tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: HEADER + b"K,A\n" * limits.ROWS, "more than 2,000,000 rows"),
        (lambda: HEADER + b"," * 3 * limits.LINE_BYTES, "A line is longer than 1 MB"),
        (lambda: HEADER + b"K," * limits.COLUMNS, "more than 2,000 columns"),
        (lambda: with_cell("XFD", 1_048_576), "a stray cell"),
        (lambda: with_cell("BZ", 1_000_000), "a stray cell"),
        (lambda: claiming_to_unpack_to(2**31), "1000 MB when unpacked"),
    ],
)
def test_tables(make, cause):
    content = make()
    said, peak = refused(BytesIO(content))
    assert cause in said
    assert peak < len(content) + 8 * limits.MEGABYTE


def test_too_large_a_file_is_not_read(tmp_path, settings):
    with (tmp_path / "sparse").open("w+b") as file:
        file.truncate(settings.MAX_TABLE_BYTES + 1)
        said, peak = refused(file)
    assert "larger than 200 MB" in said
    assert peak < 8 * limits.MEGABYTE


@pytest.mark.filterwarnings("ignore::PIL.Image.DecompressionBombWarning")
@pytest.mark.parametrize("side", [11_000, 60_000])
def test_a_picture_is_refused_by_the_size_in_its_header(side):
    content = bytearray(photo(file_format="PNG").read())
    struct.pack_into(">2I", content, 16, side, side)
    struct.pack_into(">I", content, 29, zlib.crc32(content[12:29]))
    with pytest.raises(ValidationError, match="more than 120 million pixels"):
        uploads.receive(SimpleUploadedFile("a.png", content), picture=True)
