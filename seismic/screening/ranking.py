"""The standing results as a ranked list, which is filtered and paged as arrays."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import compress
from typing import Any

import numpy as np
from django.db.models import QuerySet
from numpy.typing import NDArray

from assets.choices import Kind
from assets.models import Asset
from core.models import Site
from seismic import standing
from seismic.columnar import Columns
from seismic.screening.choices import Level
from seismic.screening.methods import triage
from seismic.screening.methods.screening import DEFICIENCIES
from seismic.screening.services import SCREENING

Row = dict[str, Any]
FIGURES = (
    *("asset_id", "level", "level_low", "score", "score_low", "sheet", "unit", "unknown_items"),
    *("unseating", "unseating_low", "strength", "strength_low", "stability", "stability_low"),
    *("caltrans", "caltrans_low", "japanese_rank", "seat_check"),
    *("triage_group", "zone_rise", "triage_assumed", "first_works"),
    *("evaluation", "capacity_ratio", "demand_pga", "zone_assumed"),
    *("deficiencies", "outside_method"),
)
_MATCHED = ("level", "sheet", "evaluation")
_FILTERS = (*_MATCHED, "certainty", "deficiency")
_LISTS = {"first_works": triage.FIRST_WORKS, "deficiencies": DEFICIENCIES}


class Ranking:
    """`chosen` has the values of `RankingFilters`. A rank is among all the bridges of `sites`.

    `among` narrows the rows to some assets. Slices have the `Asset` as `bridge`, for the pages.
    """

    def __init__(
        self,
        sites: Iterable[Site],
        chosen: Mapping[str, Any] | None = None,
        among: QuerySet[Asset] | None = None,
    ) -> None:
        self._sites, chosen = list(sites), chosen or {}
        self.current = standing.current(SCREENING, self._sites)
        self._narrowed = among is not None or any(chosen.get(name) for name in _FILTERS)
        self._columns = columns = self.current.columns(FIGURES)
        self._rows = np.empty(0, np.int64)
        if not columns:
            return
        in_order = _ranked(columns, chosen.get("order", ""))
        columns["rank"] = np.argsort(in_order) + 1
        self._rows = in_order[_matching(columns, chosen, among)[in_order]]

    def __len__(self) -> int:
        return len(self._rows)

    def __getitem__(self, part: slice) -> list[Row]:
        rows = list(rows_of(self._columns, self._rows[part]))
        bridges = Asset.objects.select_related("site").in_bulk([row["asset_id"] for row in rows])
        return [row | naming(each := bridges[row["asset_id"]]) | {"bridge": each} for row in rows]

    def __iter__(self) -> Iterator[Row]:
        """All the rows, for a file. A whole list ends with the bridges that no run has seen."""
        assets = Asset.objects.filter(site__in=self._sites).order_by("pk")
        names = ("pk", "site__code", "code", "name", "synthetic", "site__synthetic")
        labels = {pk: _labelled(*rest) for pk, *rest in assets.values_list(*names)}
        for row in rows_of(self._columns, self._rows):
            yield row | labels.pop(row["asset_id"])
        if not self._narrowed:
            bridges = set(assets.in_service().filter(kind=Kind.BRIDGE).values_list("pk", flat=True))
            yield from (labels[pk] | {"status": "not_assessed"} for pk in labels if pk in bridges)

    def tally(self) -> list[tuple[Level, int, int]]:
        """The bridges of each level, and how many of them are certain of it. No filter applies."""
        summaries = [each.summary for each in self.current.standings]

        def total(part: str, level: Level) -> int:
            return sum(each[part][level] for each in summaries)

        return [(level, total("levels", level), total("certain", level)) for level in Level]


def rows_of(columns: Columns, rows: Sequence[int] | NDArray[Any]) -> Iterator[Row]:
    """As plain values. What is unknown is None."""
    plain = {name: _plain(name, values[rows]) for name, values in columns.items()}
    return (dict(zip(plain, row, strict=True)) for row in zip(*plain.values(), strict=True))


def _plain(name: str, values: NDArray[Any]) -> list[Any]:
    if name in _LISTS:
        return [list(compress(_LISTS[name], flags)) for flags in values.tolist()]
    if values.dtype.kind == "f":
        return np.where(np.isnan(values), np.array(None), values).tolist()
    return values.tolist()


def _ranked(columns: Columns, order: str) -> NDArray[Any]:
    keys = [columns["asset_id"], -columns["score_low"], -columns["score"]]  # the last one leads
    if order == "caltrans":
        keys += [-columns["caltrans_low"], -columns["caltrans"]]
    elif order == "triage":
        group = np.select([columns["triage_group"] == each for each in triage.GROUPS], [0, 1, 2])
        keys += [-np.nan_to_num(columns["zone_rise"]), group]
    return np.lexsort(keys)


def _matching(
    columns: Columns, chosen: Mapping[str, Any], among: QuerySet[Asset] | None
) -> NDArray[np.bool_]:
    kept = np.ones(len(columns["asset_id"]), bool)
    for name in _MATCHED:
        if chosen.get(name):
            kept &= columns[name] == chosen[name]
    if chosen.get("certainty"):
        kept &= (columns["level"] == columns["level_low"]) == (chosen["certainty"] == "certain")
    if chosen.get("deficiency"):
        kept &= columns["deficiencies"][:, DEFICIENCIES.index(chosen["deficiency"])]
    if among is not None:
        kept &= np.isin(columns["asset_id"], list(among.order_by().values_list("pk", flat=True)))
    return kept


def naming(bridge: Asset) -> Row:
    return _labelled(bridge.site.code, bridge.code, bridge.name, bridge.is_synthetic)


def _labelled(site: str, code: str, name: str, *synthetic: bool) -> Row:
    named = {"site": site, "asset": code, "asset_name": name, "synthetic": any(synthetic)}
    return named | {"status": "assessed"}  # an unknown widens a score, and stops none
