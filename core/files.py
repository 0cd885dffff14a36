"""Writing files so that a crash never leaves half of one."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import BinaryIO

from django.core.files import File
from django.core.files.storage import FileSystemStorage


class WholeFileStorage(FileSystemStorage):
    """A file is on the disk, whole, before it has its name. One of that name is replaced."""

    def get_available_name(self, name: str, max_length: int | None = None) -> str:
        return name

    def _save(self, name: str, content: File) -> str:
        path = Path(self.path(name))
        path.parent.mkdir(parents=True, exist_ok=True)
        with whole_file(path) as file:
            file.writelines(content.chunks())
        return name


@contextmanager
def whole_file(path: Path, mode: int = 0o666) -> Iterator[BinaryIO]:
    """What the block writes is on the disk before it becomes `path`. If it fails, nothing does."""
    draft = _draft_beside(path)
    try:
        with open(draft, "xb", opener=partial(os.open, mode=mode)) as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
        _keep_names_in(path.parent)
    finally:
        draft.unlink(missing_ok=True)


def replace_file(path: Path, content: bytes) -> None:
    """Write a file whole, or leave what was there."""
    with whole_file(path) as file:
        file.write(content)


def kept_secret(path: Path, candidate: str) -> str:
    """The secret stored at `path`. The first caller's `candidate` becomes it."""
    if not path.exists():
        draft = _draft_beside(path)
        with whole_file(draft, mode=0o600) as file:
            file.write(candidate.encode())
        with suppress(FileExistsError):  # another process was first, and its secret stands
            os.link(draft, path)
        draft.unlink()
    return path.read_text().strip()


def _draft_beside(path: Path) -> Path:
    return path.with_name(f".{path.name}.{secrets.token_hex(4)}")


def _keep_names_in(folder: Path) -> None:
    """A new name survives a power cut only once its folder is on the disk too."""
    with suppress(OSError):  # some network file systems cannot do this
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
