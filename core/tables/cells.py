"""What a column holds, and how the text of a cell becomes that value."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date, time, timedelta
from decimal import Decimal
from functools import cached_property
from typing import Any

from django.utils.functional import Promise
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from core.tables.notation import ROC_OFFSET, BadCell, Notation, read_date, read_number
from core.tables.sheets import Percent
from core.text import fold, fold_word, plain, spellings, tidy, tidy_lines

Label = str | Promise
Units = Mapping[str, str]  # a unit as `fold` spells it, and its size in the column's own unit

METRES: Units = {
    **dict.fromkeys(("m", "公尺", "米", "metres", "meters"), "1"),
    **dict.fromkeys(("cm", "公分"), "0.01"),
    **dict.fromkeys(("mm", "公釐"), "0.001"),
    **dict.fromkeys(("km", "公里"), "1000"),
    "ft": "0.3048",
}
SQUARE_METRES: Units = {
    **dict.fromkeys(("m2", "m^2", "sqm", "平方公尺", "平方米"), "1"),
    **dict.fromkeys(("cm2", "平方公分"), "0.0001"),
}
PIECES: Units = dict.fromkeys(
    ("個", "座", "支", "組", "處", "塊", "件", "孔", "跨", "pcs", "ea"), "1"
)
DEGREES: Units = dict.fromkeys(("°", "deg", "degrees", "度", "wgs84"), "1")
DOLLARS: Units = {
    **dict.fromkeys(("元", "$", "nt$"), "1"),
    **dict.fromkeys(("千元", "仟元", "千"), "1000"),
    **dict.fromkeys(("萬元", "萬"), "10000"),
    **dict.fromkeys(("百萬元", "百萬"), "1000000"),
    **dict.fromkeys(("億元", "億"), "100000000"),
}

_UNKNOWN = {"-", "--", "?", "na", "n/a", "nan", "null", "unknown", "不詳", "不明", "未知"}
_NONE = {"無", "none"}
_NO_VALUE = _UNKNOWN | _NONE
_FIRST_BARE_PRICE_YEAR = 80  # of the ROC calendar: 1991
_HUGE = 1e100  # a workbook's number beyond this, or NaN, is refused as its text would be
_YEAR = re.compile(
    r"(?:(?:中華)?民國|roc|西元)?([12][.,]?\d{3}|\d{1,4})(?:[.,]0+|年度?|年\d\d?月)?"
)
_YEAR_AND_MONTH = re.compile(r"(?:民國)?((?:19|20|1)\d\d|0?[3-9]\d)[-/.](?:0?[1-9]|1[0-2])")
_ROUNDED_CODE = re.compile(r"\d\.\d+E\+\d\d")
_PLAIN_NUMBER = re.compile(r"-?[0-9]{1,15}(\.([0-9]{1,2}|[0-9]{4,20}))?")  # 1.234 may be 1234


class CellType:
    """Free text, and the base of the other types."""

    @property
    def takes_units(self) -> bool:
        return False

    def read(self, cell: Any, notation: Notation) -> Any:
        """The value of a cell that is not blank. None means that it says "unknown"."""
        return tidy(as_text(cell))

    def in_unit(self, unit: str) -> "CellType":
        """This type, under a header that names a unit."""
        return self

    def in_words(self, value: Any) -> Any:
        """A value as a person would write it, in the active language."""
        return value


Text = CellType


class LongText(CellType):
    """Text that keeps its line breaks."""

    def read(self, cell: Any, notation: Notation) -> str:
        return tidy_lines(as_text(cell))


class Code(CellType):
    @staticmethod
    def is_spoilt(cell: Any) -> bool:
        """Excel takes 1-2 for a date, and saves a long number as 1.23E+11."""
        if isinstance(cell, str):
            return "E+" in cell and bool(_ROUNDED_CODE.fullmatch(cell))
        return isinstance(cell, date | time | timedelta)

    def read(self, cell: Any, notation: Notation) -> str:
        text = as_text(cell)
        if self.is_spoilt(cell):
            cause = _(
                "A spreadsheet has turned this code into a date or a rounded number: “%(text)s”. "
                "Format the column as text, and type it again."
            )
            raise BadCell(cause % {"text": text})
        return text if text.isascii() and text.isprintable() and " " not in text else plain(text)


@dataclass(frozen=True)
class Number(CellType):
    units: Units = field(default_factory=dict)
    none_is_zero: bool = False  # for things that are counted: 無 fenders are 0 fenders
    header_unit: str = ""

    @property
    def takes_units(self) -> bool:
        return bool(self.units)

    def read(self, cell: Any, notation: Notation) -> Any:
        if isinstance(cell, str) and _PLAIN_NUMBER.fullmatch(cell):
            number, unit = Decimal(cell), ""
        elif isinstance(cell, Percent) and "%" in self.units and abs(cell) < _HUGE:
            number, unit = Decimal(f"{100 * cell:.15g}"), "%"
        elif isinstance(cell, float | int) and not isinstance(cell, bool) and abs(cell) < _HUGE:
            number, unit = Decimal(f"{cell:.15g}"), ""
        else:
            text = plain(as_text(cell))
            if fold(text) in _NONE and self.none_is_zero:
                text = "0"
            elif says_unknown(text):
                return None
            number, unit = read_number(text, notation)
        unit = fold(unit) or self.header_unit
        if unit and unit not in self.units:
            raise BadCell(self._unknown_unit(as_text(cell)))
        return self.convert(number * Decimal(self.units.get(unit, 1)), unit)

    def convert(self, number: Decimal, unit: str) -> Any:
        return float(number)

    def in_unit(self, unit: str) -> CellType:
        if fold(unit) not in self.units:
            raise BadCell(self._unknown_unit(unit))
        return type(self)(self.units, self.none_is_zero, fold(unit))

    def _unknown_unit(self, text: str) -> str:
        if not self.units:
            return _("“%(text)s” is not a number.") % {"text": text}
        cause = _("“%(text)s” is not in a unit that this column takes: %(units)s.")
        return cause % {"text": text, "units": ", ".join(self.units)}


class Whole(Number):
    def convert(self, number: Decimal, unit: str) -> int:
        return whole(number)


class Money(Number):
    def read(self, cell: Any, notation: Notation) -> Any:
        if isinstance(cell, str) and "$" in (text := plain(cell)):  # as Excel saves its currencies
            cell = re.sub(r"^(-?)(NT)?\$ ?", r"\1", text)
        return super().read(cell, notation)

    def convert(self, number: Decimal, unit: str) -> Decimal:
        return Decimal(f"{number.normalize():f}")


class Year(CellType):
    """A year of either calendar: 103 and 民國103年 are 2014."""

    def read(self, cell: Any, notation: Notation) -> int | None:
        text = fold(as_text(cell))
        if says_unknown(text):
            return None
        if match := re.fullmatch(r"民國?前(\d\d?)年?", text):
            return ROC_OFFSET + 1 - int(match[1])
        if match := _YEAR.fullmatch(text.replace("元年", "1年")) or _YEAR_AND_MONTH.fullmatch(text):
            year = int(re.sub(r"\D", "", match[1]))
            return year + ROC_OFFSET if 0 < year < 200 else year
        if not text.isdigit():
            return read_date(plain(as_text(cell)), notation).year
        raise BadCell(_("“%(text)s” is not a year.") % {"text": text})


class PriceYear(Year):
    """No price is of 民國26年, and taking 26 for it would escalate an amount over ninety years."""

    def read(self, cell: Any, notation: Notation) -> int | None:
        year, text = super().read(cell, notation), fold(as_text(cell))
        if year and text.isdigit() and int(text) < _FIRST_BARE_PRICE_YEAR:
            cause = _("“%(text)s” is unclear as a price year. Write it in full, such as 2026.")
            raise BadCell(cause % {"text": text})
        return year


class Date(CellType):
    def read(self, cell: Any, notation: Notation) -> date | None:
        text = plain(as_text(cell))
        return None if says_unknown(text) else read_date(text, notation)


class Choice(CellType):
    """One of a list of values, written as itself, as its label in any language, or as an alias."""

    def __init__(
        self,
        choices: Iterable[tuple[Any, Label]],
        aliases: Mapping[Any, Iterable[str]] | None = None,
    ) -> None:
        self.labels = dict(choices)
        self.aliases = aliases or {}

    @cached_property
    def _values(self) -> dict[str, Any]:
        return {
            self._key(word): value
            for value, label in self.labels.items()
            for word in (str(value), *spellings(label), *self.aliases.get(value, ()))
        }

    def find(self, text: str) -> Any:
        return self._values.get(self._key(text))

    def read(self, cell: Any, notation: Notation) -> Any:
        text = as_text(cell)
        value = self.find(text)
        if value is None and not says_unknown(text):
            cause = _("“%(text)s” is not one of: %(choices)s.")
            raise BadCell(cause % {"text": text, "choices": ", ".join(self._listed())})
        return value

    def in_words(self, value: Any) -> Any:
        return str(self.labels.get(value, value))

    def _listed(self) -> Iterable[str]:
        for value, label in self.labels.items():
            same = isinstance(value, bool) or fold_word(str(label)) == fold_word(str(value))
            yield as_text(value) if same else f"{value} ({label})"

    @staticmethod
    def _key(text: str) -> str:
        number = fold(text).replace(",", ".")
        return f"{float(number):g}" if re.fullmatch(r"-?\d+(\.\d+)?", number) else fold_word(text)


YES_OR_NO = Choice(
    [(True, gettext_lazy("Yes")), (False, gettext_lazy("No"))],
    {True: ("y", "t", "1", "有", "已補強"), False: ("n", "f", "0", "無", "未補強")},
)


@dataclass(frozen=True)
class Column:
    name: str  # the English name: public, and never changed
    label: Label
    type: CellType = field(default_factory=Text)
    aliases: tuple[str, ...] = ()
    required: bool = False
    may_be_blank: bool = False  # though the column is required; its loader checks the cells
    has_option: bool = False  # the load option of the same name stands in for a blank
    carries_down: bool = False  # a blank cell means "as above"
    export_only: bool = False  # written for the reader's sake, and passed over in a load
    number_format: str = ""  # in a workbook


def as_text(cell: Any) -> str:
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    if isinstance(cell, float):
        return f"{cell:.15g}"
    return str(cell).strip()


def says_unknown(text: str) -> bool:
    return fold(text) in _NO_VALUE


def whole(number: Decimal) -> int:
    if number != number.to_integral_value():
        raise BadCell(_("%(number)s is not a whole number.") % {"number": number})
    return int(number)
