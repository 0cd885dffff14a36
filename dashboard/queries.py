"""The dashboard's figures. Each is read only if the page shows it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple
from urllib.parse import urlencode

from django.db.models import Count, QuerySet
from django.utils import timezone

from assets.models import Asset
from core.access import Actor, user_of
from core.lookups import among, ids_of
from core.models import Job, Site
from dashboard import grades
from inspections import queries as inspections
from inspections.choices import EDITABLE, Status
from inspections.models import Condition, GradePeriod, Inspection
from inspections.schedule import arrears
from planning import queries as planning
from planning.backlog import Backlog
from planning.budgets import queries as budgets
from planning.methods import pricing
from planning.parameters import escalation_rate
from planning.ranking import Ranking, Repair
from planning.retrofits import queries as retrofits
from seismic import queries as seismic
from seismic.events import queries as events

SHOWN = 5


class Stock(NamedTuple):
    assets: int
    synthetic: int


class Grading(NamedTuple):
    schemes: Sequence[grades.Grades]
    not_inspected: int


class Year(NamedTuple):
    funding: budgets.Funding
    #: Its money for repairs, as a share of the priced backlog escalated to its year.
    covers: float | None


@dataclass(frozen=True)
class Overview:
    """Of sites that the actor can see. A blank `kind` or `scheme` stands for all."""

    actor: Actor
    sites: Sequence[Site]
    site_code: str = ""
    kind: str = ""
    scheme: str = ""

    @cached_property
    def links(self) -> dict[str, str]:
        """The filters, as each list spells those that it has."""
        spellings = {
            "site": {"site": self.site_code},
            "assets": {"site": self.site_code, "kind": self.kind},
            "graded": {"site": self.site_code, "kind": self.kind, "scheme": self.scheme},
            "inspections": {"site": self.site_code, "asset_kind": self.kind, "scheme": self.scheme},
        }
        return {
            name: urlencode({key: value for key, value in filters.items() if value})
            for name, filters in spellings.items()
        }

    @cached_property
    def stock(self) -> Stock:
        made_up = {site.pk for site in self.sites if site.synthetic}
        by_mark = self._assets.order_by().values_list("site", "retired_on", "kind", "synthetic")
        rows = [(row[0] in made_up or row[3], row[4]) for row in by_mark.annotate(n=Count("*"))]
        return Stock(sum(n for _mark, n in rows), sum(n for mark, n in rows if mark))

    @cached_property
    def condition(self) -> Grading:
        chosen = {"site__in": self.sites, **self._given(kind=self.kind)}
        conditions = Condition.objects.filter(in_service=True, **chosen)
        schemes, graded = grades.of_stock(
            conditions, GradePeriod.objects.filter(**chosen), self.scheme
        )
        return Grading(schemes, self.stock.assets - graded)

    @cached_property
    def recomputing(self) -> Job | None:
        return inspections.unfinished_recomputation()

    @cached_property
    def schedule(self) -> arrears.Arrears:
        return arrears.of(self._assets)

    @cached_property
    def waiting_count(self) -> int:
        return self._inspections.filter(status=Status.SUBMITTED).count()

    @cached_property
    def waiting(self) -> list[Inspection]:
        if not self.waiting_count:
            return []
        submitted = inspections.with_counts(self._inspections.filter(status=Status.SUBMITTED))
        return list(submitted.order_by("-emergency_count", "date", "pk")[:SHOWN])

    @cached_property
    def unfinished(self) -> list[Inspection]:
        # Apart, or SQLite reads every inspection in date order in the hope of soon finding these.
        own = ids_of(
            Inspection.objects.filter(status__in=EDITABLE, recorded_by=user_of(self.actor))
        )
        return list(self._inspections.filter(among("pk", own))[: 2 * SHOWN])

    @property
    def backlog(self) -> Backlog:
        return self._repairs.backlog

    @cached_property
    def top_repairs(self) -> list[Repair]:
        return self._repairs[:SHOWN]

    @cached_property
    def top_retrofits(self) -> Sequence[Any]:
        return retrofits.top(self.sites, self.kind, SHOWN)

    @cached_property
    def budget(self) -> list[Year]:
        """This year's and next's."""
        this_year, years = timezone.localdate().year, []
        for each in budgets.in_force(self.sites, self.actor):
            if this_year <= each.year <= this_year + 1:
                costs = self.backlog.total.costs.get(each.currency, {})
                backlog = pricing.total(costs, each.year, escalation_rate())
                comparable = backlog and not (self.kind or self.scheme)  # a plan is for them all
                years.append(Year(each, float(each.repairs / backlog) if comparable else None))
        return years

    @cached_property
    def annual_loss(self) -> dict[str, Any]:
        current, summary = seismic.annual_overview(self.sites, self.kind)
        return {"current": current, "summary": summary}

    @cached_property
    def earthquake(self) -> Any:
        return events.latest(self.sites)

    @cached_property
    def _repairs(self) -> Ranking:
        return planning.repairs(self.sites, {"kind": self.kind, "scheme": self.scheme})

    @property
    def _assets(self) -> QuerySet[Asset]:
        return Asset.objects.in_service().filter(site__in=self.sites, **self._given(kind=self.kind))

    @property
    def _inspections(self) -> QuerySet[Inspection]:
        narrower = self._given(asset__kind=self.kind, scheme=self.scheme)
        return inspections.INSPECTIONS.filter(asset__site__in=self.sites, **narrower)

    @staticmethod
    def _given(**filters: str) -> dict[str, str]:
        return {name: value for name, value in filters.items() if value}
