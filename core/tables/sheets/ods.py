"""The marks of an OpenDocument spreadsheet."""

import re
from collections.abc import Iterator
from itertools import product
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

from core.tables.sheets import Marks

_TABLE, _OFFICE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("table", "office", "text")
)
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"
_ERROR = re.compile(r"#[A-Z/0]+[!?]|#N/A|Err:\d+")
_LABELLED = re.compile(r'-?(NT\$)? ?(\d[\d.,]*)\s?([^\d\s.,"][^\d"]*[23]?)?')


def marks(archive: ZipFile) -> Iterator[tuple[str, Marks]]:
    found, row = Marks(), 0
    for _event, element in iterparse(archive.open("content.xml")):
        if element.tag == f"{_TABLE}table":
            yield element.get(f"{_TABLE}name", ""), found
            found, row = Marks(), 0
        elif element.tag == f"{_TABLE}table-row":
            rows = range(row, row + _count(element, "rows-repeated"))
            column, row = 0, rows.stop
            for cell in element:
                columns = range(column, column + _count(cell, "columns-repeated"))
                column = columns.stop
                _mark(found, cell, rows, columns)
            element.clear()


def _count(element: Element, what: str) -> int:
    return int(element.get(f"{_TABLE}number-{what}", 1))


def _mark(found: Marks, cell: Element, rows: range, columns: range) -> None:
    kind, paragraph = cell.get(f"{_OFFICE}value-type"), cell.find(f"{_TEXT}p")
    shown = None if paragraph is None else "".join(paragraph.itertext())
    if "error" in (kind, cell.get(f"{_CALC}value-type")) or (
        f"{_TABLE}formula" in cell.attrib
        and (kind is None if shown is None else _ERROR.fullmatch(shown))
    ):
        found.valueless += product(rows, columns)
    elif kind == "percentage":
        found.formats += ((place, "0%") for place in product(rows, columns))
    elif kind in ("float", "currency") and shown and (code := _format_of(shown, cell)):
        found.formats += ((place, code) for place in product(rows, columns))
    down, across = _count(cell, "rows-spanned") - 1, _count(cell, "columns-spanned") - 1
    if down > 0 or across > 0:
        found.merged += (((r, c), (r + down, c + across)) for r, c in product(rows, columns))


def _format_of(shown: str, cell: Element) -> str:
    """The format, as Excel writes it, that would show the cell so. Blank for a plain number."""
    if match := re.fullmatch(r"([A-Za-z]+-?|(?=0\d))(\d+)", shown):
        return f'"{match[1]}"{"0" * len(match[2])}'
    if re.fullmatch(r"\d+[Kk]?\+\d{3}([.,]\d+)?", shown):
        return '0"K+"000'
    match = _LABELLED.fullmatch(shown)
    if not match or not (match[1] or match[3]):
        return ""
    value, digits = abs(float(cell.get(f"{_OFFICE}value", 0))), float(re.sub(r"\D", "", match[2]))
    thousands = sum(0 < 2 * digits * 1000**power < value for power in range(3))
    return f'"{match[1] or ""}"#{"," * thousands}"{match[3] or ""}"'
