"""An earthquake's one ranked list: the prediction beside what inspectors found."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from copy import copy
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from assets.models import Asset
from core import changes
from core.text import fold
from inspections.models import Inspection
from inspections.schedule.choices import OUTSTANDING, AssignmentStatus
from inspections.schedule.queries import ASSIGNMENTS
from seismic import columnar
from seismic.events.choices import Outcome, Shown
from seismic.events.found import Fieldwork
from seismic.events.methods import triage
from seismic.events.models import Event, Ranking
from seismic.totals import BANDS

_NOTHING = {"asset_id": np.int64, "site_id": np.int64, "band": np.int8, "grounds": np.str_}


@dataclass(frozen=True)
class Band:
    """One colour's assets, and what was found on them. Band 0 is those not assessed."""

    number: int
    assets: int
    outstanding: int
    outcomes: Mapping[str, int]


class Ranked(Sequence[dict[str, Any]]):
    """Of an event that `queries.described` has limited to the reader's sites.

    A row is built when it is asked for, so that a page costs a page's rows.
    """

    def __init__(self, event: Event) -> None:
        self._sites = {fold(each.site.code): each.site_id for each in event.at_sites}
        self._columns = _in_order(event)
        self._work = Fieldwork(event, event.at_sites)

    def __len__(self) -> int:
        return len(self._columns["asset_id"])

    def __getitem__(self, index: Any) -> Any:
        return self._rows(index) if isinstance(index, slice) else self._rows([index])[0]

    def __iter__(self) -> Iterator[dict[str, Any]]:
        for start in range(0, len(self), changes.BATCH):
            yield from self[start : start + changes.BATCH]

    def narrowed(self, site: str = "", band: str = "", show: str = "", asset: Any = None) -> Self:
        """By the list's filters, and a queryset of assets. Each row keeps its rank."""
        columns = self._columns
        kept = np.ones(len(self), bool)
        if site:
            kept &= columns["site_id"] == self._sites.get(fold(site), 0)
        if band:
            kept &= columns["band"] == int(band)
        if show:
            kept &= self._shown(show)
        if asset is not None:
            kept &= self._among(asset.values_list("pk", flat=True))
        narrowed = copy(self)
        narrowed._columns = {name: values[kept] for name, values in columns.items()}
        return narrowed

    def bands(self) -> list[Band]:
        """Worst first, and then those that were not assessed."""
        numbers, waiting = self._columns["band"], self._shown(Shown.OUTSTANDING)
        found = Counter(
            (band, self._work.found[pk].outcome)
            for pk, band in zip(self._columns["asset_id"].tolist(), numbers.tolist(), strict=True)
            if pk in self._work.found
        )
        return [
            Band(
                number,
                assets=int((numbers == number).sum()),
                outstanding=int((waiting & (numbers == number)).sum()),
                outcomes={outcome.value: found[number, outcome] for outcome in Outcome},
            )
            for number in range(len(BANDS), -1, -1)
        ]

    def progress(self) -> dict[str, int]:
        """Counts of assets: to inspect, by their assignment's status, and by what was found."""
        ids = self._columns["asset_id"].tolist()
        statuses = Counter(map(self._work.statuses.get, ids))
        found = [self._work.found[pk] for pk in ids if pk in self._work.found]
        return {
            "to_inspect": int(self._shown(Shown.TO_INSPECT).sum()),
            "outstanding": int(self._shown(Shown.OUTSTANDING).sum()),
            "unassigned": int(self._unassigned().sum()),
            "started": statuses[AssignmentStatus.STARTED],
            "cancelled": statuses[AssignmentStatus.CANCELLED],
            "inspected": len(found),
            "unapproved": sum(not each.approved for each in found),
            "emergencies": sum(each.outcome == Outcome.EMERGENCY for each in found),
        }

    def unplaced(self) -> int:
        return int(np.isnan(self._columns["lon"]).sum()) if len(self) else 0

    def _shown(self, show: str) -> Any:
        statuses, found = self._work.statuses, self._work.found
        if show == Shown.TO_INSPECT:
            return (self._columns["grounds"] != "") | self._among(statuses)
        if show == Shown.OUTSTANDING:
            under_way = self._among(pk for pk in statuses if statuses[pk] in OUTSTANDING)
            return under_way | self._unassigned()
        return self._among(pk for pk in found if show in (Shown.INSPECTED, found[pk].outcome))

    def _unassigned(self) -> Any:
        return (self._columns["grounds"] != "") & ~self._among(self._work.attended)

    def _among(self, asset_ids: Any) -> Any:
        return np.isin(self._columns["asset_id"], list(asset_ids))

    def _rows(self, chosen: Any) -> list[dict[str, Any]]:
        values = (column[chosen].tolist() for column in self._columns.values())
        rows = [
            {
                name: None if isinstance(cell, float) and math.isnan(cell) else cell
                for name, cell in zip(self._columns, cells, strict=True)
            }
            for cells in zip(*values, strict=True)
        ]
        work = self._work
        ids: list[Any] = [row["asset_id"] for row in rows]
        assets = Asset.objects.select_related("site").in_bulk(ids)
        assignments = ASSIGNMENTS.in_bulk([work.assignments.get(pk, 0) for pk in ids])
        found = {pk: work.found[pk].inspection_id for pk in ids if pk in work.found}
        with_authors = Inspection.objects.select_related("asset__site", "recorded_by")
        inspections = with_authors.in_bulk([0, *found.values()])
        for pk, row in zip(ids, rows, strict=True):
            row |= {
                "asset": assets[pk],
                "assignment": assignments.get(work.assignments.get(pk, 0)),
                "found": work.found.get(pk),
                "inspection": inspections.get(found.get(pk, 0)),
                "reason": "" if row["band"] else row["reason"],  # else it is of the loss
            }
        return rows


def _in_order(event: Event) -> columnar.Columns:
    rankings = Ranking.objects.filter(response__in=event.at_sites)
    sites = []
    for site_id, threshold_g, packed in rankings.values_list(
        "response__site", "threshold_g", "columns"
    ):
        columns = columnar.unpack(packed)
        shared = {"site_id": site_id, "threshold_g": threshold_g}
        sites.append(columns | {n: np.full(len(columns["asset_id"]), v) for n, v in shared.items()})
    if not sites:
        return {name: np.empty(0, kind) for name, kind in _NOTHING.items()}
    joined = {name: np.concatenate([each[name] for each in sites]) for name in sites[0]}
    order = triage.order(joined["chance"], joined["importance"], joined["pga"], joined["asset_id"])
    # An asset that was entered by mistake may have been deleted since.
    registered = Asset.objects.filter(site__in=[each.site_id for each in event.at_sites])
    still_there = list(registered.order_by().values_list("pk", flat=True))
    order = order[np.isin(joined["asset_id"][order], still_there)]
    ranks = np.arange(1, len(order) + 1)
    return {name: values[order] for name, values in joined.items()} | {"rank": ranks}
