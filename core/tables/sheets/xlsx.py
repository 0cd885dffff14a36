"""The marks of an Office Open XML workbook."""

import re
from collections.abc import Iterator
from typing import IO
from xml.etree import ElementTree
from zipfile import ZipFile

from core.tables.sheets import BUILT_IN_FORMATS, Marks
from core.tables.sheets.formats import reading

_CHUNK = 2**20
_ERROR_OR_FORMULA = [rb"""t=["']e["']""", rb"<f[ >/]", rb":f[ >/]"]


def marks(archive: ZipFile) -> Iterator[tuple[str, Marks]]:
    parts = {name.lower().replace("\\", "/"): name for name in archive.namelist()}

    def part(name: str) -> IO[bytes]:
        return archive.open(parts[name.lower()])

    formats = _formats(part("xl/styles.xml")) if "xl/styles.xml" in parts else {}
    styled = [rb"""s=["'](?:%s)["']""" % "|".join(formats).encode()] if formats else []
    relations = ElementTree.parse(part("xl/_rels/workbook.xml.rels")).getroot()
    targets = {each.attrib["Id"]: each.attrib["Target"] for each in relations}
    for sheet in ElementTree.parse(part("xl/workbook.xml")).iterfind(".//{*}sheet"):
        relation = next((value for key, value in sheet.items() if key.endswith("}id")), "")
        if target := targets.get(relation):
            path = target.lstrip("/") if target.startswith(("/", "xl/")) else f"xl/{target}"
            if _holds(part(path), _ERROR_OR_FORMULA + styled):  # most do not, and parsing is slow
                yield sheet.attrib["name"], _sheet_marks(part(path), formats)


def address(row: int, column: int) -> str:
    letters, column = "", column + 1
    while column:
        column, letter = divmod(column - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return f"{letters}{row + 1}"


def _formats(styles: IO[bytes]) -> dict[str, str]:
    """The number formats that matter, by the number of their style."""
    root = ElementTree.parse(styles)
    codes = BUILT_IN_FORMATS | {
        int(each.attrib["numFmtId"]): each.get("formatCode", "")
        for each in root.iterfind("{*}numFmts/{*}numFmt")
    }
    used = (codes.get(int(xf.get("numFmtId", 0)), "") for xf in root.iterfind("{*}cellXfs/{*}xf"))
    return {str(style): code for style, code in enumerate(used) if reading(code)}


def _holds(part: IO[bytes], patterns: list[bytes]) -> bool:
    text = b""
    while chunk := part.read(_CHUNK):
        text = text[-32:] + chunk
        if any(re.search(pattern, text) for pattern in patterns):
            return True
    return False


def _sheet_marks(part: IO[bytes], formats: dict[str, str]) -> Marks:
    found, row = Marks(), -1
    for _event, element in ElementTree.iterparse(part):
        if not element.tag.endswith("}row"):
            continue
        space = element.tag.removesuffix("row")
        row, column = int(element.get("r", row + 2)) - 1, -1
        for cell in element:
            column = _column(cell.attrib["r"]) if "r" in cell.attrib else column + 1
            kind = cell.get("t")
            is_formula = cell.find(f"{space}f") is not None
            has_result = kind in ("str", "inlineStr") or cell.findtext(f"{space}v")
            if kind == "e" or (is_formula and not has_result):
                found.valueless.append((row, column))
            elif has_result and (number_format := formats.get(cell.get("s", "0"))):
                found.formats.append(((row, column), number_format))
        element.clear()
    return found


def _column(reference: str) -> int:
    number = 0
    for letter in reference.rstrip("0123456789").upper():
        number = 26 * number + ord(letter) - ord("A") + 1
    return number - 1
