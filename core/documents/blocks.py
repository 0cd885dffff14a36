"""What a document is made of. Every text in it is plain text: nothing is read as markup."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal
from typing import IO, Literal

from core.figures import figure
from core.tables.cells import Label

#: The fill and the ink of each level of grade, as on the pages.
LEVEL_COLOURS = (
    ("#c9d1d7", "#17242e"),
    ("#1f7a45", "#ffffff"),
    ("#f4cf3a", "#17242e"),
    ("#f08a24", "#17242e"),
    ("#c0221b", "#ffffff"),
)


@dataclass(frozen=True)
class Number:
    value: float
    places: int | None = None  # None: as many as it has
    percent: bool = False  # the value is a share of 1

    def __str__(self) -> str:
        if self.places is None:
            return figure(self.value)
        exact = Decimal(f"{self.value:.15g}") * (100 if self.percent else 1)
        # Halves go up, as they do on the pages and in a spreadsheet.
        rounded = exact.quantize(Decimal(10) ** -self.places, ROUND_HALF_UP)
        return f"{rounded:,}{'%' if self.percent else ''}"


@dataclass(frozen=True)
class Badge:
    """A grade's mark, on the colour of its level."""

    mark: str
    level: int

    def __str__(self) -> str:
        return self.mark


@dataclass(frozen=True)
class Alarm:
    """Words that must not be overlooked."""

    text: Label

    def __str__(self) -> str:
        return str(self.text)


Cell = Label | int | Number | Badge | Alarm | None


@dataclass(frozen=True)
class Paragraph:
    text: Label
    style: Literal["heading", "plain", "note", "alarm"] = "plain"


@dataclass(frozen=True)
class Facts:
    """Labelled values, two to a line."""

    pairs: Sequence[tuple[Label, Cell]]


@dataclass(frozen=True)
class Tile:
    label: Label
    value: Cell
    note: Label = ""


@dataclass(frozen=True)
class Tiles:
    """The few figures that a reader looks for first."""

    tiles: Sequence[Tile]


@dataclass(frozen=True)
class Strip:
    """Places in their order, each with its grade."""

    places: Sequence[tuple[str, Badge]]


@dataclass(frozen=True)
class Column:
    label: Label
    width: float  # relative to the others
    align: Literal["left", "center", "right"] = "left"


@dataclass(frozen=True)
class Table:
    columns: Sequence[Column]
    rows: Sequence[Sequence[Cell]]
    total: Sequence[Cell] = ()
    #: A section's long list. Its last column is remarks, which a PDF sets under their row. In a
    #: workbook it has filters, and a header that stays in view and repeats in print.
    is_register: bool = False


@dataclass(frozen=True)
class Picture:
    title: Label
    caption: Label
    open: Callable[[], IO[bytes]]  # raises OSError if the file is gone


@dataclass(frozen=True)
class Pictures:
    pictures: Sequence[Picture]


@dataclass(frozen=True)
class Signatures:
    """A place to sign for each role, with the signer's name where it is known."""

    signers: Sequence[tuple[Label, str]]


Block = Paragraph | Facts | Tiles | Strip | Table | Pictures | Signatures


@dataclass(frozen=True)
class Section:
    title: Label  # also a sheet's name: at most 31 characters, and none of []:*?/\
    blocks: Sequence[Block]


@dataclass(frozen=True)
class Document:
    language: str
    title: Label
    subject: str
    owner: str
    reference: str  # on every page
    marks: Sequence[Label]  # on every page: why it must not be taken for a final, true record
    facts: Facts  # under the title
    sections: Sequence[Section]


def shown(cell: Cell) -> str:
    if cell is None:
        return ""
    return f"{cell:,}" if isinstance(cell, int) else str(cell)
