"""Runs every benchmark at a tenth of its size and at full size, and prints Markdown tables.

python -m benchmarks [NAME ...] [--multiple 0.1]

They run on SQLite, and then also on the PostgreSQL server that DATABASE_URL names, if it is set.
"""

import argparse
import os
import subprocess
import sys
from itertools import product

SCALED = ("loading", "loss", "wharves", "budget", "national")
OF_ONE_SIZE = ("field",)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(SCALED + OF_ONE_SIZE))
    parser.add_argument("--multiple", type=float, action="append", help="only this size")
    options = parser.parse_args()
    if unknown := set(options.names) - {*SCALED, *OF_ONE_SIZE}:
        parser.error(f"there is no benchmark {', '.join(unknown)}")
    databases = {"SQLite": "", "PostgreSQL": os.environ.get("DATABASE_URL")}
    failed = []
    for name, (database, url) in product(options.names or SCALED + OF_ONE_SIZE, databases.items()):
        if url is None:
            continue
        sizes = [[f"--multiple={each:g}"] for each in options.multiple or (0.1, 1)]
        for size in sizes if name in SCALED else [[]]:
            title = " ".join([name, *size, "on", database])
            print(f"\n## {title}\n", flush=True)
            command = [sys.executable, "-m", f"benchmarks.{name}", *size]
            if subprocess.run(command, env=os.environ | {"DATABASE_URL": url}).returncode:
                failed.append(title)
    if failed:
        sys.exit(f"Failed: {'; '.join(failed)}")


if __name__ == "__main__":
    main()
