"""The condition of the stock over the years, with no work and with a plan's repairs."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import compress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from planning.forecast import queries
from planning.forecast.methods import projection
from planning.forecast.methods.projection import Cohorts, Defects
from planning.forecast.models import Forecast
from planning.forecast.queries import Rate
from ratings.methods.deterioration import WORST
from ratings.schemes import SCHEMES, in_force
from ratings.schemes.base import Label
from seismic import columnar

POOR = slice(2, None)  # grades 3 and 4


@dataclass
class Outlook:
    """Of one scheme, since schemes share no scale; and of real sites or of synthetic ones."""

    scheme: str
    synthetic: bool
    years: Sequence[int]
    sites: list[str] = field(default_factory=list)
    members: int = 0
    unknown: int = 0  # never seen, and so in none of the shares
    provisional: int = 0  # members whose rate is provisional
    repairs: int | None = None  # the plan's, that are of these members; None with no plan
    #: Members by grade: `recorded` is (4,); `no_work`, `low`, `high` and `plan` are (years, 4).
    counts: dict[str, Any] = field(default_factory=dict)

    @property
    def label(self) -> Label:
        return SCHEMES[self.scheme].label

    @property
    def grades(self) -> list[tuple[int, Label]]:
        return [(n, in_force(self.scheme).level_name(n)) for n in range(1, WORST + 1)]

    @property
    def recorded(self) -> list[float]:
        return self.shares("recorded").tolist()

    @property
    def rows(self) -> Iterator[dict[str, Any]]:
        no_work = self.shares("no_work").tolist()
        plan = self.shares("plan").tolist() if "plan" in self.counts else [None] * len(no_work)
        # A provisional rate has no interval, and one without it would be too narrow.
        low, high = (self.shares(end)[:, POOR].sum(axis=1).tolist() for end in ("low", "high"))
        for at, year in enumerate(self.years):
            yield {
                "year": year,
                "no_work": no_work[at],
                "with_plan": plan[at],
                "poor_low": None if self.provisional else low[at],
                "poor_high": None if self.provisional else high[at],
            }

    def shares(self, name: str) -> NDArray[np.float64]:
        return np.clip(self.counts[name] / self.members, 0, 1)

    def add(self, **counts: NDArray[Any]) -> None:
        self.counts |= {name: self.counts.get(name, 0) + more for name, more in counts.items()}


def outlooks(
    forecasts: Sequence[Forecast],
    years: Sequence[int],
    scheme: str = "",
    component: str = "",
    funded: Mapping[int, int] | None = None,
) -> list[Outlook]:
    """`funded` has the year in which a plan repairs each defect, by the defect's id."""
    found: dict[tuple[bool, str], Outlook] = {}
    stored = Forecast.objects.filter(pk__in=[each.pk for each in forecasts])
    # Read again with its defects, in one piece: a new fit may have come in since.
    for forecast in (
        forecasts if funded is None else stored.select_related("site").defer("passages")
    ):
        rates, synthetic = queries.rates_of(forecast), forecast.site.synthetic
        repairs = None if funded is None else _repairs(forecast, funded, years[0])
        for name in [scheme] if scheme else SCHEMES:
            chosen = np.array([queries.is_chosen(rate, name, component) for rate in rates], bool)
            if chosen.any():
                outlook = found.setdefault((synthetic, name), Outlook(name, synthetic, years))
                _add_site(outlook, forecast, rates, chosen, repairs)
    order = [(synthetic, name) for synthetic in (False, True) for name in SCHEMES]
    return [found[key] for key in order if key in found and found[key].members]


def _add_site(
    outlook: Outlook,
    forecast: Forecast,
    rates: Sequence[Rate],
    chosen: NDArray[np.bool_],
    repairs: tuple[Defects, NDArray[Any]] | None,
) -> None:
    outlook.sites.append(forecast.site.code)
    for rate in compress(rates, chosen):
        outlook.members += rate.members
        outlook.unknown += rate.unknown
        outlook.provisional += rate.members * rate.is_provisional

    stock = np.array(forecast.stock, np.int64).reshape(-1, len(Cohorts._fields))
    cohorts, years = Cohorts(*stock[chosen[stock[:, 0]]].T), outlook.years
    p = np.array([rate.p for rate in rates])
    no_work = projection.project(cohorts, p, years)
    outlook.add(recorded=np.bincount(cohorts.grade - 1, cohorts.members, WORST), no_work=no_work)
    for end in ("low", "high"):
        at_end = np.array([getattr(rate, end) or 0 for rate in rates], float)
        outlook.add(**{end: projection.project(cohorts, at_end, years)})
    if repairs is not None:
        defects, repair_years = repairs
        repair_years = np.where(chosen[defects.rate], repair_years, 0)
        outlook.add(plan=no_work + projection.repaired(defects, repair_years, p, years))
        outlook.repairs = (outlook.repairs or 0) + len({*defects.id[repair_years > 0].tolist()})


def _repairs(
    forecast: Forecast, funded: Mapping[int, int], first_year: int
) -> tuple[Defects, NDArray[Any]]:
    """The defects of the members that the plan touches, and the year of each one's repair."""
    defects = Defects(**columnar.unpack(forecast.defects))
    planned = np.array([funded.get(pk, 0) for pk in defects.id.tolist()], np.int64)
    touched = np.isin(defects.member, defects.member[planned > 0])
    # What was planned for a past year is still open, so the soonest it can be done is now.
    planned = np.where(planned > 0, np.maximum(planned, first_year), 0)
    return Defects(*(column[touched] for column in defects)), planned[touched]
