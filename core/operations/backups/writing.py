"""Makes an archive while the system runs, holding up no one and little in memory."""

import hashlib
import logging
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import contextmanager
from datetime import timedelta
from importlib.metadata import version
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

from django.conf import settings
from django.core.files.storage import default_storage
from django.db import DEFAULT_DB_ALIAS, connection, connections
from django.utils import timezone

from core.files import whole_file
from core.operations.backups import archive, replacing, rows
from core.operations.backups.archive import Manifest, Table
from core.operations.backups.schema import Schema

logger = logging.getLogger(__name__)

_SNAPSHOT = "snapshot"
_BEGIN = {
    "postgresql": "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY",
    "sqlite": "BEGIN DEFERRED",  # a reader of the WAL, which takes no lock from writers
}
# A session's key signs its holder in, so no archive has one.
_WITHOUT_ROWS = {"django_session"}
_CHUNK = 2**18


def write(
    path: Path, *, with_files: bool = True, say: Callable[[str], None] = logger.warning
) -> Manifest:
    """The archive gets its name once it is on the disk, and has been read back and checked."""
    with whole_file(path, mode=0o600) as file:
        file.writelines(stream(with_files=with_files))
        file.flush()
        with archive.verified(Path(file.name)) as (_zip, manifest):
            if kept := replacing.spare(path, manifest):
                say(f"The earlier {path.name} has files that are now lost. They are in {kept}.")
            return manifest


def safeguard(occasion: str) -> Path:
    """Keep the tables, before a step that rewrites them. No such step removes a stored file."""
    folder = settings.CAISSON_HOME / "backups"
    folder.mkdir(exist_ok=True)
    at = timezone.localtime()
    while (path := folder / f"before-{occasion}-{at:%Y%m%d-%H%M%S}.zip").exists():
        at += timedelta(seconds=1)  # never in the place of another
    write(path, with_files=False)
    return path


def stream(*, with_files: bool = True) -> Generator[bytes, None, None]:
    """The bytes of an archive. Without the last of them it is no zip, so none passes for whole."""
    output = _Output()
    with _snapshot():
        schema = Schema.of_database(_SNAPSHOT)
        manifest = Manifest(
            created_at=timezone.localtime().isoformat(timespec="seconds"),
            caisson=version("caisson-assets"),
            database=connection.vendor,
            migrations=sorted(schema.migrations),
            with_files=with_files,
        )
        for name, model in schema.models.items():
            table = Table(list(rows.fields_of(model)), last_id=rows.last_id(model, _SNAPSHOT))
            lines = () if name in _WITHOUT_ROWS else rows.lines(model, _SNAPSHOT)
            table.sha256 = yield from output.add(archive.table_member(name), _joined(lines, table))
            manifest.tables[name] = table
        named = schema.upload_digests(_SNAPSHOT) if with_files else set()

    # A file is stored before its record and never changes, so all that the snapshot names is here.
    for name in stored_names() if with_files else ():
        try:
            file = default_storage.open(name)
        except FileNotFoundError:  # a working file, gone since it was listed
            continue
        with file:
            member = output.add(archive.file_member(name), file.chunks(_CHUNK), compress=False)
            manifest.files[name] = yield from member
    manifest.missing = sorted(named.difference(manifest.files.values()))
    yield from output.add(archive.MANIFEST, [manifest.as_json().encode()])
    yield output.finish()


@contextmanager
def _snapshot() -> Iterator[None]:
    """A connection of its own, which sees the database as it was at its first query."""
    reader = connections[_SNAPSHOT] = connections[DEFAULT_DB_ALIAS].copy(_SNAPSHOT)
    try:
        reader.cursor().execute(_BEGIN[reader.vendor])
        yield
    finally:
        reader.close()
        del connections[_SNAPSHOT]


def _joined(lines: Iterable[bytes], table: Table) -> Iterator[bytes]:
    """Gather lines into chunks, counting them."""
    chunk = bytearray()
    for line in lines:
        table.rows += 1
        chunk += line
        if len(chunk) > _CHUNK:
            yield bytes(chunk)
            chunk.clear()
    yield bytes(chunk)


def stored_names(folder: str = "") -> Iterator[str]:
    try:
        folders, files = default_storage.listdir(folder)
    except FileNotFoundError:  # nothing has been stored yet
        return
    yield from (folder + name for name in sorted(files) if not name.startswith("."))  # drafts
    for name in sorted(folders):
        yield from stored_names(f"{folder}{name}/")


class _Output:
    """A zip whose bytes are handed on as they are made."""

    def __init__(self) -> None:
        self._made: list[bytes] = []
        self._zip = ZipFile(self, "w", ZIP_DEFLATED)  # type: ignore[call-overload]

    def add(
        self, name: str, chunks: Iterable[bytes], *, compress: bool = True
    ) -> Generator[bytes, None, str]:
        """Return the member's SHA-256."""
        checksum = hashlib.sha256()
        self._zip.compresslevel = 3 if compress else 0
        with self._zip.open(name, "w", force_zip64=True) as member:
            for chunk in chunks:
                checksum.update(chunk)
                member.write(chunk)
                yield self._take()
        return checksum.hexdigest()

    def finish(self) -> bytes:
        self._zip.close()
        return self._take()

    def write(self, data: bytes) -> int:
        self._made.append(data)
        return len(data)

    def flush(self) -> None:
        """zipfile calls this; there is nothing under it to flush."""

    def _take(self) -> bytes:
        made, self._made = self._made, []
        return b"".join(made)
