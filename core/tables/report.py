"""What a load has to say: each message with its file, line, column and cause."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from core.tables.notation import Notation

if TYPE_CHECKING:
    from core.tables.cells import CellType
    from core.tables.header import Header

_ALIKE_LISTED = 20
RECORDS_LISTED = 100  # of each type: so many of the new, and so many of the changed


@dataclass(frozen=True)
class Message:
    file: str
    line: int | None
    column: str
    cause: str

    def __str__(self) -> str:
        place = [self.file]
        if self.line:
            place.append(_("line %(line)d") % {"line": self.line})
        if self.column:
            place.append(_("column %(column)s") % {"column": self.column})
        where = pgettext("between items", ", ").join(place)
        return _("%(subject)s: %(text)s") % {"subject": where, "text": self.cause}


@dataclass(frozen=True)
class Difference:
    field: str
    label: str
    before: str  # blank if unknown or empty
    after: str
    blank: str = ""  # what a blank reads as, unless as unknown


@dataclass(frozen=True)
class Changed:
    records: str  # the label of its type, as in the totals
    record: str
    differences: list[Difference]


@dataclass(frozen=True)
class Created:
    records: str
    names: list[str]


class UnreadableFile(Exception):
    """The file as a whole cannot be read, so no line of it can be trusted."""

    def __init__(self, cause: str, line: int | None = None, column: str = "") -> None:
        super().__init__(cause)
        self.cause, self.line, self.column = cause, line, column


@dataclass
class Source:
    """How a table was read, as far as the reading got."""

    header: Header
    defaults: Mapping[str, Any]
    notation: Notation = field(default_factory=Notation)
    types: dict[int, CellType] = field(default_factory=dict)  # by the index of their heading


@dataclass
class Report:
    file: str
    errors: list[Message] = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)
    rows: int = 0
    bad_rows: int = 0
    #: How many records were, or would be, "created", "changed" or "unchanged", by their label.
    counts: Counter[tuple[str, str]] = field(default_factory=Counter)
    #: The first of those records, where the loader names them.
    created: list[Created] = field(default_factory=list)
    changed: list[Changed] = field(default_factory=list)
    #: How many more of the same types there are.
    unlisted: int = 0
    refused: bool = False
    saved: bool = False
    source: Source | None = field(default=None, repr=False, compare=False)
    #: Told what per cent of the load is done.
    advance: Callable[[int], None] = field(default=lambda _done: None, repr=False, compare=False)

    def error(self, cause: str, line: int | None = None, column: str = "") -> None:
        self.errors.append(Message(self.file, line, column, cause))

    def warn(self, cause: str, line: int | None = None, column: str = "") -> None:
        self.warnings.append(Message(self.file, line, column, cause))

    def count(self, records: object, outcome: str, number: int = 1) -> None:
        if number:
            self.counts[str(records), outcome] += number

    def count_created(self, records: object, new: Sequence[object]) -> None:
        """Count new records of one type, and name the first."""
        self.count(records, "created", len(new))
        if new:
            self.created.append(Created(str(records), [*map(str, new[:RECORDS_LISTED])]))
            self.unlisted += len(new[RECORDS_LISTED:])

    def refuse(self) -> None:
        """Nothing is saved, so nothing is counted."""
        self.refused = True
        self.counts.clear()
        self.created, self.changed, self.unlisted = [], [], 0

    @property
    def brief_warnings(self) -> list[Message]:
        """One that many lines share is given once, so that it does not bury the others."""
        alike = defaultdict(list)
        for message in self.warnings:
            alike[message.column, message.cause].append(message)
        brief = []
        for first, *others in alike.values():
            if len(others) < _ALIKE_LISTED:
                brief += [first, *others]
            else:
                more = _("The same holds on %(count)d more lines.") % {"count": len(others)}
                brief.append(replace(first, cause=f"{first.cause} {more}"))
        return brief

    @property
    def totals(self) -> list[dict[str, str | int]]:
        return [
            {
                "records": records,
                **{o: self.counts[records, o] for o in ("created", "changed", "unchanged")},
            }
            for records in dict.fromkeys(records for records, _outcome in self.counts)
        ]

    @property
    def verdict(self) -> str:
        if self.refused:
            return _("Nothing was saved.")
        if not self.saved:
            return _("The file was checked and can be loaded. Nothing has been saved.")
        if self.errors or self.bad_rows:
            return _("Loaded. Bad lines skipped: %(count)d.") % {"count": self.bad_rows}
        return _("Loaded.")
