"""The process that reads a workbook. It runs without Django, so that it starts quickly.

calamine gives the values. `xlsx`, `xls` and `ods` find what it drops, and what would then be
misread: errors, formulas with no result, number formats and merged cells.
"""

from dataclasses import dataclass, field
from typing import Any

ZIP, OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
BUILT_IN_FORMATS = {9: "0%", 10: "0.00%"}  # those of Excel's that have a `formats.reading`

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


@dataclass(frozen=True)
class Labelled:
    """A cell that holds 1.2 and shows 1.2km."""

    number: float
    shown: str

    def __str__(self) -> str:
        return f"{self.number:.15g}"


class Banner(str):
    """Text that is merged across the table, with nothing else in its row."""


@dataclass
class Marks:
    """What a sheet says of its cells, besides their values."""

    valueless: list[Place] = field(default_factory=list)
    formats: list[tuple[Place, str]] = field(default_factory=list)
    merged: list[tuple[Place, Place]] = field(default_factory=list)  # first and last
