"""Times scenarios and annual loss as whole processes, and the fragility step alone.

python -m benchmarks.loss [--home FOLDER]
"""

import argparse
import os
import statistics
import tempfile
import timeit
from pathlib import Path

import numpy as np
from scipy.special import ndtr

from benchmarks import timing
from seismic.methods import fragility, haz_taiwan

SIZES = {"A": 10_000, "B": 30_000, "C": 100_000}
RUNS = 5


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--home", type=Path, help="keeps the registers, for another run")
    with tempfile.TemporaryDirectory() as scratch:
        folder = (parser.parse_args().home or Path(scratch)).resolve()
        os.chdir(scratch)
        print(timing.HEADER)
        _fragility_step(SIZES["C"])
        for size in SIZES.values():
            os.environ["CAISSON_HOME"] = str(folder / str(size))  # each in a database of its own
            if not Path(os.environ["CAISSON_HOME"]).exists():
                timing.command(f"load assets {_register(size)} --site FWY", shown=False)
            for line in ("scenario --fault chelungpu", "annual"):
                label = f"`assess {line.split()[0]}`, {size:,} bridges"
                timing.command(f"assess {line} --out results.csv", times=RUNS, label=label)


def _register(size: int) -> str:
    timing.set_up_django()
    from demo import freeway
    from demo.loading import as_csv

    Path("bridges.csv").write_bytes(as_csv(freeway.bridges(size / sum(freeway.BRIDGES.values()))))
    return "bridges.csv"


def _fragility_step(size: int) -> None:
    """Against `ndtr` of the very numbers that the step passes to it: its time depends on them."""
    random = np.random.default_rng(1)
    demand_g = random.lognormal(np.log(0.3), 0.8, size)
    medians_g = np.array([0.2, 0.3, 0.5, 0.7]) * random.uniform(0.8, 1.5, (size, 1))
    beta = haz_taiwan.PARAMETERS["beta"]
    standard = np.log(demand_g[:, None] / medians_g) / beta
    steps = (lambda: fragility.exceedance(demand_g, medians_g, beta), lambda: ndtr(standard))
    ours, bare = (statistics.median(timeit.repeat(step, number=1, repeat=41)) for step in steps)
    print(f"| Fragility step, {size:,} × 4 | {ours * 1000:.1f} ms: {ours / bare:.2f} × ndtr | |")


if __name__ == "__main__":
    main()
