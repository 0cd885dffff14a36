"""Puts an archive into this installation. The tables are replaced in one transaction."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from zipfile import ZipFile

from django.core.files import File
from django.core.files.storage import default_storage
from django.core.management import call_command
from django.db import DatabaseError, DataError, IntegrityError, connection, transaction

from core.operations.backups import archive, rows, writing
from core.operations.backups.archive import BackupError, Manifest
from core.operations.backups.schema import Schema


def check(path: Path) -> Manifest:
    """Is it whole, and can this version restore it? The database is not touched."""
    with archive.verified(path) as (_zip, manifest):
        _schema_of(manifest, path)
        return manifest


def restore(path: Path, *, replace: bool, say: Callable[[str], None]) -> Manifest:
    """Nothing else may be using the installation."""
    with archive.verified(path) as (members, manifest):
        wanted, present = _schema_of(manifest, path), _present_schema()
        if present.has_records():
            if not replace:
                raise BackupError(
                    "This installation has records in it. Restore into an empty one, or add "
                    "--replace to put the archive in their place."
                )
            say(f"The records that are replaced are kept in {writing.safeguard('restore')}.")
        say(f"Restoring {manifest}…")
        _restore_files(members, manifest)
        try:
            _restore_tables(members, manifest, present, wanted)
        except (DataError, IntegrityError) as error:
            cause = f"The database refused a row of {path}, and is as it was: {error}"
            raise BackupError(cause.strip()) from error
    connection.cursor().execute("ANALYZE")  # first, or the migrations' own queries are slow
    call_command("migrate", interactive=False, verbosity=0, skip_checks=True, backup=False)
    if not wanted.is_current:
        connection.cursor().execute("ANALYZE")
    return manifest


def missing_files() -> list[str]:
    """The hashes of the photos and documents that records name, and the storage lacks."""
    stored = {name.rpartition("/")[2] for name in writing.stored_names()}
    return sorted(Schema.of_database().upload_digests() - stored)


def _present_schema() -> Schema:
    try:
        return Schema.of_database()
    except DatabaseError as error:
        if connection.vendor != "sqlite":
            raise
        raise BackupError(
            f"The database cannot be read: {error}. If it is damaged, move "
            f"{connection.settings_dict['NAME']}* to another folder, and restore again."
        ) from error


def _schema_of(manifest: Manifest, path: Path) -> Schema:
    schema = Schema(manifest.migrations, str(path))
    expected = {name: set(rows.fields_of(model)) for name, model in schema.models.items()}
    found = {name: set(table.columns) for name, table in manifest.tables.items()}
    for name in sorted(expected | found):
        if expected.get(name) != found.get(name):
            raise BackupError(f"{path} is damaged: {name} is not as its migrations make it.")
    return schema


def _restore_files(members: ZipFile, manifest: Manifest) -> None:
    """Before their records, as ever. Files that the archive does not have are left alone."""
    for name, sha256 in manifest.files.items():
        if default_storage.exists(name):
            with default_storage.open(name) as stored:
                if hashlib.file_digest(stored, "sha256").hexdigest() == sha256:
                    continue
            default_storage.delete(name)
        with members.open(archive.file_member(name)) as member:
            default_storage.save(name, File(member))


def _restore_tables(members: ZipFile, manifest: Manifest, present: Schema, wanted: Schema) -> None:
    # SQLite alters tables only with its checks of references off. They are made at the end.
    with connection.constraint_checks_disabled(), transaction.atomic():
        present.drop()
        with wanted.creating():
            for name, model in wanted.models.items():
                table = manifest.tables[name]
                with members.open(archive.table_member(name)) as member:
                    stored = rows.insert(model, table.columns, member)
                if stored != table.rows:
                    raise BackupError(f"{name} has {stored} rows; {table.rows} were written.")
                rows.continue_ids(model, table.last_id)
