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
    kind, shown = cell.get(f"{_OFFICE}value-type"), cell.findtext(f"{_TEXT}p")
    if "error" in (kind, cell.get(f"{_CALC}value-type")) or (
        f"{_TABLE}formula" in cell.attrib
        and (kind is None if shown is None else _ERROR.fullmatch(shown))
    ):
        found.valueless += product(rows, columns)
    elif kind == "percentage":
        found.formats += ((place, "0%") for place in product(rows, columns))
    elif kind == "float" and shown and re.fullmatch(r"0\d+", shown):
        found.formats += ((place, "0" * len(shown)) for place in product(rows, columns))
    if (more := _count(cell, "rows-spanned") - 1) > 0:
        found.merged += (((r, c), (r + more, c)) for r, c in product(rows, columns))
