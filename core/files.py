"""Writing files so that a crash never leaves half of one."""

import os
import secrets
from contextlib import suppress
from pathlib import Path

from django.core.files import File
from django.core.files.storage import FileSystemStorage


class WholeFileStorage(FileSystemStorage):
    """A file is on the disk, whole, before it has its name. One of that name is replaced."""

    def get_available_name(self, name: str, max_length: int | None = None) -> str:
        return name

    def _save(self, name: str, content: File) -> str:
        path = Path(self.path(name))
        path.parent.mkdir(parents=True, exist_ok=True)
        draft = _draft_beside(path)
        try:
            with draft.open("wb") as file:
                file.writelines(content.chunks())
                file.flush()
                os.fsync(file.fileno())
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
        return name


def replace_file(path: Path, content: bytes) -> None:
    """Write a file whole, or leave what was there."""
    draft = _draft_beside(path)
    try:
        draft.write_bytes(content)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def kept_secret(path: Path, candidate: str) -> str:
    """The secret stored at `path`. The first caller's `candidate` becomes it."""
    if not path.exists():
        draft = _draft_beside(path)
        draft.touch(mode=0o600)
        draft.write_text(candidate)
        with suppress(FileExistsError):  # another process was first, and its secret stands
            os.link(draft, path)
        draft.unlink()
    return path.read_text().strip()


def _draft_beside(path: Path) -> Path:
    return path.with_name(f".{path.name}.{secrets.token_hex(4)}")
