"""Times `load assets` and `load findings` as whole processes, at full size and at a tenth.

python -m benchmarks.loading [--bridges N] [--findings N]
python -m tests.servers python -m benchmarks.loading      on a throwaway PostgreSQL

With DATABASE_URL set, it makes and drops databases of its own on that server.
"""

import argparse
import os
import tempfile
from collections.abc import Iterator
from contextlib import chdir, closing, contextmanager
from pathlib import Path
from random import Random
from typing import Any
from urllib.parse import urlsplit
from uuid import uuid4

import psycopg2  # type: ignore[import-untyped]

from benchmarks import timing

UNITS, FINDINGS_PER_UNIT = 25, 10
ASSETS = "load assets bridges.csv --site FWY"
FINDINGS = "load findings findings.csv --site PORT --inspection periodic --date"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bridges", type=int, default=30_000)
    parser.add_argument("--findings", type=int, default=100_000)
    size = parser.parse_args()
    print(timing.HEADER)
    for part in (10, 1):
        bridges, findings = size.bridges // part, size.findings // part
        with _installation():
            write_files(bridges, findings)
            for label, line in _steps(f"{bridges:,} assets", f"{findings:,} findings"):
                timing.command(line, label=label, shown=bool(label))
        with _installation():
            write_files(bridges, findings)
            label = f"{findings:,} findings, `--create`"
            timing.command(f"{FINDINGS} 2020-06-01 --create", label=label)


def _steps(assets: str, findings: str) -> list[tuple[str, str]]:
    return [
        (assets, ASSETS),
        (f"{assets} again, unchanged", ASSETS),
        ("", "export assets bridges.gpkg"),
        (f"{assets} again, as a GeoPackage", "load assets bridges.gpkg"),
        (f"{findings}, `--create --approve`", f"{FINDINGS} 2020-06-01 --create --approve"),
        (f"{findings} again, unchanged", f"{FINDINGS} 2020-06-01 --approve"),
        (f"{findings} of a later year", f"{FINDINGS} 2022-06-01"),
    ]


def write_files(bridges: int, findings: int) -> None:
    """`bridges.csv` and `findings.csv`, in the working folder."""
    timing.set_up_django()
    from demo import freeway
    from demo.loading import as_csv

    multiple = bridges / sum(freeway.BRIDGES.values())
    Path("bridges.csv").write_bytes(as_csv(freeway.bridges(multiple)))
    Path("findings.csv").write_bytes(as_csv(list(_findings(findings))))


def _findings(count: int) -> Iterator[dict[str, Any]]:
    random = Random(1)
    for n in range(count):
        wharf, unit = divmod(n // FINDINGS_PER_UNIT, UNITS)
        yield {
            "asset": f"W{wharf + 1}",
            "unit": unit + 1,
            "component": "beam",
            "location": f"B{random.randint(1, 9)}",
            "defect": "spall",
            "grade": random.choice("222334"),
            "area_m2": round(random.uniform(0.05, 3), 3),
        }


@contextmanager
def _installation() -> Iterator[None]:
    """An empty one, in which the commands then run."""
    with tempfile.TemporaryDirectory() as folder, _database(), chdir(folder):
        os.environ["CAISSON_HOME"] = folder
        timing.command("export assets empty.csv", shown=False)  # creates the tables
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


if __name__ == "__main__":
    main()
