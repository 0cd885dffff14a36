"""How numbers and dates are spelled. What could be read two ways is refused, never guessed."""

import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from decimal import Decimal

from django.utils.translation import gettext as _

ROC_OFFSET = 1911

_NUMBER = re.compile(r"([+-]?)\s?([\d.,](?:[\d.,']|\s(?=\d{3}\b))*)([eE][+-]?\d{1,2})?\s?(.*)")
_EITHER_WAY = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")  # 1,234 or 1.234
_THREE_PARTS = re.compile(r"(\d{1,4})[-/.年](\d{1,2})[-/.月](\d{1,4})日?")
_TIME_OF_DAY = re.compile(r"[T ]\s?(上午|下午)?\s?\d{1,2}:\d{2}.*$")
_WEEKDAY = re.compile(r"\s?\((星期|週)?[一二三四五六日]\)")
_SERIALS = range(15_000, 73_051)  # 1941 to 2099. A lower one, as 10310, may be a year and month
_LAST_DAY = 31
_FIRST_SHORT_YEAR = 30  # as Excel has it, 29 is 2029 and 30 is 1930
_LONGEST = 100  # characters of a number or a date
_ERA = re.compile(r"^(中華)?民國|^ROC")


class BadCell(Exception):
    """The text of one cell cannot be read. The message says why."""


@dataclass(frozen=True)
class Notation:
    """What the user stated or the rest of the file shows. Blank means that it is not known."""

    decimal_mark: str = "."
    date_order: str = ""  # "dmy", "mdy", or "roc" where 99/10/17 starts with a year of the ROC
    order_is_inferred: bool = False  # from the file's other dates


def decimal_mark_shown(numbers: Iterable[str], delimiter: str) -> str:
    """The decimal mark that a file's numbers give away."""
    marks = set()
    for text in numbers:
        # Only a comma or a second point can add to what the first point has shown.
        telling = "," in text or text.count(".") > ("." in marks)
        if telling and (match := _NUMBER.fullmatch(text[:_LONGEST])):
            marks.add(_evident_mark(re.sub(r"[\s']", "", match[2])))
    marks.discard("")
    if marks == {"."}:
        return "."
    if delimiter == ";":  # what Excel writes where the comma is the decimal mark
        return "," if marks == {","} else ""
    return "" if marks else "."


def read_number(text: str, notation: Notation) -> tuple[Decimal, str]:
    """A number and whatever follows it, such as its unit."""
    if len(text) <= _LONGEST and (match := _NUMBER.fullmatch(text)):
        sign, digits, exponent, rest = match.groups("")
        digits = re.sub(r"[\s']", "", digits)
        mark = _evident_mark(digits)
        if _EITHER_WAY.fullmatch(digits):
            mark = notation.decimal_mark
            if not mark:
                cause = _(
                    "“%(text)s” could have a decimal mark or a thousands separator. "
                    "State the decimal mark (--decimal point or --decimal comma)."
                )
                raise BadCell(cause % {"text": text})
        mark, separator = (",", ".") if mark == "," else (".", ",")
        whole, _mark, fraction = digits.partition(mark)
        grouped = rf"\d*|[1-9]\d{{0,2}}({re.escape(separator)}\d{{3}})+"
        if re.fullmatch(grouped, whole) and re.fullmatch(r"\d*", fraction) and whole + fraction:
            point = f".{fraction}" if fraction else ""
            return Decimal(f"{sign}0{whole.replace(separator, '')}{point}{exponent}"), rest
    raise BadCell(_("“%(text)s” is not a number.") % {"text": text})


def _evident_mark(digits: str) -> str:
    marks = re.findall(r"[.,]", digits)
    if not marks or _EITHER_WAY.fullmatch(digits):
        return ""
    if len(marks) > 1 and len(set(marks)) == 1:  # 1,234,567: only separators repeat
        return "." if marks[0] == "," else ","
    return marks[-1]


def date_order_shown(dates: Iterable[str]) -> str:
    """Day first, month first or the ROC year first, if a file's dates allow only one."""
    orders = set()
    for match in filter(None, (_THREE_PARTS.fullmatch(_day_part(text)) for text in dates)):
        if len(match[3]) == 4:
            orders.add("dmy" if int(match[1]) > 12 else "mdy" if int(match[2]) > 12 else "")
        elif len(match[1]) == 3:
            orders.add("roc")
    orders.discard("")
    if len(orders) > 1:
        orders.discard("roc")
    return orders.pop() if len(orders) == 1 else ""


def read_date(text: str, notation: Notation) -> date:
    day_part = _day_part(text)
    roc = bool(_ERA.match(day_part))
    day_part = _ERA.sub("", day_part)
    with suppress(ValueError):
        # Excel's count of days, its format lost
        if re.fullmatch(r"\d{5}", day_part) and int(day_part) in _SERIALS:
            return date(1899, 12, 30) + timedelta(days=int(day_part))
        packed = re.fullmatch(r"(\d{2,4})(\d\d)(\d\d)", day_part)
        if match := packed or _THREE_PARTS.fullmatch(day_part):
            first, second, last = map(int, match.groups())
            if first >= 1000:
                return date(first, second, last)
            # Another line's 103/11/12 does not make 10/11/12 a day in 1921.
            may_be_roc = first > _LAST_DAY or not notation.order_is_inferred
            roc |= notation.date_order == "roc" and len(match[3]) <= 2 and may_be_roc
            if roc or len(match[1]) > 2 or "年" in day_part:
                if not 0 < first < 200:
                    raise ValueError(first)
                return date(first + ROC_OFFSET, second, last)
            if len(match[3]) == 4:
                return _year_last(text, first, second, last, notation)
            cause = _(
                "The year of “%(text)s” is unclear. If it starts with a year of the ROC, say so "
                "(--date-order roc). If not, write it as 2014-10-17."
            )
            raise BadCell(cause % {"text": text})
    words = " ".join(re.findall(r"\w+", _TIME_OF_DAY.sub("", text)))
    if short := re.fullmatch(r"(\d\d? [A-Za-z]+) (\d\d)", words):  # Excel's 17-Oct-14
        words = f"{short[1]} {20 if int(short[2]) < _FIRST_SHORT_YEAR else 19}{short[2]}"
    for layout in ("%d %b %Y", "%d %B %Y", "%b %d %Y", "%B %d %Y"):
        with suppress(ValueError):
            return datetime.strptime(words, layout).date()  # noqa: DTZ007 (a date has no zone)
    raise BadCell(_("“%(text)s” is not a date. Write 2014-10-17 or 103/10/17.") % {"text": text})


def _day_part(text: str) -> str:
    return _TIME_OF_DAY.sub("", _WEEKDAY.sub("", text)).replace(" ", "")


def _year_last(text: str, first: int, second: int, year: int, notation: Notation) -> date:
    if first > 12 or first == second or (second <= 12 and notation.date_order == "dmy"):
        return date(year, second, first)
    if second > 12 or notation.date_order == "mdy":
        return date(year, first, second)
    cause = _(
        "“%(text)s” could be day first or month first. State which "
        "(--date-order dmy or --date-order mdy), or write the year first."
    )
    raise BadCell(cause % {"text": text})
