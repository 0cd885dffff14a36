"""Comparing words the way people type them."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from functools import lru_cache

from django.conf import settings
from django.utils import translation
from django.utils.functional import Promise, lazy

# Characters that Taiwanese records use interchangeably, and the one that stands for each pair.
SAME_CHARACTERS = dict(zip("臺沈版檔樑舖塲", "台沉板擋梁鋪場", strict=True))

_SAME = str.maketrans(SAME_CHARACTERS)
_DASHES = str.maketrans(dict.fromkeys("‐‑‒–—−", "-"))
_INVISIBLE = re.compile("[\x00-\x08\x0e-\x1b\x7f\u00ad\u200b\u200e\u200f\u2060\ufeff]")
_FULL_WIDTH = re.compile("[０-９Ａ-Ｚａ-ｚ]")
_SEPARATORS = re.compile(r"[-_./、,:*'\"()]")


def tidy(text: str) -> str:
    """Free text as it is kept: plain digits, letters and spaces; punctuation as typed."""
    if not (text.isascii() and text.isprintable()):
        text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text))
        text = _FULL_WIDTH.sub(lambda match: chr(ord(match[0]) - 0xFEE0), text)
    return " ".join(text.split())


def tidy_lines(text: str) -> str:
    return "\n".join(map(tidy, text.splitlines())).strip()


def plain(text: str) -> str:
    """A code or a number as it is kept: like `tidy`, with plain punctuation too."""
    return tidy(unicodedata.normalize("NFKC", text).translate(_DASHES))


@lru_cache(maxsize=8192)
def fold(text: str) -> str:
    """The form in which codes and names are compared."""
    return plain(text).casefold().translate(_SAME).replace(" ", "")


@lru_cache(maxsize=8192)
def fold_word(text: str) -> str:
    """The form in which headers and terms are compared: `Sheet-pile` is `sheet_pile`."""
    return _SEPARATORS.sub("", fold(text))


def spellings(label: str | Promise) -> Iterable[str]:
    """A label in every language of the pages."""
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            text = str(label)
        yield text


def in_language(names: Mapping[str, str]) -> str:
    """Pick the active language from a data file's `{en = ..., zh = ...}`."""
    return names["zh" if (translation.get_language() or "").startswith("zh") else "en"]


#: A term's name, in the language that is active when it is shown. Made once: `lazy` is slow.
lazy_name = lazy(str, str)
