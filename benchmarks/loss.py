"""Times scenarios and annual loss as whole processes, and the fragility step alone.

python -m benchmarks.loss [--multiple 0.1]
"""

import statistics
import timeit
from pathlib import Path

import numpy as np
from scipy.special import ndtr

from benchmarks import timing
from benchmarks.installation import installation, parser
from seismic.methods import fragility, haz_taiwan

SCENARIO_BRIDGES, ANNUAL_BRIDGES = 100_000, 30_000
RUNS = 5


def main() -> None:
    multiple = parser(__doc__).parse_args().multiple
    print(timing.HEADER)
    _fragility_step(round(SCENARIO_BRIDGES * multiple))
    for line, size in (
        ("scenario --fault chelungpu", SCENARIO_BRIDGES),
        ("annual", ANNUAL_BRIDGES),
    ):
        bridges = round(size * multiple)
        with installation():
            timing.command(f"load assets {_register(bridges)} --site FWY", shown=False)
            label = f"`assess {line.split()[0]}`, {bridges:,} bridges"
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
    # Turn about, so that a change in the machine's speed falls on both.
    pairs = [[timeit.timeit(step, number=1) for step in steps] for _ in range(101)]
    ours = statistics.median(ours for ours, _bare in pairs)
    ratio = statistics.median(ours / bare for ours, bare in pairs)
    print(f"| Fragility step, {size:,} × 4 | {ours * 1000:.1f} ms: {ratio:.2f} × ndtr | |")


if __name__ == "__main__":
    main()
