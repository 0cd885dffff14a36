"""Codes are labels for people. These functions give each its one spelling."""

import re
from functools import lru_cache

from assets.choices import BridgePart, Kind
from core.text import fold, plain

_SIDES = {"東": "E", "西": "W", "南": "S", "北": "N"}
_SIDES |= {"east": "E", "west": "W", "south": "S", "north": "N"}
_SIDE = "|".join(_SIDES)

#: The unit that holds what is rated once for a whole bridge, such as its waterway.
WHOLE_BRIDGE = "ALL"
_PART_WORDS = {"橋台": "a", "abutment": "a", "橋墩": "p", "pier": "p"}
_PART_WORDS |= {"橋孔": "s", "孔": "s", "跨": "s", "span": "s"}
_PART = "|".join(_PART_WORDS)
_PARTS = {"A": BridgePart.ABUTMENT, "P": BridgePart.PIER, "S": BridgePart.SPAN}


@lru_cache(maxsize=4096)
def unit_code(text: str, kind: str) -> str:
    """`B3`, `B03` and `3號單元` are all B03. A bridge's `s01` and `第1跨` are S1."""
    folded = fold(text)
    if kind == Kind.BRIDGE:
        if folded in ("全橋", "整體", "whole", "wholebridge", "bridge"):
            return WHOLE_BRIDGE
        if match := re.fullmatch(rf"({_PART})?([asp])?-?第?(\d+)號?({_PART})?", folded):
            letters = {_PART_WORDS.get(word, word) for word in match.group(1, 2, 4) if word}
            if len(letters) == 1:
                return f"{letters.pop().upper()}{int(match[3])}"
    elif match := re.fullmatch(r"(?:第|單元|unit)?(?:b-?)?(\d+)(?:號)?(?:單元)?", folded):
        return f"B{int(match[1]):02d}"
    return plain(text).upper()


def customary_code(name: str) -> str | None:
    """The code by which ports know a structure: 西 7號 and W07 are W7, and 東防波堤 is EBW."""
    folded = fold(name)
    if match := re.fullmatch(rf"({_SIDE}|[ewsn])-?(\d+)([a-z]?)(?:號)?(?:碼頭)?", folded):
        return f"{_SIDES.get(match[1], match[1])}{int(match[2])}{match[3]}".upper()
    if match := re.fullmatch(rf"({_SIDE}|[ewsn])(?:防波堤|breakwater|bw)", folded):
        return f"{_SIDES.get(match[1], match[1])}BW".upper()
    return None


def bridge_unit_codes(spans: int) -> list[str]:
    """A1, S1, P1, S2 … Sn, A2: abutments, spans and piers in their order along the bridge."""
    between = [code for n in range(1, spans + 1) for code in (f"S{n}", f"P{n}")]
    return ["A1", *between[:-1], "A2"]


@lru_cache(maxsize=1024)
def bridge_part(code: str) -> str:
    """What the unit of a bridge with this code is. Blank for a code of the owner's own."""
    if code == WHOLE_BRIDGE:
        return BridgePart.WHOLE
    return _PARTS.get(code[:1], "") if code[1:].isdecimal() else ""


def natural_order(code: str) -> list[tuple[str, int]]:
    """A sort key under which W9 comes before W10."""
    return [(text, int(number or -1)) for text, number in re.findall(r"(\D*)(\d*)", code)]
