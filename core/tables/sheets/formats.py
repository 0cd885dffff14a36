"""Number formats that make a cell say more than its value does."""

import re
from collections.abc import Callable
from functools import cache, partial
from typing import Any

from core.tables.sheets import Labelled, Percent

_TOKEN = re.compile(r'"([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]|[_*].|\[[^\]]*\]|(General|.)', re.I)
_DIGITS = re.compile(r"[0#?.,]|general", re.IGNORECASE)
_NOT_A_QUANTITY = re.compile(r"[ymdhsegb@/]", re.IGNORECASE)  # dates, exponents, fractions, text


@cache
def reading(number_format: str) -> Callable[[float], Any] | None:
    """What turns a number into what its cell shows: 5%, 007, 1.2km, 19K+121. None if it is so."""
    parts = [""]  # words and digits by turns
    for quoted, escaped, currency, code in _TOKEN.findall(number_format):
        if code == ";":  # what follows is for negative numbers, zero and text
            break
        if code == "%":
            return Percent
        if _NOT_A_QUANTITY.fullmatch(code):
            return None
        if bool(_DIGITS.fullmatch(code)) == bool(len(parts) % 2):
            parts.append("")
        parts[-1] += quoted + escaped + currency + code
    before, digits, after, more, *_rest = (part.strip() for part in [*parts, "", "", ""])
    if more:
        return _chainage if after.upper() in ("K+", "+") and re.match(r"000\b", more) else None
    if not after and re.fullmatch("0+", digits) and re.fullmatch(r"([A-Za-z]+-?)?", before):
        return partial(_code, before, len(digits)) if before or len(digits) > 1 else None
    before, after = before if before == "NT$" else "", after.strip("()% ")  # a quoted % is a label
    if not digits or not (before or after):
        return None
    thousands = len(digits) - len(digits.rstrip(",")) if after else 0  # `0,"千元"` shows 5000 as 5
    return lambda number: Labelled(number, f"{before}{_figure(number / 1000**thousands)} {after}")


def _code(letters: str, width: int, number: float) -> str | float:
    return f"{letters}{number:0{width}.0f}" if number >= 0 and number % 1 == 0 else number


def _chainage(metres: float) -> str | float:
    kilometres, rest = divmod(round(metres, 3), 1000)
    return f"{kilometres:.0f}K+{rest:07.3f}".rstrip("0").rstrip(".") if metres >= 0 else metres


def _figure(number: float) -> str:
    """Never with three decimals, which could be taken for thousands."""
    return re.sub(r"\.\d{3}$", r"\g<0>0", f"{number:.15g}")
