"""A knapsack as a mixed-integer programme for HiGHS.

A variable says "started in this year or before", not "started in this year". Branching then
settles first whether an item is funded at all, and HiGHS proves in a second what it otherwise
cannot in minutes.
"""

import ctypes
import os
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, milp

from planning.budgets.methods._knapsack import NEVER, Flags, Found, Ints, Knapsack

# The search is cut off by its count of nodes, which is the same on every machine. This only
# guards against a problem whose every node is slow.
_PATIENCE_S = 120
_CAP_SIZE, _VALUE_SIZE = 1e4, 1e6  # to which the numbers are scaled
_DIGIT = 4096
_STANDARD_OUTPUT = threading.Lock()


def solve(problem: Knapsack, nodes: int, gap: float = 0, divisible: Flags | None = None) -> Found:
    """A plan that holds to the cent, if one was found, and the bound that HiGHS proved.

    It does not branch on the `divisible` items. One of which it takes a part is left out.
    """
    if not np.isfinite(problem.values).any():
        return Found(np.full(len(problem.values), NEVER), 0)
    model = _Model(problem, np.zeros_like(problem.required) if divisible is None else divisible)
    found = model.run(nodes, gap, in_digits=False)
    if found.starts is not None and not problem.holds(found.starts):
        # To HiGHS 0.999999 is whole, and a millionth of a billion is room for something else.
        again = model.run(nodes, gap, in_digits=True)
        holds = again.starts is not None and problem.holds(again.starts)
        return Found(again.starts if holds else None, min(found.bound, again.bound))
    return found


class _Model:
    def __init__(self, problem: Knapsack, divisible: Flags) -> None:
        self.problem = problem
        self.options = np.flatnonzero(np.isfinite(problem.values))
        self.items, self.years = np.divmod(self.options, problem.usage.years)
        self.usage = problem.usage.matrix[:, self.options].tocsr()
        same_item = self.items[1:] == self.items[:-1]
        count = len(self.options)
        #: From "by this year" to "in this year".
        self.steps = sparse.eye_array(count, format="csr") - sparse.csr_array(
            (np.ones(same_item.sum()), (np.flatnonzero(same_item) + 1, np.flatnonzero(same_item))),
            (count, count),
        )
        self.whole = ~divisible[self.items]
        self.must = np.append(~same_item, True) & problem.required[self.items]

    def run(self, nodes: int, gap: float, *, in_digits: bool) -> Found:
        values = self.problem.values.ravel()[self.options]
        unit = values.max() / _VALUE_SIZE or 1
        rows, carries, limits = self._digits() if in_digits else self._scaled()
        pooled, pooled_limits = self._pooled()
        spare = carries.shape[1]
        matrix = sparse.block_array(
            [[rows @ self.steps, carries], [pooled @ self.steps, None], [-self.steps, None]]
        )
        with _silenced(), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Unrecognized options")  # SciPy passes them on
            result = milp(
                np.append(-(values / unit) @ self.steps, np.zeros(spare)),
                constraints=(matrix, -np.inf, [*limits, *pooled_limits, *np.zeros(len(values))]),
                integrality=np.append(self.whole, np.ones(spare)),
                bounds=Bounds(
                    np.append(self.must, np.zeros(spare)),
                    np.append(np.ones(len(values)), np.full(spare, len(values))),
                ),
                options={
                    "mip_rel_gap": gap,
                    "mip_abs_gap": 0,
                    "mip_feasibility_tolerance": 1e-8,
                    "node_limit": nodes,
                    "time_limit": _PATIENCE_S,
                },
            )
        if result.x is None:
            return Found()
        chosen = self.steps @ result.x[: len(values)] > 1 - 1e-6
        starts = np.full(len(self.problem.values), NEVER)
        starts[self.items[chosen]] = self.years[chosen]
        return Found(starts, -result.mip_dual_bound * unit)

    def _scaled(self) -> tuple[Any, Any, Any]:
        """The caps as rows; no further variables; and the rows' limits."""
        scale = _CAP_SIZE / np.maximum(self.problem.caps, 1)
        no_carries = sparse.csr_array((len(scale), 0))
        return sparse.diags_array(scale) @ self.usage, no_carries, self.problem.caps * scale

    def _digits(self) -> tuple[Any, Any, Any]:
        """The same caps as long addition, in digits so small that no tolerance hides a cent."""
        caps, amounts = self.problem.caps, self.usage
        places = max(len(np.base_repr(caps.max(), 2)) // (_DIGIT.bit_length() - 1) + 1, 2)

        def digit(numbers: Ints, place: int) -> Ints:
            return numbers // _DIGIT**place % _DIGIT

        rows = [
            sparse.csr_array(
                (digit(amounts.data, place), amounts.indices, amounts.indptr), amounts.shape
            )
            for place in range(places)
        ]
        shape = (places, places - 1)
        carried = sparse.eye_array(*shape, k=-1) - _DIGIT * sparse.eye_array(*shape)
        limits = np.concatenate([digit(caps, place) for place in range(places)])
        return sparse.vstack(rows), sparse.kron(carried, sparse.eye_array(len(caps))), limits

    def _pooled(self) -> tuple[Any, Any]:
        """The years up to each one as a single cap. It follows from theirs, and cuts deeper."""
        levels = self.problem.usage.price_levels
        up_to = np.tril(np.ones((len(levels), len(levels)))) / levels
        spent = up_to @ self.usage[: len(levels)]
        # Rounding makes an item's real cost differ by year. Its least holds in all of them.
        least = np.full(len(self.problem.values), np.inf)
        np.minimum.at(least, self.items, spent[-1])
        caps = np.maximum(up_to @ self.problem.caps[: len(levels)], 1)
        rows = np.minimum(spent, least[self.items]) * (_CAP_SIZE / caps)[:, None]
        return sparse.csr_array(rows[1:]), np.full(len(levels) - 1, _CAP_SIZE * (1 + 1e-9))


@contextmanager
def _silenced() -> Iterator[None]:
    """Whatever its options say, HiGHS prints now and then, and standard output may be a CSV."""
    with _STANDARD_OUTPUT, open(os.devnull, "wb") as nowhere:  # noqa: PTH123
        kept = os.dup(1)
        os.dup2(nowhere.fileno(), 1)
        try:
            yield
        finally:
            ctypes.CDLL(None if os.name == "posix" else "ucrtbase").fflush(None)
            os.dup2(kept, 1)
            os.close(kept)
