"""How large a file may be. Each limit is checked before the memory that it guards is taken."""

from os import SEEK_END
from typing import IO

from django.conf import settings
from django.utils.translation import gettext as _

from core.tables.report import UnreadableFile

MEGABYTE = 2**20
ROWS = 2_000_000
COLUMNS = 2_000
CELLS = 100_000_000
LINE_BYTES = MEGABYTE
UNPACKED_BYTES = 1000 * MEGABYTE
PIXELS = 120_000_000


def check_size(size: int) -> None:
    if size > settings.MAX_TABLE_BYTES:
        cause = _("The file is larger than %(limit)d MB. Split it.")
        raise UnreadableFile(cause % {"limit": settings.MAX_TABLE_BYTES // MEGABYTE})


def content_of(file: IO[bytes]) -> bytes:
    """A file's bytes. One that is too large is not read, unless it is a pipe."""
    if file.seekable():
        file.seek(0, SEEK_END)
        check_size(file.tell())
        file.seek(0)
    content = file.read(settings.MAX_TABLE_BYTES + 1)
    check_size(len(content))
    return content


def check_text(content: bytes) -> None:
    """Count the lines and cells of delimited text, before it is decoded or cut up."""
    if max(content.count(b"\n"), content.count(b"\r")) > ROWS:
        raise too_many_rows()
    if max(map(content.count, b",\t;|")) > CELLS:
        raise too_many_cells()
    for end in range(LINE_BYTES, len(content), LINE_BYTES):
        if all(content.find(mark, end - LINE_BYTES, end) < 0 for mark in b"\n\r"):
            cause = _("A line is longer than %(limit)d MB, so this is not a table.")
            raise UnreadableFile(cause % {"limit": LINE_BYTES // MEGABYTE})


def too_many_rows() -> UnreadableFile:
    cause = _("The file has more than %(limit)s rows. Split it.")
    return UnreadableFile(cause % {"limit": f"{ROWS:,}"})


def too_many_cells(line: int | None = None) -> UnreadableFile:
    cause = _(
        "The table has more than %(columns)s columns or %(cells)s cells, or a stray cell far from "
        "the others. Copy what you need to a new file."
    )
    return UnreadableFile(cause % {"columns": f"{COLUMNS:,}", "cells": f"{CELLS:,}"}, line)


def too_large_unpacked() -> UnreadableFile:
    cause = _("The file is larger than %(limit)d MB when unpacked. Split it.")
    return UnreadableFile(cause % {"limit": UNPACKED_BYTES // MEGABYTE})
