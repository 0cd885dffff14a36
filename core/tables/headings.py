"""Which column a heading names, and in which unit."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from core.tables.cells import Column, Number
from core.text import fold, fold_word, plain, spellings

_BRACKETED = re.compile(r"(.+?)\s?[(\[【〔]([^()\[\]]+)[)\]】〕]\s?\*?")
_UNIT_IS = re.compile(r"^(單位|units?) ?: ?(新[台臺]幣|NT\$)? ?", re.IGNORECASE)
_DIVIDER = re.compile(r"[ _/,]")
_LONGEST = 200  # characters: longer text is a title


@dataclass(frozen=True)
class Heading:
    index: int
    text: str
    column: Column | None
    unit: str = ""
    key: str = ""  # what a mapping calls it: its text, numbered if that is blank or a repeat
    is_mapped: bool = False  # by the user, and not by its words


class Vocabulary:
    """The words that one kind of file knows its columns by."""

    def __init__(self, columns: Sequence[Column]) -> None:
        self._words: dict[str, Column] = {}
        labels = [(column, list(spellings(column.label))) for column in columns]
        for column, texts in labels:
            for text in (column.name, *texts, *column.aliases):
                self._words[fold_word(text)] = column
        for column, texts in labels:  # "Length (m)" answers to "Length", and so to "Length (cm)"
            for text in texts:
                self._words.setdefault(fold_word(in_parts(text)[0]), column)
        self._words |= {fold_word(column.name): column for column in columns}

    def headings(self, texts: Sequence[str], mapping: Mapping[str, str]) -> list[Heading]:
        """`mapping` is from a heading's folded key to a column, or to "" for none."""
        found = []
        for index, (text, key) in enumerate(zip(texts, _keys(texts), strict=True)):
            if (target := mapping.get(fold(key))) is None:
                found.append(Heading(index, text, *self.meaning(text), key))
            else:
                column, unit = self.meaning(target)
                unit = unit or _unit_in(text, column)
                found.append(Heading(index, text, column, unit, key, is_mapped=True))
        # The column that the user chose takes the place of one that only has the name.
        chosen = {each.column.name for each in found if each.is_mapped and each.column}
        return [
            replace(each, column=None, unit="")
            if each.column and each.column.name in chosen and not each.is_mapped
            else each
            for each in found
        ]

    def meaning(self, text: str) -> tuple[Column | None, str]:
        """The column and the unit."""
        if not text or len(text) > _LONGEST:
            return None, ""
        name, bracketed = in_parts(text)
        if column := self._words.get(fold_word(text)):
            return column, ""
        if bracketed:
            column, unit = self.meaning(name)
            translated = self._words.get(fold_word(bracketed)) is column  # as in "長度 (length_m)"
            return column, unit if translated or not column else bracketed
        for first, rest in _halves(name):
            if column := self._words.get(fold_word(first)):
                if takes_unit(column, rest):  # "length cm"
                    return column, rest
                if self._words.get(fold_word(rest)) is column:  # "長度 Length"
                    return column, ""
        return None, ""


def in_parts(text: str) -> tuple[str, str]:
    """A heading's name, and what is in brackets after it."""
    text = plain(text)
    match = _BRACKETED.fullmatch(text) if len(text) <= _LONGEST else None
    return (match[1], bare_unit(match[2])) if match else (text, "")


def bare_unit(text: str) -> str:
    """`(單位：公尺)` is `公尺`."""
    return _UNIT_IS.sub("", plain(text).strip("()[]【】〔〕 "))


def takes_unit(column: Column | None, unit: str) -> bool:
    return (
        column is not None and isinstance(column.type, Number) and fold(unit) in column.type.units
    )


def unit_named(text: str, column: Column | None) -> str:
    """The unit of this column in which a heading ends, if any."""
    name, bracketed = in_parts(text)
    endings = (bracketed, *(rest for _first, rest in _halves(name)))
    return next((unit for unit in endings if takes_unit(column, unit)), "")


def _unit_in(text: str, column: Column | None) -> str:
    """Brackets over numbers may hold a unit that is not known here: it is kept, to be refused."""
    has_units = column is not None and isinstance(column.type, Number) and column.type.units
    return (unit_named(text, column) or in_parts(text)[1]) if has_units else ""


def _halves(text: str) -> Iterator[tuple[str, str]]:
    for divider in _DIVIDER.finditer(text):
        yield text[: divider.start()], text[divider.end() :]


def _keys(texts: Sequence[str]) -> Iterator[str]:
    seen: Counter[str] = Counter()
    for number, text in enumerate(texts, 1):
        seen[fold(text)] += 1
        yield text if text and seen[fold(text)] == 1 else f"{text} #{number}".strip()
