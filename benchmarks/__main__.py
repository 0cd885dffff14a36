"""Times the commands as whole processes, and the main pages, on a synthetic portfolio.

python -m benchmarks [--bridges N] [--findings N]
"""

import argparse
import os
import tempfile
from collections.abc import Iterator
from pathlib import Path
from random import Random
from typing import Any

from benchmarks import timing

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
        print(timing.HEADER)
        timing.command("--help")
        timing.command("export assets empty.csv", shown=False)  # creates the database
        timing.command("load assets bridges.csv --site FWY")
        timing.command(
            "load findings findings.csv --site PORT --date 2020-06-01 --inspection periodic "
            "--create --approve"
        )
        timing.command("assess scenario --fault chelungpu --out scenario.csv")
        timing.command("export repairs repairs.xlsx")
        timing.pages(PAGES)


def _write_files(bridges: int, findings: int) -> None:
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


if __name__ == "__main__":
    main()
