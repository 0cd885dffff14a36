"""Reading a stored loss run."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any, Self

import numpy as np

from core.tables.columnar import ColumnRows
from core.text import tidy
from seismic.choices import Grouping, Reason, Susceptibility
from seismic.columnar import Columns
from seismic.totals import BANDS, Summary, Total

_STATES = ("p_slight", "p_moderate", "p_extensive", "p_complete")
_RENAMED = {
    "id": "asset_id",
    "site_code": "site",
    "code": "asset",
    "name": "asset_name",
    "bridge_class": "class",
    "made_up": "synthetic",
}
_GROUPED_BY = {Grouping.SITE: "site_code", Grouping.ROUTE: "route", Grouping.CLASS: "bridge_class"}
_SUMMED = ("rebuild_cost", "loss", "loss_retrofitted", "loss_shaking", "loss_worst_ground")
_NUMBERS = (
    *("lon", "lat", "distance_km", "pga", "sa03", "sa10", "restore_days", *_SUMMED),
    *("loss_ratio", "loss_ratio_retrofitted", "loss_sd", "loss_retrofitted_sd"),
)
_WORDS = ("kind", "route", "importance", "curves")
_SHOWN = (*_RENAMED, *_NUMBERS, *_WORDS, "site_id", "position_approximate", "outside_method")
#: The stored columns that `Results` reads.
NEEDED = (
    *(*_SHOWN, "assessed", "shares", "assumed", "susceptibility"),
    *("ground_used", "currency", "price_year"),
)


class Results(Sequence[dict[str, Any]]):
    """One row to an asset, built when it is asked for, so that a page costs a page's rows."""

    def __init__(self, columns: Columns, assumable: Sequence[str], rows: Any = slice(None)) -> None:
        self._all, self._assumable = _completed(columns), assumable
        self._rows = np.arange(len(columns["id"]))[rows]

    def __len__(self) -> int:
        return len(self._rows)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return list(self.only(index))
        return next(iter(self.only([index])))

    def __iter__(self) -> Iterator[dict[str, Any]]:
        for row in self.table():
            yield row | {"assumed": row["assumed"].split()}

    def column(self, name: str) -> Any:
        """A stored column, by its stored name."""
        return self._all[name].take(self._rows, axis=0)

    def only(self, rows: Any) -> Self:
        return type(self)(self._all, self._assumable, self._rows[rows])

    def matching(self, *, kind: str = "", q: str = "", asset: str = "") -> Self:
        """`q` is a part of a code, a name or a route; `asset` is a whole code or name."""
        rows = (self.column("kind") == kind) | (not kind)
        if q or asset:
            code, name, route = (
                np.strings.lower(self.column(each)) for each in ("code", "name", "route")
            )
            part, whole = tidy(q).lower(), tidy(asset).lower()
            rows &= np.any(
                [np.strings.find(each, part) >= 0 for each in (code, name, route)], axis=0
            )
            rows &= (code == whole) | (name == whole) | (not whole)
        return self.only(rows)

    def worst_first(self) -> Self:
        """By the chance of extensive damage or worse, then importance. NaN sorts last."""
        importance = self.column("importance")
        order = np.select([importance == each for each in ("special", "A", "C")], [0, 1, 3], 2)
        return self.only(np.lexsort((order, -self.severe)))

    def dearest_first(self) -> Self:
        """By loss, and then those with no loss in money by their loss ratio."""
        return self.only(np.lexsort((-self.column("loss_ratio"), -self.column("loss"))))

    def split(self, name: str) -> Iterator[tuple[Any, Self]]:
        values, places = np.unique(self.column(name), return_inverse=True)
        order, ends = np.argsort(places, kind="stable"), np.cumsum(np.bincount(places))
        for value, rows in zip(values.tolist(), np.split(order, ends), strict=False):
            yield value, self.only(rows)

    def by(self, grouping: str, most: int | None = None) -> list[tuple[str, Summary]]:
        """The groups whose loss is the greatest come first."""
        parts = list(self.split(_GROUPED_BY[Grouping(grouping)]))
        parts.sort(key=lambda part: -np.nansum(part[1].column("loss")))
        return [(value, part.summary()) for value, part in parts[:most]]

    @cached_property
    def severe(self) -> Any:
        return self.column("shares")[:, 2:].sum(axis=1)

    @cached_property
    def bands(self) -> Any:
        """1 to 5, or 0 for what was not assessed."""
        return np.where(self.column("assessed"), np.digitize(self.severe, BANDS), 0)

    def count_by_band(self) -> list[int]:
        return np.bincount(self.bands, minlength=len(BANDS) + 1)[1:].tolist()

    def count_unreached(self) -> tuple[int, int]:
        """How many an earthquake gave no shaking: off a ShakeMap's grid, and with no position."""
        causes = self._causes()
        unplaced = causes[Reason.NO_POSITION]
        return int((causes[Reason.OFF_GRID] & ~unplaced).sum()), int(unplaced.sum())

    def summary(self) -> Summary:
        assessed, priced = self.column("assessed"), ~np.isnan(self.column("loss"))
        bridge = self.column("kind") == "bridge"

        def count(flags: Any) -> int:
            return int((assessed & flags).sum())

        return Summary(
            assessed=count(True),
            not_assessed=int((~assessed).sum()),
            unpriced=count(~priced),
            with_assumptions=count(self.column("assumed").any(axis=1)),
            unknown_liquefaction=count(bridge & (self.column("susceptibility") < 0)),
            synthetic=count(self.column("made_up")),
            harbour=count(~bridge),
            totals=[
                alike._total(currency, int(year))
                for year, of_year in self.only(priced).split("price_year")
                for currency, alike in of_year.split("currency")
            ],
        )

    def table(self) -> ColumnRows:
        """What the rows hold, a column at a time."""
        column = self.column
        assessed, unpriced = column("assessed"), np.isnan(column("loss"))
        liquefaction = np.array(Susceptibility.values)[column("susceptibility")]
        return ColumnRows(
            {
                **{_RENAMED.get(name, name): column(name) for name in _SHOWN},
                **dict(zip(_STATES, column("shares").T, strict=True)),
                "p_severe": self.severe,
                "band": self.bands,
                "status": np.where(assessed, "assessed", "not_assessed"),
                "reason": self._reasons(),
                "ground_used": np.where(assessed | (column("pga") >= 0), column("ground_used"), ""),
                "liquefaction": np.where(assessed & (column("kind") == "bridge"), liquefaction, ""),
                "currency": np.where(unpriced, "", column("currency")),
                "price_year": np.ma.array(np.nan_to_num(column("price_year")), int, mask=unpriced),
                "assumed": self._assumed(),
            }
        )

    def _total(self, currency: str, year: int) -> Total:
        before, after = self.column("loss_sd"), self.column("loss_retrofitted_sd")
        spreads = (np.linalg.norm(before), before.sum(), np.linalg.norm(after), after.sum())
        sums = (self.column(name).sum() for name in _SUMMED)
        known: list[Any] = [None if np.isnan(each) else float(each) for each in (*sums, *spreads)]
        return Total(currency, year, len(self), *known)

    def _causes(self) -> dict[Reason, Any]:
        """The rows to which each applies. The first that applies is a row's reason."""
        column, in_earthquake = self.column, self._all["in_earthquake"]
        return {
            Reason.NO_POSITION: in_earthquake & np.isnan(column("lon")),
            Reason.OFF_GRID: in_earthquake & np.isnan(column("pga")),
            Reason.NO_CURVES: ~column("assessed") & (column("kind") != "bridge"),
            Reason.NO_ZONE: ~column("assessed"),
            Reason.NO_REBUILD_COST: np.isnan(column("loss")),
        }

    def _reasons(self) -> Any:
        causes = self._causes()
        first = np.select([*causes.values()], range(1, len(causes) + 1), 0)
        return np.array(["", *(cause.value for cause in causes)])[first]

    def _assumed(self) -> Any:
        """Names with spaces between."""
        bits = 1 << np.arange(len(self._assumable))
        sets, places = np.unique(self.column("assumed") @ bits, return_inverse=True)
        names = [" ".join(np.compress(each & bits, self._assumable)) for each in sets]
        return np.array(names, object)[places]


def _completed(columns: Columns) -> Columns:
    """Annual loss has no shaking, and a run of method version 1 lacks more."""
    if "in_earthquake" in columns:
        return columns
    count = len(columns["id"])
    return {
        **dict.fromkeys(_NUMBERS, np.full(count, np.nan)),
        **dict.fromkeys(_WORDS, np.full(count, "")),
        "susceptibility": np.full(count, -1),
        "loss_shaking": columns["loss"],
        "in_earthquake": np.array("pga" in columns),
        **columns,
    }
