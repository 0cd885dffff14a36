"""The units that a title, or a remark among the rows, states for a whole table."""

import re
from collections.abc import Iterator

from core.tables.cells import DOLLARS, METRES, SQUARE_METRES
from core.tables.headings import Heading, in_parts, takes_unit, unit_named
from core.text import fold, plain

_CURRENCY = re.compile(r"^(新[台臺]幣|NT\$) ?(?=.)", re.IGNORECASE)
_DECLARED = re.compile(r"(?:單位|\bunits?) ?[:為] ?(?:新[台臺]幣|NT\$)? ?([^)]+)", re.IGNORECASE)
_IN_PASSING = re.compile(r"[(\[【]([^()\[\]【】]+)[)\]】]|\bin (\w+)|以(\w+?)(?:計|為單位)", re.I)
_SPELLED_OUT = {
    **dict.fromkeys(("feet", "英尺", "英呎", "呎"), "ft"),
    **dict.fromkeys(("kilometres", "kilometers"), "km"),
    **dict.fromkeys(("centimetres", "centimeters"), "cm"),
    **dict.fromkeys(("millimetres", "millimeters"), "mm"),
    "thousands": "千",
    "millions": "百萬",
}
#: Lengths that no column takes. They are noticed, so that they are refused and not read as metres.
_OTHER_LENGTHS = {"yd", "yards", "miles", "inches", "英里", "英吋", "英寸", "台尺"}
_SIZES = {*METRES, *SQUARE_METRES, *DOLLARS, *_OTHER_LENGTHS}


def units_stated(text: str) -> Iterator[str]:
    """Those of `單位：千元`, `清冊(千元)` and `lengths in feet`."""
    text = plain(text)
    for listed in _DECLARED.findall(text):
        yield from (_SPELLED_OUT.get(fold(w), w) for w in re.split(r"[\s,;、。]+", listed) if w)
    for groups in _IN_PASSING.findall(re.sub(r"[(\[](?=[^()]*\bin )", " ", text)):
        for word in re.split(r"[,;、]", "".join(groups)):
            word = _CURRENCY.sub("", word.strip())
            if fold(word := _SPELLED_OUT.get(fold(word), word)) in _SIZES:
                yield word


def unit_for(heading: Heading, units: list[str]) -> str:
    """The one that holds for a heading that names none. Several give one that no column takes."""
    column = heading.column
    if in_parts(heading.text)[1] or unit_named(heading.text, column):
        return ""
    others = _OTHER_LENGTHS if takes_unit(column, "cm") else ()
    fitting = (unit for unit in units if takes_unit(column, unit) or fold(unit) in others)
    return " / ".join({size_of(unit, heading): unit for unit in fitting}.values())


def size_of(unit: str, heading: Heading) -> str:
    """In the column's own unit, which a blank stands for. An unknown unit is its own size."""
    sizes = getattr(heading.column and heading.column.type, "units", {})
    return sizes.get(fold(unit), unit or "1")
