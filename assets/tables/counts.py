"""The `counts` cell of the units file: `girder=5; bearing=10`."""

import re
from collections.abc import Mapping
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from assets import catalogue
from core.tables import cells
from core.tables.notation import BadCell, Notation
from core.text import plain

_Named = tuple[tuple[str, int], ...]
_PAIR = re.compile(r"(\D+?) ?[=:×*]? ?([0-9]{1,6}) ?[個座支組處塊件根]?")


class Counts(cells.CellType):
    def read(self, cell: Any, notation: Notation) -> _Named | None:
        """Names as they are written: what one means depends on the kind of the asset."""
        text = cells.as_text(cell)
        if cells.says_unknown(text):
            return None
        pairs = []
        for part in filter(None, map(plain, re.split(r"[;；,，、\n]", text))):
            match = _PAIR.fullmatch(part)
            if match is None or match[1].endswith(("-", ".")):
                cause = _("“%(text)s” is not a component and its count, such as girder=5.")
                raise BadCell(cause % {"text": part})
            pairs.append((match[1], int(match[2])))
        return tuple(pairs)

    def in_words(self, value: str) -> str:
        return re.sub(r"\w+(?==)", lambda key: str(catalogue.COMPONENTS[key[0]]), value)


def by_type(named: _Named, kind: str) -> dict[str, int]:
    counts: dict[str, int] = {}
    for name, count in named:
        found = catalogue.find_component(name, kind)
        if found is None:
            cause = _("“%(name)s” is not a type of component.")
        elif found.type.key in counts:
            cause = _("“%(name)s” is counted twice.")
        else:
            counts[found.type.key] = count
            continue
        raise ValidationError({"counts": cause % {"name": name}})
    return counts


def as_text(counts: Mapping[str, int]) -> str:
    return "; ".join(f"{key}={count}" for key, count in sorted(counts.items()))
