"""The words of `words.toml`, in the active language."""

import tomllib
from pathlib import Path

from django.utils import timezone

from core.text import in_language

_WORDS = tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))


def word(key: str) -> str:
    return in_language(_WORDS[key])


def printed_today() -> str:
    return word("printed").format(date=timezone.localdate())
