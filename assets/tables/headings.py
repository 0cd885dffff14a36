"""Headings whose meaning depends on the others beside them."""

from collections.abc import Sequence
from dataclasses import replace

from core.tables.cells import Column
from core.tables.headings import Heading, in_parts
from core.text import fold_word

_ROUTE = "路線"


class Fallback(str):
    """An alias that gives way to its column's other names, and to the fallbacks before it."""


def with_fallbacks(column: Column, *words: str) -> Column:
    return replace(column, aliases=(*column.aliases, *map(Fallback, words)))


def without_fallbacks_outranked(headings: Sequence[Heading]) -> list[Heading]:
    """Beside 橋梁編號, 編號 is a serial number. Equals are both kept, for the reader to refuse."""
    ranks = list(map(_rank, headings))
    best: dict[str, int] = {}
    for heading, rank in zip(headings, ranks, strict=True):
        if column := heading.column:
            best[column.name] = min(rank, best.get(column.name, rank))
    return [
        replace(heading, column=None, unit="")
        if heading.column and rank > best[heading.column.name]
        else heading
        for heading, rank in zip(headings, ranks, strict=True)
    ]


def with_route(
    headings: Sequence[Heading], columns: Sequence[Column], *, site_given: bool
) -> list[Heading]:
    """路線 is the site only where nothing else is. Otherwise it is the route, or is not used."""
    others = [heading for heading in headings if not _says_route(heading)]
    taken = {heading.column.name for heading in others if heading.column}
    if not (site_given or "site" in taken):
        return list(headings)
    route = next((c for c in columns if c.name == "route" and c.name not in taken), None)
    return [replace(h, column=route, unit="") if _says_route(h) else h for h in headings]


def _says_route(heading: Heading) -> bool:
    return not heading.is_mapped and fold_word(in_parts(heading.text)[0]) == _ROUTE


def _rank(heading: Heading) -> int:
    """0 is the best. A heading may go on after its word, with a unit."""
    aliases = heading.column.aliases if heading.column and not heading.is_mapped else ()
    text = fold_word(heading.text) if aliases else ""
    fitting = [alias for alias in aliases if text.startswith(fold_word(alias))]
    word = max(fitting, key=len, default="")
    return 1 + aliases.index(word) if isinstance(word, Fallback) else 0
