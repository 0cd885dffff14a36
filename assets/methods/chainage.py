"""Distance along a route, as Taiwan's roads are marked: 19K+121 is 19,121 m from the start."""

import re
import unicodedata
from decimal import Decimal

_MARKED = re.compile(
    r"(?:sta\.? ?)?k? ?([0-9]{1,4}) ?(?:km? ?\+?|\+) ?([0-9]{1,3}(?:\.[0-9]{1,3})?) ?m?"
)
_KILOMETRES = re.compile(r"([0-9]{1,4}(?:\.[0-9]{1,6})?) ?(?:km?|公里)")


def read(text: str) -> Decimal | None:
    """Metres. None if it is no chainage; a bare number is not, as it may be km or m."""
    text = " ".join(unicodedata.normalize("NFKC", text).lower().split())
    if match := _KILOMETRES.fullmatch(text):
        return Decimal(match[1]) * 1000
    match = _MARKED.fullmatch(text)
    if match is None or ("+" not in text and len(match[2].partition(".")[0]) < 3):
        return None  # 19K5 may be 19K+005 or 19K+500
    return Decimal(match[1]) * 1000 + Decimal(match[2])


def write(metres: Decimal) -> str:
    km, rest = divmod(metres, 1000)
    whole, point, fraction = f"{rest.normalize():f}".partition(".")
    return f"{km:.0f}K+{whole:0>3}{point}{fraction}"
