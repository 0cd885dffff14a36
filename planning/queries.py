"""The repair list: every open defect that calls for a repair, ranked and priced."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import lru_cache
from types import SimpleNamespace
from typing import Any, NamedTuple

from django.core.exceptions import ValidationError
from django.db.models import QuerySet, Sum
from django.utils import timezone

from assets.models import Asset
from core.models import Site
from core.tables.cells import Label
from planning import ordered
from planning.backlog import Backlog
from planning.books import Books, books
from planning.methods import pricing
from planning.models import Need, NeedTally, Price
from planning.ranking import Ranking, ShortRanking, in_order
from planning.services import needs
from planning.treatments import MEASURES, treatment_name
from planning.treatments import PRICING as PRICING
from planning.treatments import treatment_choices as treatment_choices  # a migration names it here
from ratings.urgency import Urgency

_SHORT = 5000  # repairs
_SUMMED_BY = ("site_id", "urgency_rank", "treatment", "measured", "synthetic", "to_judge")


def repairs(sites: Any, chosen: Mapping[str, Any] | None = None, assets: Any = None) -> Ranking:
    """The list of some sites, or of some of their assets, narrowed by `RepairFilters`.

    A filter that is not valid raises a ValidationError.
    """
    from planning.filters import RepairFilters  # slow to import, and a command may need none

    needs.bring_up_to_date()
    prices, given = books(sites), dict((chosen or {}).items())

    def narrowed(model: Any, **instead: str) -> QuerySet:
        filters = RepairFilters(given | instead, model.objects.filter(site__in=list(prices)))
        if not filters.is_valid():
            raise ValidationError(dict(filters.errors.as_data()))
        return filters.qs

    rows = narrowed(Need) if assets is None else narrowed(Need).filter(asset__in=assets)
    if assets is not None or given.get("q") or given.get("asset") or given.get("ordered") == "yes":
        return _counted(rows, prices)
    stored = narrowed(NeedTally, ordered="").values_list(*_SUMMED_BY)
    sums = {
        tuple(facets): SimpleNamespace(
            **dict(zip(_SUMMED_BY, facets, strict=True)), repairs=count, cost=int(cost)
        )
        for *facets, count, cost in stored.annotate(Sum("repairs"), Sum("cost"))
    }
    if given.get("ordered") == "no":  # few are ordered, so those are counted and taken away
        for taken in needs.tallies_of(narrowed(Need, ordered="yes"), prices, _SUMMED_BY):
            if left := sums.get(tuple(getattr(taken, name) for name in _SUMMED_BY)):
                left.repairs, left.cost = left.repairs - taken.repairs, left.cost - taken.cost
    return Ranking(rows, Backlog((each for each in sums.values() if each.repairs), prices), prices)


def repairs_of(asset: Asset) -> Ranking:
    needs.bring_up_to_date()
    return _counted(Need.objects.filter(asset=asset), books([asset.site_id]))


def ranked_repairs() -> QuerySet[Need]:
    """For a caller that wants only the order. A row's `pk` is its defect's."""
    needs.bring_up_to_date()
    return in_order(Need.objects.all(), timezone.localdate())


def _counted(rows: QuerySet[Need], prices: Books) -> Ranking:
    backlog = Backlog(needs.tallies_of(rows, prices, _SUMMED_BY), prices)
    return (ShortRanking if backlog.total.repairs <= _SHORT else Ranking)(rows, backlog, prices)


class RepairLine(NamedTuple):
    """One line of the repair list, as little of it as a budget needs."""

    defect_id: int
    asset_id: int
    site_id: int
    urgency: str
    due_on: date | None
    component: str  # the full code, such as KEL-W14-B10-BM03
    component_type: str
    defect: str
    scheme: str
    treatment: str  # blank: an engineer must choose it
    measure: str
    quantity: Decimal | None
    unit_price: Decimal | None
    cost: Decimal | None  # None: unpriced, which is not free
    currency: str  # the site's
    price_year: int | None  # of this line's price: lines may differ. None with no unit price.
    pricing: str  # own, placeholder, or why there is no cost: a key of PRICING
    ordered: bool  # it is in a live work order


def repair_lines(sites: Any) -> Iterator[RepairLine]:
    """Every open defect that calls for a repair, of these sites' assets in service, unranked.

    `sites` is a queryset, or sites, or their ids.
    """
    needs.bring_up_to_date()
    prices, held, urgencies = books(sites), set(ordered.defects()), Urgency.values

    @lru_cache(maxsize=65_536)
    def priced(site_id: int, treatment: str, quantity: float | None) -> tuple:
        book = prices[site_id]
        each = book.estimate(treatment, quantity)
        return (
            *(treatment, each.treatment.measure if each.treatment else "", each.quantity),
            *(each.unit_price, each.cost, book.currency, each.price_year, each.pricing),
        )

    rows = Need.objects.filter(site__in=list(prices)).values_list(
        *("defect_id", "asset_id", "site_id", "urgency_rank", "due_on", "code"),
        *("treatment", "quantity", "component", "defect_kind", "scheme"),
    )
    for pk, asset, site, rank, due_on, code, treatment, quantity, *what in rows.iterator(5000):
        where = (pk, asset, site, urgencies[rank], due_on, f"{prices[site].site_code}-{code}")
        yield RepairLine._make((*where, *what, *priced(site, treatment, quantity), pk in held))


@dataclass(frozen=True)
class BookLine:
    """A treatment in a site's price book."""

    treatment: pricing.Treatment
    own: Price | None
    usable: pricing.UnitPrice | None  # the price in force, if there is one in the site's currency
    repairs: int  # on the site's list

    @property
    def name(self) -> str:
        return treatment_name(self.treatment)

    @property
    def measure_name(self) -> Label:
        return MEASURES[self.treatment.measure]

    @property
    def placeholder(self) -> pricing.UnitPrice:
        return pricing.PLACEHOLDERS[self.treatment.key]


def book_lines(site: Site) -> list[BookLine]:
    needs.bring_up_to_date()
    book, own = books([site.pk])[site.pk], {price.treatment: price for price in site.prices.all()}
    used = dict(
        NeedTally.objects.filter(site=site).values_list("treatment").annotate(Sum("repairs"))
    )
    return [
        BookLine(each, own.get(key), book.price(key), used.get(key, 0))
        for key, each in pricing.TREATMENTS.items()
    ]
