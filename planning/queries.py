"""The repair list: every open defect that calls for a repair, ranked and priced."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from django.db.models import Case, F, QuerySet, Value, When
from django.utils import timezone
from django.utils.functional import lazy
from django.utils.translation import gettext_lazy as _

from assets.catalogue import IMPORTANCE_FACTORS
from assets.choices import Importance
from core.tables.cells import Label
from core.text import in_language
from inspections.models import QUANTITIES, Defect, Finding
from inspections.queries import open_defects
from planning import ordered
from planning.methods import pricing
from ratings.schemes import SCHEMES, in_force
from ratings.urgency import Urgency

ASSUMED_IMPORTANCE = Importance.B  # the standard's class for "the rest"
PRICING = {
    "placeholder": _("Placeholder price"),
    "no_quantity": _("Unpriced: no quantity in the treatment's unit"),
    "no_treatment": _("Unpriced: an engineer must choose the treatment"),
    "no_price": _("Unpriced: no price in the site's currency"),
}
MEASURES: dict[str, Label] = {"area_m2": "m²", "length_m": "m", "count": _("pcs")}
_BATCH = 2000  # assets whose schemes are looked up together


def _repairs() -> Any:
    return open_defects().exclude(urgency="")


def ranked_repairs() -> Any:
    """By urgency class, then overdue first, then severity × component weight × importance."""
    classes = [When(urgency=value, then=place) for place, value in enumerate(Urgency.values)]
    factors = [When(asset__importance=k, then=Value(f)) for k, f in IMPORTANCE_FACTORS.items()]
    today = timezone.localdate()
    return (
        _repairs()
        .filter(asset__retired_on=None)
        .annotate(
            # An emergency is due on the day that it is found.
            overdue=Case(When(due_on__lt=today, then=True), default=False),
            importance_factor=Case(*factors, default=Value(IMPORTANCE_FACTORS[ASSUMED_IMPORTANCE])),
            priority=F("severity") * F("weight") * F("importance_factor"),
            work_order=ordered.expression(),
        )
        .order_by(
            *(Case(*classes), "-overdue", "-priority"),
            # Ties: the oldest first, then an order that does not depend on when files were loaded.
            *("first_seen", "asset__site__code", "asset__code", "latest__component__unit__code"),
            *("latest__component__code", "latest_id"),
        )
    )


@dataclass(frozen=True)
class Repair:
    rank: int
    defect: Any  # a Defect with the annotations of `ranked_repairs`
    estimate: pricing.Estimate
    #: The other schemes under which the same kind of defect is listed on the same component.
    also_under: Sequence[str]

    @property
    def also_under_labels(self) -> list[Label]:
        return [SCHEMES[name].label for name in self.also_under]

    @property
    def finding(self) -> Finding:
        return self.defect.latest

    @property
    def order(self) -> ordered.Order | None:
        return ordered.read(self.defect.work_order)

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


def priced(defects: Iterable[Defect], first_rank: int = 1) -> Iterator[Repair]:
    listed = list(defects)
    schemes = _schemes_by_defect(listed)
    for rank, defect in enumerate(listed, first_rank):
        finding = defect.latest
        others = schemes[finding.component_id, finding.defect] - {finding.inspection.scheme}
        yield Repair(rank, defect, estimate_for(defect), sorted(others))


def _schemes_by_defect(defects: Sequence[Defect]) -> Mapping[tuple[int, str], set[str]]:
    """By component and kind. Not an annotation, which would be worked out for every page's rows."""
    assets = sorted({defect.asset_id for defect in defects})
    names = ("latest__component", "latest__defect", "latest__inspection__scheme")
    schemes = defaultdict(set)
    for start in range(0, len(assets), _BATCH):
        of_assets = _repairs().filter(asset__in=assets[start : start + _BATCH])
        for component, kind, scheme in of_assets.order_by().values_list(*names):
            schemes[component, kind].add(scheme)
    return schemes


def estimate_for(defect: Defect) -> pricing.Estimate:
    finding = defect.latest
    measured = {name: getattr(finding, name) for name in QUANTITIES}
    what = (finding.component.type, finding.defect, finding.graded.level)
    return pricing.estimate(*what, measured, defect.asset.site.currency)


def treatment_name(treatment: pricing.Treatment) -> str:
    return in_language({"en": treatment.en, "zh": treatment.zh})


def treatment_choices() -> list[tuple[str, Label]]:
    return [(key, lazy(treatment_name, str)(each)) for key, each in pricing.TREATMENTS.items()]


@dataclass
class Tally:
    repairs: int = 0
    unpriced: int = 0
    synthetic: int = 0
    cost: Decimal = Decimal(0)

    def add(self, estimate: pricing.Estimate, *, synthetic: bool) -> None:
        self.repairs += 1
        self.unpriced += estimate.cost is None
        self.synthetic += synthetic
        self.cost += estimate.cost or 0

    @property
    def known_cost(self) -> Decimal | None:
        """None where there is work and none of it is priced."""
        return None if self.repairs and self.repairs == self.unpriced else self.cost


@dataclass(frozen=True)
class Backlog:
    by_urgency: Mapping[Urgency, Tally]
    total: Tally
    currency: str = pricing.CURRENCY
    price_year: int = pricing.PRICE_YEAR

    @property
    def undetermined(self) -> Tally:
        return self.by_urgency[Urgency.UNDETERMINED]


def backlog(defects: QuerySet[Defect]) -> Backlog:
    result = Backlog({urgency: Tally() for urgency in Urgency}, Tally())
    rows = defects.order_by().values_list(
        *("urgency", "asset__site__currency", "asset__synthetic", "asset__site__synthetic"),
        *("latest__component__type", "latest__defect", "latest__inspection__scheme"),
        *(f"latest__{name}" for name in ("grade", *QUANTITIES)),
    )
    for urgency, currency, own, site, component, defect, scheme, grade, *amounts in rows:
        measured = dict(zip(QUANTITIES, amounts, strict=True))
        level = in_force(scheme).grade(grade).level
        estimate = pricing.estimate(component, defect, level, measured, currency)
        for tally in (result.by_urgency[urgency], result.total):
            tally.add(estimate, synthetic=own or site)
    return result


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
    """Every open defect that calls for a repair, of these sites' assets in service, unranked."""
    defects = ranked_repairs().filter(asset__site__in=sites).order_by()
    for defect in defects.iterator():
        finding, estimate = defect.latest, estimate_for(defect)
        treatment, site = estimate.treatment, defect.asset.site
        yield RepairLine(
            *(defect.pk, defect.asset_id, site.pk, defect.urgency, defect.due_on),
            *(finding.component.full_code, finding.component.type, finding.defect),
            finding.inspection.scheme,
            *((treatment.key, treatment.measure) if treatment else ("", "")),
            *(estimate.quantity, estimate.unit_price, estimate.cost, site.currency),
            pricing.PRICE_YEAR if estimate.unit_price else None,
            estimate.pricing,
            bool(defect.work_order),
        )
