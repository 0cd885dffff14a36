"""The process that reads a workbook. It runs without Django, so that it starts quickly.

calamine gives the values. `xlsx`, `xls` and `ods` find what it drops, and what would then be
misread: errors, formulas with no result, percentages, leading zeros and merged cells.
"""

import re
from dataclasses import dataclass, field
from typing import Any

ZIP, OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
BUILT_IN_FORMATS = {9: "0%", 10: "0.00%"}  # those of Excel's that `changes_meaning`

Place = tuple[int, int]  # row and column, from 0


class Damaged(Exception):
    pass


@dataclass(frozen=True)
class Worksheet:
    name: str
    rows: list[list[Any]]
    hidden: bool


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


class Percent(float):
    """A cell that holds 0.05 and shows 5%."""


@dataclass
class Marks:
    """What a sheet says of its cells, besides their values."""

    valueless: list[Place] = field(default_factory=list)
    formats: list[tuple[Place, str]] = field(default_factory=list)
    merged: list[tuple[Place, Place]] = field(default_factory=list)  # first and last


def changes_meaning(number_format: str) -> bool:
    """Whether it shows 0.05 as 5%, or 7 as 007. A quoted % is only a label."""
    codes = re.sub(r'"[^"]*"|[\\_*].|\[[^\]]*\]', "", number_format)
    return "%" in codes or bool(re.fullmatch("00+", number_format))
