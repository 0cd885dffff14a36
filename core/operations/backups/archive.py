"""The archive's layout, and the check that one is whole."""

import hashlib
import json
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field
from pathlib import Path
from zipfile import BadZipFile, ZipFile

from django.core.management import CommandError

FORMAT, VERSION = "caisson-backup", 1
MANIFEST = "manifest.json"
# What zipfile raises for a flipped bit depends on where the bit is.
_DAMAGE = (BadZipFile, zlib.error, EOFError, ValueError, RuntimeError, OSError)


class BackupError(CommandError):
    """A backup or a restore cannot be done, for a reason that the operator can act on."""


@dataclass
class Table:
    columns: list[str]
    rows: int = 0
    #: The highest id ever given. The change log and tablets still name records that were deleted.
    last_id: int | None = None
    sha256: str = ""


@dataclass
class Manifest:
    created_at: str
    caisson: str
    database: str
    migrations: list[str]
    with_files: bool
    tables: dict[str, Table] = field(default_factory=dict)
    files: dict[str, str] = field(default_factory=dict)  # SHA-256 by name
    #: Hashes of the photos and documents that records name, but that the storage lacked.
    missing: list[str] = field(default_factory=list)

    def __str__(self) -> str:
        rows = sum(table.rows for table in self.tables.values())
        files = f"{len(self.files):,} files" if self.with_files else "no photos or documents"
        return f"{rows:,} rows and {files}, as of {self.created_at}"

    @property
    def has_records(self) -> bool:
        """As `Schema.has_records`."""
        named = ("core_site", "core_user", "core_change")
        return any(self.tables[name].rows for name in named if name in self.tables)

    def as_json(self) -> str:
        return json.dumps({"format": FORMAT, "version": VERSION, **asdict(self)}, indent=1)

    def checksums(self) -> dict[str, str]:
        tables = {table_member(name): table.sha256 for name, table in self.tables.items()}
        return tables | {file_member(name): sha256 for name, sha256 in self.files.items()}


def table_member(name: str) -> str:
    return f"tables/{name}.jsonl"


def file_member(name: str) -> str:
    return f"files/{name}"


@contextmanager
def verified(path: Path) -> Iterator[tuple[ZipFile, Manifest]]:
    """Open an archive, once every byte of it has been checked against its manifest."""
    with path.open("rb") as file:
        try:
            archive = ZipFile(file)
        except _DAMAGE as error:
            raise BackupError(f"{path} is not a zip archive, or is cut short.") from error
        manifest = _manifest(archive, path)
        if fault := next(_faults(archive, manifest), None):
            raise BackupError(f"{path} is damaged: {fault}.")
        yield archive, manifest


def manifest_at(path: Path) -> Manifest | None:
    """What a file says that it holds, unchecked. None if it is no archive that can be read."""
    try:
        with ZipFile(path) as archive:
            return _manifest(archive, path)
    except (*_DAMAGE, BackupError):
        return None


def _manifest(archive: ZipFile, path: Path) -> Manifest:
    if MANIFEST not in archive.namelist():
        raise BackupError(f"{path} is not a Caisson backup: it has no {MANIFEST}.")
    try:
        facts = dict(json.loads(archive.read(MANIFEST)))
        if facts.pop("format", None) != FORMAT:
            raise BackupError(f"{path} is not a Caisson backup.")
        if facts.pop("version") > VERSION:
            raise BackupError(f"{path} is from a later version of Caisson. Install that version.")
        tables = {name: Table(**table) for name, table in facts.pop("tables").items()}
        return Manifest(**facts, tables=tables)
    except (*_DAMAGE, KeyError, TypeError, AttributeError) as error:
        raise BackupError(f"{path} is damaged: its {MANIFEST} cannot be read.") from error


def _faults(archive: ZipFile, manifest: Manifest) -> Iterator[str]:
    expected = manifest.checksums()
    present = {member.filename for member in archive.infolist() if not member.is_dir()}
    for name in sorted(present - expected.keys() - {MANIFEST}):
        yield f"{name} is not in its manifest"
    for name, sha256 in expected.items():
        if {"", ".", ".."} & set(name.split("/")):
            yield f"{name} is not a name that Caisson gives"
        elif name not in present:
            yield f"{name} is missing"
        elif _checksum(archive, name) != sha256:
            yield f"{name} does not match its checksum"


def _checksum(archive: ZipFile, name: str) -> str | None:
    checksum = hashlib.sha256()
    try:
        with archive.open(name) as member:
            while chunk := member.read(2**20):
                checksum.update(chunk)
    except _DAMAGE:
        return None
    return checksum.hexdigest()
