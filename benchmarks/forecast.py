"""Back-tests the forecast on the Ontario Ministry of Transportation's bridge condition file.

python -m benchmarks.forecast FILE

One rate is fitted to the readings up to 2009. From each bridge's last reading until then, it
predicts every later one, beside "nothing changes". The cuts and the measures were fixed before the
first run, and nothing is tuned on the later years.
"""

import argparse
import csv
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ratings.methods import deterioration
from ratings.methods.deterioration import WORST, Estimate, Passage

CUTS = (80, 70, 60)  # the least condition index of grades 1, 2 and 3
LAST_FITTED = 2009
_WORKS = ("YEAR BUILT", "LAST MAJOR REHAB", "LAST MINOR REHAB")


@dataclass(frozen=True)
class Bridge:
    grades: dict[int, int]  # by year, in order
    works: Sequence[int]  # the years of those that the file records

    def passage(self, first: int, last: int) -> Passage:
        return Passage(self.grades[first], self.grades[last], last - first)

    def worked_on(self, first: int, last: int) -> bool:
        """Work in the year of a reading may have come on either side of it, so both ends count."""
        return any(first <= year <= last for year in self.works)


@dataclass(frozen=True)
class Errors:
    """Lower is better in each."""

    brier: float  # the squared error of the four chances
    ranked: float  # the ranked probability score, by which a near miss costs less
    missed: float  # the share of readings that are not the most likely grade
    grade: float  # the mean absolute error of the expected grade
    stock: float  # the share of the stock that is forecast in the wrong grade


@dataclass(frozen=True)
class Comparison:
    readings: int
    chain: Errors
    no_change: Errors


def read(path: Path) -> Iterator[Bridge]:
    with path.open(encoding="utf-8-sig", errors="replace", newline="") as file:
        rows = ([cell.strip() for cell in row] for row in csv.reader(file))
        header = next(row for row in rows if _WORKS[0] in row)
        for row in rows:
            cells = {name: cell for name, cell in zip(header, row, strict=False) if cell}
            indices = {int(name): float(cell) for name, cell in cells.items() if name.isdigit()}
            yield Bridge(
                {year: 1 + sum(indices[year] < cut for cut in CUTS) for year in sorted(indices)},
                [int(cells[name]) for name in _WORKS if name in cells],
            )


def back_test(bridges: Sequence[Bridge]) -> tuple[Estimate, dict[str, Comparison]]:
    fitted, untouched, every = Counter[Passage](), [], []
    for bridge in bridges:
        known = [year for year in bridge.grades if year <= LAST_FITTED]
        fitted.update(bridge.passage(*two) for two in pairwise(known) if not bridge.worked_on(*two))
        for year in [year for year in bridge.grades if known and year > LAST_FITTED]:
            every.append(bridge.passage(known[-1], year))
            if not bridge.worked_on(known[-1], year):
                untouched.append(every[-1])
    estimate = deterioration.fit(fitted)
    if estimate is None or not untouched:
        raise ValueError(f"The file needs readings both up to {LAST_FITTED} and after it.")
    tests = {"No work recorded since": untouched, "All, with those worked on": every}
    return estimate, {name: _compared(passages, estimate.p) for name, passages in tests.items()}


def _compared(passages: Sequence[Passage], p: float) -> Comparison:
    before, after, years = np.array(passages).T
    errors = (_errors(deterioration.shares(rate, years, before), after) for rate in (p, 0))
    return Comparison(len(passages), *errors)


def _errors(chances: NDArray[np.float64], found: NDArray[np.int64]) -> Errors:
    grades = np.arange(1, WORST + 1)
    off = chances - (found[:, None] == grades)
    return Errors(
        brier=(off**2).sum(axis=1).mean(),
        ranked=(off.cumsum(axis=1) ** 2).sum(axis=1).mean() / (WORST - 1),
        missed=(chances.argmax(axis=1) + 1 != found).mean(),
        grade=np.abs(chances @ grades - found).mean(),
        stock=np.abs(off.mean(axis=0)).sum() / 2,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path)
    estimate, tests = back_test(list(read(parser.parse_args().file)))
    interval = f"{estimate.low:.4f} to {estimate.high:.4f}"
    print(f"p = {estimate.p:.4f} ({interval}), from {estimate.observations} pairs\n")
    print("| Readings | Forecast | Brier | Ranked | Missed | Grade | Stock |\n" + "|---" * 7 + "|")
    for name, test in tests.items():
        for forecast, errors in (("The chain", test.chain), ("Nothing changes", test.no_change)):
            figures = " | ".join(f"{each:.3f}" for each in vars(errors).values())
            print(f"| {name}: {test.readings:,} | {forecast} | {figures} |")


if __name__ == "__main__":
    main()
