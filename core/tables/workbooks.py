"""The sheets of an xlsx, xls or ods file, as rows of cells."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from io import BytesIO
from typing import Any
from xml.etree import ElementTree
from zipfile import BadZipFile, ZipFile, is_zipfile

from django.conf import settings
from django.utils.translation import gettext as _

from core.tables.report import UnreadableFile

SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
# An error such as #REF!, or a formula that was saved without its result.
_VALUELESS = re.compile(
    rb'<c r="([A-Z]+\d+)"(?:[^>]* t="e"|(?![^>]* t="str")[^>]*>'
    rb"<f(?:[^>]*/>|[^>]*>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>)"
)
_RELATION_ID = "{http://schemas.openxmlformats.org/officeDocument/2006/relationships}id"


@dataclass(frozen=True)
class Merged:
    """The lower part of a merged cell. A name repeats down its rows; an amount must not."""

    value: Any


@dataclass(frozen=True)
class Valueless:
    """A cell that calamine reads as blank, though it is not: blank would mean "unknown"."""

    address: str

    def __str__(self) -> str:
        return self.address


def read_sheets(content: bytes) -> dict[str, list[list[Any]]]:
    """The rows of each sheet that has any, from its first row and column."""
    from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum

    try:
        valueless = _valueless_cells(content)
        workbook = CalamineWorkbook.from_filelike(BytesIO(content))
        sheets = [
            workbook.get_sheet_by_name(entry.name)
            for entry in workbook.sheets_metadata
            if entry.typ == SheetTypeEnum.WorkSheet
        ]
    except (CalamineError, BadZipFile, ElementTree.ParseError, KeyError) as error:
        cause = _("The workbook cannot be opened: it is damaged or has a password (%(detail)s).")
        raise UnreadableFile(cause % {"detail": error}) from error
    return {s.name: _rows(s, valueless.get(s.name, [])) for s in sheets if s.height}


def _rows(sheet: Any, valueless: list[str]) -> list[list[Any]]:
    from xlsxwriter.utility import xl_cell_to_rowcol

    rows: list[list[Any]] = sheet.to_python(skip_empty_area=False)

    def inside(row: int, column: int) -> bool:
        return row < len(rows) and column < len(rows[row])

    for address in valueless:
        row, column = xl_cell_to_rowcol(address)
        if inside(row, column):
            rows[row][column] = Valueless(address)
    for (top, left), (bottom, _right) in sheet.merged_cell_ranges or ():
        for cells in rows[top + 1 : bottom + 1] if inside(top, left) else ():
            cells[left] = Merged(rows[top][left])
    return rows


def _valueless_cells(content: bytes) -> dict[str, list[str]]:
    if not is_zipfile(BytesIO(content)):
        return {}
    with ZipFile(BytesIO(content)) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > 5 * settings.MAX_TABLE_BYTES:
            raise UnreadableFile(_("The workbook is too large when unpacked. Split it."))
        return {
            name: [match[1].decode() for match in _VALUELESS.finditer(archive.read(part))]
            for name, part in _sheet_parts(archive)
        }


def _sheet_parts(archive: ZipFile) -> Iterator[tuple[str, str]]:
    """Each sheet's name, and the part of an xlsx archive that holds it."""
    if "xl/workbook.xml" not in archive.namelist():
        return
    relations = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {each.attrib["Id"]: each.attrib["Target"] for each in relations}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        if target := targets.get(sheet.get(_RELATION_ID, "")):
            yield sheet.attrib["name"], target[1:] if target[0] == "/" else f"xl/{target}"
