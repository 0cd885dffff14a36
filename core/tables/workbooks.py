"""The sheets of an xlsx, xls or ods file, as rows of cells.

They are read in a process of their own. A workbook of a few kilobytes can ask for gigabytes, and
when calamine cannot have them it ends the process that it is in.
"""

import os
import pickle
import subprocess
import sys
from io import BytesIO
from zipfile import BadZipFile, ZipFile

from django.utils.translation import gettext as _

from core.tables import limits
from core.tables.report import UnreadableFile
from core.tables.sheets import OLE, ZIP, Damaged, Worksheet

SIGNATURES = (ZIP, OLE)
_BASE_MEMORY = 256 * limits.MEGABYTE
_MEMORY_PER_BYTE = 32  # calamine's size of a cell, which can be stored in a few bytes
_MOST_MEMORY = 4096 * limits.MEGABYTE
_LONGEST_S = 900


def read_sheets(content: bytes) -> list[Worksheet]:
    """Each sheet that has any rows, from its first row and column."""
    memory = min(_BASE_MEMORY + _MEMORY_PER_BYTE * _unpacked_size(content), _MOST_MEMORY)
    bounds = map(str, (memory, limits.ROWS, limits.COLUMNS, limits.CELLS))
    try:
        done = subprocess.run(
            [sys.executable, "-P", "-m", "core.tables.sheets", *bounds],
            input=content,
            capture_output=True,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
            timeout=_LONGEST_S,
            check=False,
        )
    except subprocess.TimeoutExpired as error:
        raise _damaged(f"{_LONGEST_S} s") from error
    if done.returncode:
        last_words = done.stderr.decode(errors="replace")
        if "memory allocation" in last_words or "MemoryError" in last_words:
            raise limits.too_many_cells()
        raise _damaged(last_words.strip().rpartition("\n")[2] or done.returncode)
    answer = pickle.loads(done.stdout)  # written by our own process, not by the file
    if isinstance(answer, Damaged):
        raise _damaged(answer)
    return answer


def _unpacked_size(content: bytes) -> int:
    if not content.startswith(ZIP):
        return len(content)
    try:
        with ZipFile(BytesIO(content)) as archive:
            size = sum(entry.file_size for entry in archive.infolist())
    except (BadZipFile, NotImplementedError, ValueError) as error:
        raise _damaged(error) from error
    if size > limits.UNPACKED_BYTES:
        raise limits.too_large_unpacked()
    return size


def _damaged(detail: object) -> UnreadableFile:
    cause = _("The workbook cannot be opened: it is damaged or has a password (%(detail)s).")
    return UnreadableFile(cause % {"detail": str(detail)[:200]})
