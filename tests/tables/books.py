from io import BytesIO
from zipfile import ZIP_DEFLATED, ZipFile

import openpyxl


def workbook(rows, merged=(), formats=None, cover=None, hidden=None):
    book = openpyxl.Workbook()
    book.active.title = "data"
    for name, others in (("cover", cover), ("old", hidden)):
        for row in others or ():
            (book[name] if name in book else book.create_sheet(name, 0)).append(row)
    sheet = book.active = book["data"]
    if hidden:
        book["old"].sheet_state = "hidden"
    for row in rows:
        sheet.append(row)
    for cells in merged:
        sheet.merge_cells(cells)
    for address, number_format in (formats or {}).items():
        sheet[address].number_format = number_format
    book.save(out := BytesIO())
    return out.getvalue()


def zipped(parts):
    with ZipFile(out := BytesIO(), "w", ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return out.getvalue()


def parts_of(content):
    with ZipFile(BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}
