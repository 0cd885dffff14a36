"""Times the commands as whole processes, and the main pages, on a synthetic portfolio.

python -m benchmarks [--bridges N] [--findings N]
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from random import Random
from typing import Any

PAGES = ("/", "/assets/", "/repairs/", "/assets/map.json", "/scenarios/1/")
UNITS, FINDINGS_PER_UNIT = 25, 10


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bridges", type=int, default=30_000)
    parser.add_argument("--findings", type=int, default=100_000)
    size = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        os.environ["CAISSON_HOME"] = folder
        os.chdir(folder)
        _write_files(size.bridges, size.findings)
        print("| What | Time | Peak memory |\n|---|---|---|")
        _command("--help")
        _command("export assets empty.csv", shown=False)  # creates the database
        _command("load assets bridges.csv --site FWY")
        _command(
            "load findings findings.csv --site PORT --date 2020-06-01 --inspection periodic "
            "--create --approve"
        )
        _command("assess scenario --fault chelungpu --out scenario.csv")
        _command("export repairs repairs.xlsx")
        _pages()


def _write_files(bridges: int, findings: int) -> None:
    import django

    import config.settings  # noqa: F401

    django.setup()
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


def _command(line: str, *, shown: bool = True) -> None:
    # A child's peak memory starts from its parent's, so a small process is put between.
    measure = (
        "import resource, subprocess, sys, time; start = time.perf_counter();"
        "subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL);"
        "print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    command = [sys.executable, "-c", measure, sys.executable, "-m", "config", *line.split()]
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode:
        sys.exit(done.stderr)
    seconds, kilobytes = map(float, done.stdout.split())
    if shown:
        print(f"| `{' '.join(line.split()[:2])}` | {seconds:.1f} s | {kilobytes / 1024:.0f} MB |")


def _pages(times: int = 5) -> None:
    from django.test import Client

    from core.models import User

    client = Client(SERVER_NAME="localhost")
    client.force_login(User.objects.create(username="benchmark", is_superuser=True))
    for page in PAGES:
        seconds = []
        for _ in range(times):
            start = time.perf_counter()
            status = client.get(page).status_code
            seconds.append(time.perf_counter() - start)
            if status != 200:
                sys.exit(f"{page} answered {status}")
        print(f"| `GET {page}` | {statistics.median(seconds):.2f} s | |")


if __name__ == "__main__":
    main()
