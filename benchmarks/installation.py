"""An installation for a benchmark to fill, so that it never touches one that is in use."""

import argparse
import os
import tempfile
from collections.abc import Iterator
from contextlib import chdir, closing, contextmanager
from pathlib import Path
from urllib.parse import urlsplit
from uuid import uuid4

import psycopg2  # type: ignore[import-untyped]

from benchmarks import timing


def parser(description: str | None) -> argparse.ArgumentParser:
    made = argparse.ArgumentParser(description=description)
    made.add_argument("--multiple", type=float, default=1, help="of the size of its target")
    return made


@contextmanager
def installation(kept_in: Path | None = None) -> Iterator[None]:
    """Commands then run in it, from a scratch folder. It is empty, unless it was kept before.

    With DATABASE_URL set, it has a database of its own on that server, which is never kept.
    """
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["CAISSON_HOME"] = str((kept_in or Path(scratch) / "home").resolve())
        with _database(), chdir(scratch):
            timing.command("migrate --no-backup", shown=False)
            yield


@contextmanager
def _database() -> Iterator[None]:
    server, name = os.environ.get("DATABASE_URL"), f"benchmark_{uuid4().hex}"
    if not server:
        yield
        return
    with closing(psycopg2.connect(server)) as connection:
        connection.autocommit = True
        connection.cursor().execute(f"CREATE DATABASE {name}")
        os.environ["DATABASE_URL"] = urlsplit(server)._replace(path=f"/{name}").geturl()
        try:
            yield
        finally:
            os.environ["DATABASE_URL"] = server
            connection.cursor().execute(f"DROP DATABASE {name} WITH (FORCE)")
