"""Longitudes and latitudes in degrees, minutes and seconds."""

import re
import unicodedata

_SIDES = {"東經": "E", "西經": "W", "北緯": "N", "南緯": "S"}
_MARKS = str.maketrans("º˚度′’‘´分″”“〞秒", "°°°'''''\"\"\"\"\"")
_PART = r"(\d{1,3}(?:[.,]\d+)?)"
_MARKED = re.compile(rf"""{_PART} ?°(?: ?{_PART} ?(?:'|$)(?: ?{_PART} ?(?:"|'')?)?)?""")
_SEPARATED = re.compile(rf"(\d{{1,3}})[ :-](\d\d?)[ :-]{_PART}")
_SIDED = re.compile(r"([NSEW]?) ?([-+−]?)(.+?) ?([NSEW]?)")


def read(text: str) -> tuple[float, str] | None:
    """Degrees, east and north positive, and the letter of the side if one is written.

    None if it is not written so; a plain number is not. Raises ValueError if it cannot be right.
    """
    if text.replace(".", "", 1).isdecimal():  # as nearly all are
        return None
    text = " ".join(unicodedata.normalize("NFKC", text.translate(_MARKS)).upper().split())
    for word, letter in _SIDES.items():
        text = text.replace(word, letter)
    if not (whole := _SIDED.fullmatch(text)):
        return None
    before, sign, angle, after = whole.groups()
    side = before + after
    match = _MARKED.fullmatch(angle) or _SEPARATED.fullmatch(angle)
    if not (match := match or (re.fullmatch(_PART, angle) if side else None)):
        return None
    parts = [float(part.replace(",", ".")) for part in match.groups() if part]
    if len(side) > 1 or (side and sign) or not all(part.is_integer() for part in parts[:-1]):
        raise ValueError(text)
    size = degrees(*parts) if len(parts) > 1 else parts[0]
    return -size if sign in ("-", "−") or side in ("W", "S") else size, side


def degrees(whole: float, minutes: float, seconds: float = 0) -> float:
    """To a millimetre. 60 seconds are allowed: they are 59.996, rounded."""
    if minutes >= 60 or seconds > 60:
        raise ValueError(f"{whole} {minutes} {seconds}")
    return round(whole + minutes / 60 + seconds / 3600, 8)
