"""Two scenarios side by side."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from seismic.results import Results


class Pairs(Sequence[dict[str, Any]]):
    """Each asset's row in both runs, or None, by how much its chance of severe damage differs."""

    def __init__(self, first: Results, second: Results) -> None:
        self._runs = first, second
        ids = np.union1d(first.column("id"), second.column("id"))
        self._places, severe = np.full((2, len(ids)), -1), np.full((2, len(ids)), np.nan)
        for number, run in enumerate(self._runs):
            among = np.searchsorted(ids, run.column("id"))
            self._places[number, among], severe[number, among] = np.arange(len(run)), run.severe
        difference = abs(np.nan_to_num(severe[0]) - np.nan_to_num(severe[1]))
        self._places = self._places[:, np.argsort(-difference, kind="stable")]

    def __len__(self) -> int:
        return self._places.shape[1]

    def __getitem__(self, index: Any) -> Any:
        if not isinstance(index, slice):
            return self[index:][0]
        sides = []
        for run, places in zip(self._runs, self._places[:, index], strict=True):
            rows = iter(run.only(places[places >= 0]))
            sides.append([next(rows) if place >= 0 else None for place in places])
        return [{"first": first, "second": second} for first, second in zip(*sides, strict=True)]
