"""Times `load assets` and `load findings` as whole processes.

python -m benchmarks.loading [--multiple 0.1]
"""

from collections.abc import Iterator
from pathlib import Path
from random import Random
from typing import Any

from benchmarks import timing
from benchmarks.installation import installation, parser

UNITS, FINDINGS_PER_UNIT = 25, 10
ASSETS = "load assets bridges.csv --site FWY"
FINDINGS = "load findings findings.csv --site PORT --inspection periodic --date"


def main() -> None:
    multiple = parser(__doc__).parse_args().multiple
    bridges, findings = round(30_000 * multiple), round(100_000 * multiple)
    print(timing.HEADER)
    with installation():
        _write_files(bridges, findings)
        for label, line in _steps(f"{bridges:,} assets", f"{findings:,} findings"):
            timing.command(line, label=label, shown=bool(label))
        timing.command("export repairs repairs.xlsx", label="`export repairs`, as xlsx")
    with installation():
        _write_files(bridges, findings)
        timing.command(
            f"{FINDINGS} 2020-06-01 --create", label=f"{findings:,} findings, `--create`"
        )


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


def _write_files(bridges: int, findings: int) -> None:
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


if __name__ == "__main__":
    main()
