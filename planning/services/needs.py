"""Keeps the repair list's rows and tallies in step with defects, the register and prices."""

import hashlib
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from functools import cache
from operator import itemgetter
from typing import Any

from django.db import transaction
from django.db.models import Count, QuerySet

from assets.models import Asset
from core import bulk, parameters
from core.changes import BATCH
from core.models import Site
from inspections.choices import DefectStatus
from inspections.models import QUANTITIES, Defect
from planning.books import Books, books
from planning.methods import pricing
from planning.models import FACETS, Edition, Need, NeedTally
from ratings.schemes import SCHEMES, in_force

_FORMAT = 1  # raise it when this module derives anything differently
_COPIED = {
    **{name: name for name in ("site_id", "asset_id", "urgency_rank", "severity")},
    **{name: name for name in ("first_seen", "due_on")},
    **{name: f"asset__{name}" for name in ("kind", "synthetic", "importance")},
    "defect_id": "pk",
    "scheme": "latest__inspection__scheme",
    "inspection": "latest__inspection__kind",
    "component": "latest__component__type",
    "defect_kind": "latest__defect",
}
_CODES = ("asset__code", "latest__component__unit__code", "latest__component__code")

Row = dict[str, Any]


@transaction.atomic
def follow(asset_ids: Collection[int]) -> None:
    """For a batch of assets, which the caller has locked."""
    if not _can_follow():
        return
    gone, new = _rewrite(asset_ids)
    if not (changed := [*gone, *new]):
        return
    sites, treatments = ({row[name] for row in changed} for name in ("site_id", "treatment"))
    stored = NeedTally.objects.filter(site__in=sites, treatment__in=treatments)
    sums = _Sums(books(sites))
    for row in stored.values(*FACETS, "repairs", "cost"):
        sums.add(row, row["repairs"], row["cost"])
    sums.price([*({**row, "repairs": -1} for row in gone), *({**r, "repairs": 1} for r in new)])
    _replace(stored, sums.tallies())


@transaction.atomic
def reprice(site_ids: Collection[int], treatments: Collection[str]) -> None:
    if _can_follow():
        _retally(site__in=site_ids, treatment__in=treatments)


def bring_up_to_date() -> None:
    """Call this before reading. It has work only after an upgrade or a change of a scheme."""
    if Edition.objects.filter(digest=_digest()).exists():
        return
    with transaction.atomic():
        edition = lock()
        with parameters.pinned():  # after the lock: the caller's settings may be older
            if edition.digest != _digest():
                ids = list(Asset.objects.order_by("pk").values_list("pk", flat=True))
                for start in range(0, len(ids), BATCH):
                    _rewrite(ids[start : start + BATCH])
                _retally()
                edition.digest = _digest()
                edition.save()


def tallies_of(needs: QuerySet[Need], prices: Books, by: Sequence[str] = FACETS) -> list[NeedTally]:
    """Unsaved, and worked out afresh. `by` are the facets wanted: site, treatment and any more."""
    sums = _Sums(prices, by)
    sums.price(needs.order_by().values(*by, "quantity").annotate(repairs=Count("*")))
    return sums.tallies()


def lock() -> Edition:
    """One writer at a time, until the transaction ends: tallies are shared between assets."""
    return Edition.objects.select_for_update().get_or_create(pk=1)[0]


def _can_follow() -> bool:
    """Whether the list was made by the caller's rules. If not, its next reader makes it anew."""
    if lock().digest == _digest():
        return True
    Edition.objects.update(digest="")  # it may be the caller whose settings are out of date
    return False


@parameters.derived
def _digest() -> str:
    """Of all that a row or a tally depends on, other than records."""
    treatments = [
        (each.key, each.defects, sorted(each.components), each.from_level, each.measure, each.price)
        for each in pricing.TREATMENTS.values()
    ]
    grades = [
        (name, sorted((g.code, g.level, bool(g.doubt)) for g in in_force(name).grades()))
        for name in SCHEMES
    ]
    return hashlib.sha256(repr((_FORMAT, treatments, grades)).encode()).hexdigest()


def _rewrite(asset_ids: Collection[int]) -> tuple[list[Row], list[Row]]:
    """Return the rows taken out and the rows put in. One that changed is among both."""
    rows: Any = Need.objects.filter(asset__in=asset_ids).values()
    stored = {row["defect_id"]: row for row in rows}
    wanted = {row["defect_id"]: row for row in _derived(asset_ids)}
    gone = [row for pk, row in stored.items() if wanted.get(pk) != row]
    new = [row for pk, row in wanted.items() if stored.get(pk) != row]
    for start in range(0, len(gone), BATCH):
        Need.objects.filter(pk__in=[r["defect_id"] for r in gone[start : start + BATCH]]).delete()
    bulk.insert_values(Need, new)
    return gone, new


def _derived(asset_ids: Collection[int]) -> Iterator[Row]:
    defects = Defect.objects.filter(
        asset__in=asset_ids, status=DefectStatus.OPEN, asset__retired_on=None
    ).exclude(urgency="")
    of_finding = (f"latest__{name}" for name in ("grade", *QUANTITIES))
    schemes: Mapping[str, Any] = {name: in_force(name) for name in SCHEMES}
    for found in defects.order_by().values(*_COPIED.values(), *_CODES, *of_finding):
        row = {name: found[lookup] for name, lookup in _COPIED.items()}
        grade = schemes[row["scheme"]].grade(found["latest__grade"])
        treatment = pricing.treatment_for(row["component"], row["defect_kind"], grade.level)
        quantity = found[f"latest__{treatment.measure}"] if treatment else None
        yield row | {
            "code": "-".join(found[lookup] for lookup in _CODES),
            "to_judge": bool(grade.doubt),
            "treatment": treatment.key if treatment else "",
            "quantity": quantity,
            "measured": bool(quantity),
        }


def _retally(**which: Any) -> None:
    fresh = tallies_of(Need.objects.filter(**which), books(Site.objects.all()))
    _replace(NeedTally.objects.filter(**which), fresh)


def _replace(stored: QuerySet[NeedTally], fresh: list[NeedTally]) -> None:
    stored.delete()
    NeedTally.objects.bulk_create(fresh, batch_size=BATCH)


class _Sums:
    def __init__(self, prices: Books, by: Sequence[str] = FACETS) -> None:
        self._books, self._by, self._facets_of = prices, by, itemgetter(*by)
        self._repairs: Counter[tuple] = Counter()
        self._costs: Counter[tuple] = Counter()

    def add(self, row: Row, repairs: int, cost: int) -> None:
        facets = self._facets_of(row)
        self._repairs[facets] += repairs
        self._costs[facets] += cost

    def price(self, rows: Iterable[Row]) -> None:
        """Add rows that each stand for a number of `repairs` of one quantity."""
        cost_of = cache(self._cost)
        for row in rows:
            cost = cost_of(row["site_id"], row["treatment"], row["quantity"])
            self.add(row, row["repairs"], row["repairs"] * cost)

    def tallies(self) -> list[NeedTally]:
        return [
            NeedTally(**dict(zip(self._by, key, strict=True)), repairs=n, cost=self._costs[key])
            for key, n in self._repairs.items()
            if n
        ]

    def _cost(self, site_id: int, treatment: str, quantity: float | None) -> int:
        price = self._books[site_id].listed(treatment)
        return int((price and pricing.cost(pricing.quantity_of(quantity), price.amount)) or 0)
