"""Any document, as a PDF and as a workbook."""

import subprocess
from functools import partial
from io import BytesIO

import openpyxl
import pytest
from django.core.exceptions import ValidationError
from pypdf import PdfReader

from core.documents import blocks, formats, pdf
from core.documents.blocks import Column, Document, Facts, Number, Paragraph, Section, Table
from tests.helpers import photo
from tests.reports.reading import pages

COLUMNS = [Column("First", 10), Column("Second", 20), Column("Remarks", 30)]
HOSTILE = ["#panic()", "=1+1", '#read("/x")', "*a* _b_ $c$ @d <e> \\ ]", "<r>&</r>", "{=A1}"]


def document(*content, text="Plain"):
    sections = [Section("Part", content)]
    return Document("en", "Title", text, text, text, [], Facts([("Fact", text)]), sections)


def pdf_of(*content, **options):
    return formats.write(document(*content, **options), "pdf")


def sheet_of(*content, **options):
    content = formats.write(document(*content, **options), "xlsx")
    return openpyxl.load_workbook(BytesIO(content)).active


def picture(content, caption="Caption"):
    return blocks.Picture("Picture", caption, partial(BytesIO, content))


@pytest.mark.parametrize("text", HOSTILE)
def test_users_text_stays_text(text):
    content = [
        Paragraph(text),
        Table(COLUMNS, [[1, text, text]], is_register=True),
        blocks.Strip([(text, blocks.Badge("4", 4))]),
        blocks.Pictures([picture(photo().read(), text)]),
        blocks.Signatures([("Role", text)]),
    ]
    [page] = pages(pdf_of(*content, text=text))
    assert page.replace(" ", "").count(text.replace(" ", "")) == 10  # 4 of them in the front matter
    cells = [
        cell for row in sheet_of(*content, text=text) for cell in row if text in str(cell.value)
    ]
    assert [cell.data_type for cell in cells] == ["s"] * 8


def test_the_one_font_is_embedded():
    [page] = PdfReader(BytesIO(pdf_of(Paragraph("碼頭 wharf")))).pages
    [font] = (each.get_object() for each in page["/Resources"]["/Font"].values())
    assert "NotoSansTC" in font["/BaseFont"]
    assert "/FontFile3" in font["/DescendantFonts"][0]["/FontDescriptor"]
    assert "碼頭 wharf" in page.extract_text()


def test_a_character_that_the_font_lacks_is_named():
    [page] = pages(pdf_of(Paragraph("堃𠀀\x01\u202e\ufe0f")))
    assert "堃[U+20000]A character that the font lacks" in page.replace(" [", "[").replace(
        "] ", "]"
    )
    assert "font lacks" not in pages(pdf_of(Paragraph("堃 [U+20000]")))[0]
    assert "堃𠀀" in [row[0] for row in sheet_of(Paragraph("堃𠀀")).values]


def test_long_text_is_all_printed_and_stays_on_the_paper(needs, tmp_path):
    long = Table(COLUMNS, [[1, "Q" * 3000, "z\n" * 200], [2, "字" * 4000, ""]], is_register=True)
    (tmp_path / "long.pdf").write_bytes(pdf_of(Paragraph("X" * 2000), long))
    # Only what lies within the margins, in points.
    crop = ["-x", "40", "-y", "55", "-W", "515", "-H", "740"]
    command = [needs("pdftotext"), *crop, "long.pdf", "-"]
    text = subprocess.run(command, cwd=tmp_path, check=True, capture_output=True).stdout.decode()
    assert [text.count(letter) for letter in "XQz字"] == [2000, 3000, 200, 4000]


def test_a_cell_that_excel_cannot_hold_says_that_it_is_cut():
    *_front, [_number, _second, remarks] = (
        [cell for cell in row if cell]
        for row in sheet_of(Table(COLUMNS, [[1, "a", "x" * 40_000]])).values
    )
    assert len(remarks) == 32_767
    assert remarks.endswith("the PDF has all of it)")


def test_a_long_table_repeats_its_header_and_keeps_remarks_with_their_rows():
    rows = [[f"row{n}.", "b", f"remark{n}."] for n in range(300)]
    every_page = pages(pdf_of(Table(COLUMNS, rows, is_register=True)))
    assert len(every_page) > 5
    assert all("First Second" in page for page in every_page)
    for first, _second, remark in rows:
        [page] = (page for page in every_page if first in page)
        assert remark in page


def test_a_workbook_is_set_up_to_print():
    marked = Document(
        *("en", "Title", "Subject", "Owner", "R&D 1", ["Draft"], Facts([])),
        [Section("Front", []), Section("List", [Table(COLUMNS, [[1, 2, 3]], is_register=True)])],
    )
    sheet = openpyxl.load_workbook(BytesIO(formats.write(marked, "xlsx")))["List"]
    assert (sheet.page_setup.orientation, sheet.page_setup.paperSize) == ("landscape", 9)
    assert sheet.sheet_properties.pageSetUpPr.fitToPage
    assert (sheet.print_title_rows, sheet.auto_filter.ref) == ("$5:$5", "A5:C6")
    assert sheet.oddHeader.left.text == "R&&D 1"
    assert "Draft" in sheet.oddHeader.right.text
    assert "Draft" in pages(formats.write(marked, "pdf"))[0]


def test_photos_are_made_small_and_a_lost_one_is_stated():
    def gone():
        raise FileNotFoundError

    whole = photo(size=(1600, 1200)).read()
    lost = [blocks.Picture("Picture", "", gone), picture(b"junk"), picture(whole[:2000])]
    gallery = blocks.Pictures([picture(whole), *lost])
    content = pdf_of(gallery)
    [image] = PdfReader(BytesIO(content)).pages[0].images
    assert image.image.size == (800, 600)
    assert pages(content)[0].count("missing or cannot be read") == 3
    sheet = sheet_of(gallery)
    assert len(sheet._images) == 1
    assert str(list(sheet.values)).count("missing or cannot be read") == 3


@pytest.mark.parametrize(
    ("number", "text"),
    [(Number(81.25, 1), "81.3"), (Number(1234.5), "1,234.5"), (Number(0.9785, 1, True), "97.9%")],
)
def test_numbers_are_rounded_as_a_spreadsheet_rounds_them(number, text):
    assert str(number) == text


def test_a_pdf_that_takes_too_long_is_given_up(monkeypatch):
    monkeypatch.setattr(pdf, "_PATIENCE_S", 0)
    with pytest.raises(ValidationError, match="could not make the PDF"):
        pdf_of(Paragraph("Text"))
