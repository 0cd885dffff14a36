"""A bridge's span layout, as engineers write it: `25+1@42.5+2@40`."""

import re
import unicodedata
from dataclasses import dataclass
from decimal import Decimal
from enum import Enum, auto
from functools import lru_cache

MOST_SPANS = 5000
LONGEST_SPAN_M = 5000
LONGEST_BRIDGE_M = 200_000

_METRES = r"\s*(?:m|公尺|米)"
_NUMBER = r"[0-9]{1,9}(?:\.[0-9]{1,6})?"
_TERM = re.compile(rf"(?:({_NUMBER})({_METRES})?\s*([@x×*])\s*)?({_NUMBER})({_METRES})?")


class Fault(Enum):
    UNREADABLE = auto()
    AMBIGUOUS = auto()  # 40x2 may be two spans or forty
    ZERO = auto()
    TOO_LARGE = auto()


class BadLayout(ValueError):
    def __init__(self, fault: Fault, part: str) -> None:
        super().__init__(f"{fault.name}: {part!r}")
        self.fault, self.part = fault, part


@dataclass(frozen=True)
class Layout:
    text: str  # in its one spelling
    lengths_m: tuple[float, ...]  # of S1, S2 …
    total_m: float

    def fits_length(self, length_m: float) -> bool:
        """Whether a bridge of these spans can be this long.

        Its length may take in its abutments (10% and 5 m are allowed), and may have been rounded
        down (1%, or 0.5 m).
        """
        return self.total_m - max(0.5, 0.01 * self.total_m) <= length_m <= 1.1 * self.total_m + 5


@lru_cache(maxsize=1024)
def read(text: str) -> Layout:
    """Terms are joined by `+`. Each is a length, or a count and a length joined by `@` or `×`."""
    parts = [part.strip() for part in unicodedata.normalize("NFKC", text).lower().split("+")]
    if not all(parts):
        raise BadLayout(Fault.UNREADABLE, text)
    terms = [_term(part) for part in parts]
    runs = [(count or 1, length) for count, length in terms]
    total = sum(count * length for count, length in runs)
    if sum(count for count, _length in runs) > MOST_SPANS or total > LONGEST_BRIDGE_M:
        raise BadLayout(Fault.TOO_LARGE, text)
    return Layout(
        "+".join(f"{count}@{length:f}" if count else f"{length:f}" for count, length in terms),
        tuple(float(length) for count, length in runs for _ in range(count)),
        float(total),
    )


def _term(part: str) -> tuple[int | None, Decimal]:
    """The count, if one is written, and the length."""
    match = _TERM.fullmatch(part)
    if match is None:
        raise BadLayout(Fault.UNREADABLE, part)
    count, count_unit, sign, length, length_unit = match.groups()
    if count is not None:
        if sign != "@" and not length_unit:
            if count_unit or "." in count:  # the length comes first: 40m×2
                count, count_unit, length = length, None, count
            elif "." not in length and int(count) > int(length):
                raise BadLayout(Fault.AMBIGUOUS, part)
        if count_unit or "." in count:
            raise BadLayout(Fault.UNREADABLE, part)
    metres = Decimal(length).normalize()
    if not metres or (count and not int(count)):
        raise BadLayout(Fault.ZERO, part)
    if metres > LONGEST_SPAN_M:
        raise BadLayout(Fault.TOO_LARGE, part)
    return (int(count) if count else None), metres
