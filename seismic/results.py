"""Reading a stored scenario, limited to the sites that the reader may see."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from io import BytesIO
from typing import Any

import numpy as np

from core.models import Site
from seismic.models import Assessment

#: The chance of extensive damage or worse at which each of the five colours begins.
BANDS = (0, 0.01, 0.10, 0.25, 0.50)
_STATES = ("p_slight", "p_moderate", "p_extensive", "p_complete")
_RENAMED = {
    "id": "asset_id",
    "site_code": "site",
    "code": "asset",
    "name": "asset_name",
    "bridge_class": "class",
    "made_up": "synthetic",
}
_KEPT = (
    *("lon", "lat", "position_approximate", "distance_km", "pga", "sa03", "sa10", "ground_used"),
    *("loss_ratio", "rebuild_cost", "loss", "loss_retrofitted", "currency", "price_year"),
    *("kind", "assessed", "outside_method", "shares", "assumed"),
)


@dataclass(frozen=True)
class Total:
    """Amounts of different currencies or price years are never added together."""

    currency: str
    price_year: int
    bridges: int
    rebuild_cost: float
    loss: float
    loss_retrofitted: float


class Results(Sequence[dict[str, Any]]):
    """One row to an asset, built when it is asked for, so that a page costs a page's rows."""

    def __init__(
        self, assessment: Assessment, sites: Iterable[Site], *, worst_first: bool = False
    ) -> None:
        with np.load(BytesIO(assessment.columns)) as stored:
            chosen = np.flatnonzero(np.isin(stored["site_id"], [site.pk for site in sites]))
            if worst_first:  # NaN sorts last
                severe = stored["shares"][chosen, 2:].sum(axis=1)
                chosen = chosen[np.argsort(-severe, kind="stable")]
            self._columns = {_RENAMED.get(n, n): stored[n][chosen] for n in (*_RENAMED, *_KEPT)}
        self._assumable = assessment.parameters["assumable"]

    def __len__(self) -> int:
        return len(self._columns["asset_id"])

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return list(self._rows(index))
        return next(self._rows([index]))

    def __iter__(self) -> Iterator[dict[str, Any]]:
        return self._rows(slice(None))

    def summary(self) -> dict[str, Any]:
        column = self._columns
        assessed, priced = column["assessed"], ~np.isnan(column["loss"])
        bands = np.digitize(column["shares"][assessed, 2:].sum(axis=1), BANDS)
        return {
            "assessed": int(assessed.sum()),
            "not_assessed": int((~assessed).sum()),
            "unpriced": int((assessed & ~priced).sum()),
            "with_assumptions": int((assessed & column["assumed"].any(axis=1)).sum()),
            "synthetic": int((assessed & column["synthetic"]).sum()),
            "by_band": np.bincount(bands, minlength=len(BANDS) + 1)[1:].tolist(),
            "totals": list(self._totals(priced)),
        }

    def _totals(self, priced: Any) -> Iterator[Total]:
        currencies, years = self._columns["currency"], self._columns["price_year"]
        for currency, year in sorted({*zip(currencies[priced], years[priced], strict=True)}):
            rows = priced & (currencies == currency) & (years == year)
            sums = (
                self._columns[n][rows].sum() for n in ("rebuild_cost", "loss", "loss_retrofitted")
            )
            yield Total(str(currency), int(year), int(rows.sum()), *map(float, sums))

    def _rows(self, chosen: Any) -> Iterator[dict[str, Any]]:
        values = [column[chosen].tolist() for column in self._columns.values()]
        for cells in zip(*values, strict=True):
            row = dict(zip(self._columns, cells, strict=True))
            row |= zip(_STATES, row.pop("shares"), strict=True)
            row = {k: None if isinstance(v, float) and math.isnan(v) else v for k, v in row.items()}
            flags = zip(self._assumable, row["assumed"], strict=True)
            row["assumed"] = [name for name, assumed in flags if assumed]
            yield _described(row)


def _described(row: dict[str, Any]) -> dict[str, Any]:
    assessed, kind = row.pop("assessed"), row.pop("kind")
    row["status"] = "assessed" if assessed else "not_assessed"
    row["p_severe"] = row["p_extensive"] + row["p_complete"] if assessed else None
    row["band"] = sum(row["p_severe"] >= start for start in BANDS) if assessed else 0
    if row["loss"] is None:
        row["currency"], row["price_year"] = "", None
    else:
        row["price_year"] = int(row["price_year"])
    if row["lon"] is None:
        row["reason"], row["ground_used"] = "no_position", ""
    elif kind != "bridge":
        row["reason"] = "not_a_bridge"
    else:
        row["reason"] = "no_rebuild_cost" if row["loss"] is None else ""
    return row
