import codecs
import json
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any

TITLE = "placemark"  # the attribute that holds what a KML calls each of its records


@dataclass(frozen=True)
class Layer:
    name: str
    records: Sequence[dict[str, Any]]  # each one's attributes
    shapes: Sequence[Any]  # each one's shapely geometry, or None
    system: str = ""  # an EPSG code or WKT, if the file names one
    longest_name: int | None = None  # at which the format cuts the names of attributes

    @property
    def attributes(self) -> list[str]:
        return list(dict.fromkeys(chain.from_iterable(self.records)))


def decoded(content: bytes, encoding: str) -> str:
    """As a byte-order mark shows, or as stated; else UTF-8 or Big5."""
    shown = json.detect_encoding(content)
    marked = shown != "utf-8" or content.startswith(codecs.BOM_UTF8)
    try:
        return content.decode(shown if marked else encoding or shown)
    except UnicodeDecodeError:
        if marked or encoding:
            raise
        return content.decode("cp950")
