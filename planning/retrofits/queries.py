"""The seismic priority list. The caller chooses sites that the reader may see."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

import numpy as np
from django.db.models import Q, QuerySet
from numpy.typing import NDArray

from assets.choices import HARBOUR_KINDS, Kind
from assets.models import Asset
from core.arrays import AsList
from core.changes import BATCH
from core.models import Site
from planning.retrofits import candidate
from planning.retrofits.candidate import Candidate, Ranked
from planning.retrofits.choices import Level, Pricing
from planning.retrofits.figures import PRICINGS, Figures, Prices, calling_for_action, figures
from planning.retrofits.methods import cost, priority
from seismic.columnar import Columns
from seismic.wharves import queries as wharves

_SPARE = 50  # leaders read beyond those asked for, as some may have been retired since the run


@dataclass(frozen=True)
class Tally:
    level: Level
    assets: int
    unpriced: int  # their cost or their benefit is unknown
    synthetic: int  # of those that have a cost
    cost: Decimal | None  # of those that have one


@dataclass(frozen=True)
class Ranking(Sequence[Ranked]):
    """Assets in order of priority. A row is built when it is asked for, so a page costs a page."""

    columns: Columns
    checked: Mapping[int, Any]
    prices: Prices

    def __len__(self) -> int:
        return len(self.columns["id"])

    def __getitem__(self, index: Any) -> Any:
        if not isinstance(index, slice):
            place = range(len(self))[index]
            return self[place : place + 1][0]
        part = self.where(index)
        ranks = dict(zip(part.columns["id"].tolist(), range(1, len(self) + 1)[index], strict=True))
        assets = Asset.objects.select_related("site").order_by().in_bulk(ranks)
        places = {pk: (asset.site_id, asset.route) for pk, asset in assets.items()}
        return [Ranked(ranks[c.asset_id], assets[c.asset_id], c) for c in part.candidates(places)]

    def __iter__(self) -> Iterator[Ranked]:
        for start in range(0, len(self), BATCH):
            yield from self[start : start + BATCH]

    def where(self, chosen: NDArray[Any] | slice) -> "Ranking":
        return replace(self, columns={name: v[chosen] for name, v in self.columns.items()})

    def having(self, level: str = "", pricing: str = "", flagged: bool | None = None) -> "Ranking":
        columns, chosen = self.columns, np.ones(len(self), bool)
        if level:
            chosen &= columns["level"] == priority.LEVELS.index(level)
        if pricing:
            chosen &= columns["pricing"] == PRICINGS.index(Pricing(pricing))
        if flagged is not None:
            over = cost.over_limit(columns["share_of_new"], self.prices.rates)
            chosen &= (over == flagged) & ~np.isnan(columns["share_of_new"])
        return self.where(chosen)

    def by_level(self) -> list[Tally]:
        tallies = []
        for place, level in enumerate(priority.LEVELS):
            rows = self.columns["level"] == place
            costs, yields = self.columns["total"][rows], self.columns["yield"][rows]
            total = Decimal(int(np.nansum(costs))) if (costs > 0).any() else None
            counts = (np.isnan(yields), self.columns["made_up"][rows] & (costs > 0))
            unpriced, synthetic = (int(each.sum()) for each in counts)
            tallies.append(Tally(Level(level), len(costs), unpriced, synthetic, total))
        return tallies

    def candidates(self, places: Mapping[int, tuple[int, str]]) -> Iterator[Candidate]:
        return candidate.from_columns(self.columns, places, self.checked, self.prices)


def in_service(sites: Iterable[Site]) -> QuerySet[Asset]:
    return Asset.objects.in_service().filter(site__in=sites).order_by()


def ranking(
    sites: Iterable[Site], assets: QuerySet[Asset] | None = None, price_year: int | None = None
) -> Ranking:
    """Every asset in service, or those of `assets`, whether or not any run has reached it."""
    sites = list(sites)
    chosen = in_service(sites) if assets is None else assets
    return _ranking(chosen, figures(sites, price_year), wharves.levels(sites))


def of_bridge(sites: Iterable[Site], bridge: Asset) -> Candidate:
    known = figures(list(sites))
    alone = Ranking(known.of(np.array([bridge.pk]), np.array([False]), {}), {}, known.prices)
    return next(alone.candidates({bridge.pk: (bridge.site_id, bridge.route)}))


def candidates(sites: Iterable[Site], price_year: int | None = None) -> Iterator[Candidate]:
    """In order of priority, with the unpriced, and without the bridges that would gain nothing."""
    sites = list(sites)
    rows = in_service(sites).values_list("pk", "site", "route")
    places = {pk: (site, route) for pk, site, route in rows}
    found = ranking(sites, price_year=price_year).candidates(places)
    return (each for each in found if not each.gains_nothing)


def top(sites: Iterable[Site], kind: str = "", count: int = 5) -> list[Ranked]:
    """The first of those with an urgent level or a retrofit that gains, ranked from 1."""
    sites = list(sites)
    known, checked = figures(sites), wharves.levels(sites)
    assets = in_service(sites).filter(kind=kind) if kind else in_service(sites)
    if kind in ("", Kind.BRIDGE):
        urgent = [pk for pk, each in checked.items() if each.level != Level.ROUTINE]
        assets = assets.filter(pk__in=[*known.leaders[: count + _SPARE].tolist(), *urgent])
    head = _ranking(assets, known, checked)
    return head.where(calling_for_action(head.columns))[:count]


def _ranking(assets: QuerySet[Asset], known: Figures, checked: Mapping[int, Any]) -> Ranking:
    found = assets.order_by().aggregate(
        ids=AsList("pk"), harbour=AsList("pk", filter=Q(kind__in=HARBOUR_KINDS))
    )
    ids = np.sort(np.array(found["ids"], np.int64))
    harbour = np.isin(ids, found["harbour"])
    return Ranking(known.of(ids, harbour, checked), checked, known.prices)
