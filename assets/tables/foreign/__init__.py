"""Other countries' bridge inventories, which `load assets` knows by their headers.

A new one is a module with an `Inventory`, and an entry in `INVENTORIES`.
"""

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from itertools import islice
from typing import Any

from assets.tables.foreign.inventory import Inventory
from assets.tables.foreign.ontario import Ontario
from assets.tables.foreign.united_states import UnitedStates
from core.tables import files, limits, workbooks
from core.tables.cells import as_text
from core.tables.files import Grid, Line
from core.tables.report import Report, UnreadableFile

INVENTORIES: tuple[type[Inventory], ...] = (UnitedStates, Ontario)
_LINES_SEARCHED, _BYTES_SEARCHED = 10, 20_000


def grids(content: bytes, options: Mapping[str, Any], report: Report) -> Sequence[Grid]:
    """The file as `assets` rows if it is one of these inventories, and else as it is."""
    found = _as_text(content, options["encoding"]) or files.grids(
        content, options["encoding"], report
    )
    for grid in found:
        for line, headings in _first_lines(grid) if options["sheet"] in ("", grid.sheet) else ():
            for inventory in INVENTORIES:
                if inventory.recognises(headings):
                    lines = (each for each in grid.lines() if each[0] > line)
                    return [inventory(headings, report).grid(line, lines, options["site"])]
    return found


def _first_lines(grid: Grid) -> Iterator[tuple[int, list[str]]]:
    try:
        for line, cells in islice(grid.lines(), _LINES_SEARCHED):
            yield line, [*map(as_text, cells)]
    except UnreadableFile:  # a wrong delimiter
        return


def _as_text(content: bytes, encoding: str) -> list[Grid]:
    """A US file in text, which is not quite CSV. An inventory that is not Unicode is Western."""
    shown = json.detect_encoding(content)
    start = content[:_BYTES_SEARCHED].decode(shown, "ignore")
    inventory = next((each for each in INVENTORIES if each.mark.search(start)), None)
    if inventory is None or content.startswith(workbooks.SIGNATURES):
        return []
    limits.check_text(content)
    try:
        text = content.decode(encoding if encoding and shown == "utf-8" else shown)
    except UnicodeError:
        if encoding or shown != "utf-8":
            return []
        text = content.decode("cp1252", "replace")
    if not inventory.quotes_singly:
        return files.grids(text.encode(), "utf-8", Report(""))
    return [Grid(partial(_singly_quoted, text, mark), delimiter=mark) for mark in ",\t;|"]


def _singly_quoted(text: str, delimiter: str) -> Iterator[Line]:
    """Text is in single quotes, and may hold them: only one before a delimiter ends it.

    Double quotes are read too, as a spreadsheet saves the file with those.
    """
    mark = re.escape(delimiter)
    field = re.compile(rf"""{mark} *(?:'(.*?)'|"((?:[^"]|"")*)"|([^{mark}]*)) *(?={mark}|$)""")
    for number, line in enumerate(re.split(r"\r*\n|\r", text.rstrip("\x1a")), 1):
        fields = field.findall(delimiter + line)
        yield number, [one or two.replace('""', '"') or bare for one, two, bare in fields]
