"""Lines among the data that are no records: totals, remarks, signatures and section headings."""

import re
from collections.abc import Collection
from functools import cache
from typing import Any

from core.tables.cells import Code, Column, LongText, as_text, says_unknown
from core.tables.files import Line
from core.tables.header import Header
from core.tables.sheets import Merged, Valueless
from core.text import fold, fold_word, plain

_SUM = "合計|總計|小計"
_TOTAL = re.compile(
    rf"((grand|sub)?totals?|sum|{_SUM}|共計|總和|average|mean|平均值?)(共?\d+[筆座件處項])?"
    r"|共\d+[筆座件處項]"
)
_NAMED_TOTAL = re.compile(  # 北區小計, 總計(3座), North total, Subtotal: north
    r"(.{0,30}([合總小] ?計)|(.{0,40} )?(sub-?)?total) ?(\(.*\)|:.*|共?\d+[筆座件處項])?"
    r"|(sub-?total|total (for|of)) .*",
    re.IGNORECASE,
)
_FIGURE = re.compile(r"[-−+]?(NT)?\$?\d|共\d")
_REMARK = re.compile(
    r"[#※]|\(?(備?註|附註|說明|資料來源|單位|[坐座]標系統?|notes?|source|units?)\d*:"
    r"|\W*(以下空白|以下無資料|本頁空白|第\d+頁|page\d+of\d+|endof(list|report))"
)
_SIGNATURE = re.compile(
    r"(([製填]表|承辦|[審覆複校]核|核[定准章])(人員?|者|日期)?|(單位|機關)?(主管|首長)|[科課股處段]長"
    r"|列印(日期|時間)|(prepared|checked|approved|reviewed)by)(:.*)?"
)
_SECTION = re.compile(
    r".*(工務[段所]|工程處|管理處|分局|分公司|[東西南北中港]區|:)|[一二三四五六七八九十]+、.+|【.+】"
)
#: In lower-case text, without which a cell starts no total, remark or signature.
HINT = re.compile(
    r"[#※計和均共註明源表白頁辦核]|單位|標系|無資料|列印|主管|[科課股處段首] ?長"
    r"|total|sum|average|mean|note|source|units? ?:|page |end of|ed by"
)


def filled(cells: list[Any]) -> list[str]:
    return [as_text(cell) for cell in cells if cell != "" and not isinstance(cell, Merged)]


def total_or_remark(cells: list[Any], header: Header) -> str:
    """The words that show a line to be one, or nothing."""
    places = [index for index, cell in enumerate(cells) if filled([cell])]
    if not places:
        return ""
    start, first = places[0], as_text(cells[places[0]])
    if len(places) == 1 and _REMARK.match(fold(first)):
        return first
    if _SIGNATURE.fullmatch(fold(first)) and _may_be_signed(header, start):
        return first
    for index in places:
        if isinstance(word := cells[index], str) and _is_total(word, header, index, places):
            after = filled([c for c in cells[index + 1 :] if not isinstance(c, Valueless)])
            if all(_FIGURE.match(text) or says_unknown(text) for text in after):
                return word
    return ""


def section_headings(
    lines: list[Line], header: Header, lone: Collection[int], banners: Collection[int]
) -> dict[int, str]:
    """Which of the `lone` lines, that have one cell filled, head a section, and their text.

    Such a line may as well be a record of which only the code is known. So it takes a cell merged
    across the table, a heading's wording, or Chinese where every record has a Latin code.
    """

    @cache
    def holds_latin_codes(index: int) -> bool:
        column = _column_at(header, index)
        codes = [filled(cells[index : index + 1]) for line, cells in lines if line not in lone]
        is_code = column is not None and isinstance(column.type, Code)
        return is_code and any(codes) and all(code[0].isascii() for code in codes if code)

    found: dict[int, str] = {}
    below: list[Any] | None = None
    for line, cells in reversed(lines):
        if line in lone:
            index, text = next((i, as_text(c)) for i, c in enumerate(cells) if c != "")
            is_chinese = not plain(text).isascii()
            # Over a blank cell it may name the asset of the rows below, and must not be lost.
            if (below is None or filled(below[index : index + 1])) and (
                line in banners
                or _SECTION.fullmatch(fold(text))
                or (is_chinese and holds_latin_codes(index))
            ):
                found[line] = text
                continue
        below = cells
    return found


def _column_at(header: Header, index: int) -> Column | None:
    return header.headings[index].column if index < len(header.headings) else None


def _may_be_signed(header: Header, index: int) -> bool:
    """Not in a column of notes or of people, where a record could start with such words."""
    if column := _column_at(header, index):
        return not isinstance(column.type, LongText)
    return not any(_SIGNATURE.match(fold(h.text)) for h in header.headings[index : index + 1])


def _is_total(word: str, header: Header, index: int, places: list[int]) -> bool:
    """A subtotal may follow the name of what it sums, in the place of a code or a name."""
    column = _column_at(header, index)
    if index == places[0] or (column and isinstance(column.type, Code)):
        return bool(_TOTAL.fullmatch(fold_word(word)) or _NAMED_TOTAL.fullmatch(plain(word)))
    is_name = column is not None and not isinstance(column.type, LongText)
    return is_name and index in places[:3] and bool(re.fullmatch(_SUM, fold_word(word)))
