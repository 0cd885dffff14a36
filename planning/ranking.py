"""The order of the repair list, and any page of it without sorting the whole."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import count
from typing import Any, NamedTuple

from django.db.models import Case, Count, F, FloatField, Q, QuerySet, Value, When
from django.utils import timezone

from assets.catalogue import DEFECTS, IMPORTANCE_FACTORS
from assets.choices import Importance
from core.tables.cells import Label
from inspections.models import Condition, Defect, Finding
from planning import ordered
from planning.backlog import Backlog
from planning.books import Books
from planning.methods import pricing
from planning.models import Need
from planning.treatments import MEASURES, PRICING, treatment_name
from ratings.schemes import SCHEMES
from ratings.weights import weights

ASSUMED_IMPORTANCE = Importance.B  # the standard's class for "the rest"
_FACTORS = {**IMPORTANCE_FACTORS, "": IMPORTANCE_FACTORS[ASSUMED_IMPORTANCE]}
_BAND = ("urgency_rank", "component", "severity", "importance")
_FINDING = ("defect__latest__inspection", "defect__latest__component__unit")
_WORKED_FROM = (
    *("site_id", "asset_id", "code", "component", "defect_kind", "scheme"),
    *("due_on", "severity", "importance", "treatment", "quantity"),
)
_BATCH = 500


@dataclass(frozen=True)
class Repair:
    rank: int
    need: Need
    overdue: bool
    weight: float
    estimate: pricing.Estimate
    order: ordered.Order | None
    #: The other schemes under which the same kind of defect is listed on the same component.
    also_under: Sequence[str]

    @property
    def defect(self) -> Defect:
        return self.need.defect

    @property
    def finding(self) -> Finding:
        return self.defect.latest

    @property
    def defect_name(self) -> str:
        return str(DEFECTS.get(self.need.defect_kind, self.need.defect_kind))

    @property
    def importance_factor(self) -> float:
        return _FACTORS[self.need.importance]

    @property
    def priority(self) -> float:
        return self.need.severity * self.weight * self.importance_factor

    @property
    def also_under_labels(self) -> list[Label]:
        return [SCHEMES[name].label for name in self.also_under]

    @property
    def treatment_name(self) -> str:
        treatment = self.estimate.treatment
        return treatment_name(treatment) if treatment else ""

    @property
    def measure_name(self) -> Any:
        return MEASURES[self.estimate.treatment.measure] if self.estimate.treatment else ""

    @property
    def pricing_note(self) -> Any:
        return PRICING[self.estimate.pricing]


def in_order(
    needs: QuerySet[Need], today: date, components: Collection[str] = ()
) -> QuerySet[Need]:
    """By urgency class, then overdue first, then severity × component weight × importance.

    Naming the only `components` that occur makes the query much shorter.
    """

    def by(name: str, values: Mapping[str, float]) -> Case:
        cases = (When(Q((name, key)), then=Value(float(v))) for key, v in values.items())
        return Case(*cases, output_field=FloatField())

    weight = {key: value for key, value in weights().items() if key in components} or weights()
    priority = F("severity") * by("component", weight) * by("importance", _FACTORS)
    # An emergency is due on the day that it is found.
    overdue_first = Case(When(due_on__lt=today, then=0), default=1)
    # Ties: the oldest first, then an order that does not depend on when files were loaded.
    ties = ("first_seen", "site__code", "code", "defect_id")
    return needs.order_by("urgency_rank", overdue_first, priority.desc(), *ties)


class _Band(NamedTuple):
    """Repairs that differ only in what breaks a tie."""

    place: tuple[int, bool, float]  # sorts as the list does
    facts: tuple  # `_BAND`, and whether they are overdue
    size: int


class Ranking:
    """Repairs `in_order`. A paginator can take it: any slice costs the same few queries."""

    def __init__(self, needs: QuerySet[Need], backlog: Backlog, books: Books) -> None:
        self._needs, self.backlog, self._books = needs, backlog, books
        self._today, self._weights = timezone.localdate(), weights()

    def __len__(self) -> int:
        return self.backlog.total.repairs

    def __getitem__(self, part: slice) -> list[Repair]:
        start, stop, _step = part.indices(len(self))
        if start >= stop:
            return []
        around, passed = self._around(start, stop)
        ids = around.values_list("pk", flat=True)[start - passed : stop - passed]
        return self._repairs(list(ids), start + 1)

    def __iter__(self) -> Iterator[Repair]:
        """All of them, a batch in memory at a time."""
        rank = 1
        for batch in self._batches():
            repairs = self._repairs(batch, rank)
            rank += len(repairs)
            yield from repairs

    def values(self, **lookups: str) -> Iterator[dict[str, Any]]:
        """All of them for a file, which building the models would slow several times over.

        Each has the `lookups` of its `Need`, under their keywords, and what a `Repair` works out.
        """
        rows, ranks = Need.objects.annotate(work_order=ordered.expression()), count(1)
        rows = rows.values("pk", "work_order", *{*_WORKED_FROM, *lookups.values()})
        for batch in self._batches():
            found = {row["pk"]: row for row in rows.filter(pk__in=batch)}
            twins = _under_several_schemes({row["asset_id"] for row in found.values()})
            for row in (found[pk] for pk in batch if pk in found):
                worked = self._worked_out(row, twins)
                priority = row["severity"] * worked["weight"] * _FACTORS[row["importance"]]
                asked = {name: row[lookup] for name, lookup in lookups.items()}
                yield {"rank": next(ranks), "priority": priority, **worked, **asked}

    def _batches(self) -> Iterator[list[int]]:
        ids = list(in_order(self._needs, self._today).values_list("pk", flat=True))
        return (ids[start : start + _BATCH] for start in range(0, len(ids), _BATCH))

    def _around(self, start: int, stop: int) -> tuple[QuerySet[Need], int]:
        """Few repairs, in order, that include a slice; and how many before it they leave out."""
        ranks, before, position = [], 0, 0
        for rank, tally in enumerate(self.backlog.by_urgency.values()):
            if position + tally.repairs <= start:
                before += tally.repairs
            elif position < stop:
                ranks.append(rank)
            position += tally.repairs

        bands, position, places = self._bands(ranks), before, set()
        for band in bands:
            if start < position + band.size and position < stop:
                places.add(band.place)
            position += band.size
        if not places:  # the list has just become shorter
            return self._needs.none(), start

        # Any combination of the wanted bands' facts: a short filter, though it takes in others.
        wanted = (band.facts for band in bands if band.place in places)
        allowed = [set(values) for values in zip(*wanted, strict=True)]
        left_out = (b for b in bands if not all(map(set.__contains__, allowed, b.facts)))
        passed = before + sum(band.size for band in left_out if band.place < min(places))
        *values, overdue = allowed
        among = Q(*((f"{name}__in", v) for name, v in zip(_BAND, values, strict=True)))
        if len(overdue) == 1:
            among &= Q(due_on__lt=self._today) if True in overdue else ~Q(due_on__lt=self._today)
        components = values[_BAND.index("component")]
        return in_order(self._needs.filter(among), self._today, components), passed

    def _bands(self, ranks: Sequence[int]) -> list[_Band]:
        groups = self._needs.filter(urgency_rank__in=ranks).order_by().values_list(*_BAND)
        late = Count("due_on", filter=Q(due_on__lt=self._today))
        bands = []
        for *facts, size, overdue in groups.annotate(size=Count("*"), overdue=late):
            rank, component, severity, importance = facts
            priority = severity * self._weights[component] * _FACTORS[importance]
            for is_overdue, repairs in ((True, overdue), (False, size - overdue)):
                if repairs:
                    place = (rank, not is_overdue, -priority)
                    bands.append(_Band(place, (*facts, is_overdue), repairs))
        return sorted(bands)

    def _repairs(self, ids: Sequence[int], first_rank: int) -> list[Repair]:
        rows = Need.objects.select_related("defect__asset__site", *_FINDING)
        found: dict[int, Any] = rows.annotate(work_order=ordered.expression()).in_bulk(ids)
        needs = [found[pk] for pk in ids if pk in found]
        twins = _under_several_schemes({need.asset_id for need in needs})
        repairs = []
        for rank, need in enumerate(needs, first_rank):
            need.defect.latest.component.unit.asset = need.defect.asset
            repairs.append(Repair(rank, need, **self._worked_out(vars(need), twins)))
        return repairs

    def _worked_out(self, need: Mapping[str, Any], twins: Mapping[tuple, set[str]]) -> dict:
        schemes = twins.get((need["asset_id"], need["code"], need["defect_kind"]), set())
        return {
            "overdue": need["due_on"] is not None and need["due_on"] < self._today,
            "weight": self._weights[need["component"]],
            "estimate": self._books[need["site_id"]].estimate(need["treatment"], need["quantity"]),
            "order": ordered.read(need["work_order"]),
            "also_under": sorted(schemes - {need["scheme"]}),
        }


class ShortRanking(Ranking):
    """Of a few assets. Sorting them all is quicker than a way through the whole list's bands."""

    def _around(self, start: int, stop: int) -> tuple[QuerySet[Need], int]:
        return in_order(self._needs, self._today), 0


def _under_several_schemes(asset_ids: set[int]) -> dict[tuple, set[str]]:
    """By asset, component and kind of defect, for the assets that several schemes rate."""
    rated = Condition.objects.filter(asset__in=asset_ids).order_by().values("asset")
    several = rated.alias(schemes=Count("*")).filter(schemes__gt=1).values("asset")
    schemes: dict[tuple, set[str]] = {}
    rows = Need.objects.filter(asset__in=several)
    for *defect, scheme in rows.values_list("asset", "code", "defect_kind", "scheme"):
        schemes.setdefault(tuple(defect), set()).add(scheme)
    return schemes
