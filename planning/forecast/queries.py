"""The fits as they stand. The caller chooses sites that the reader may see."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from django.db.models import Count, Max, Q

from assets.catalogue import COMPONENTS
from core.models import Setting, Site
from inspections.models import Repair
from planning.forecast.choices import Basis, Exposure
from planning.forecast.models import Forecast
from ratings.schemes import SCHEMES
from seismic import staleness

_SETTINGS = Q(group="forecast") | Q(group__startswith="scheme-") | Q(group__startswith="template-")


@dataclass(frozen=True)
class Rate:
    site: Site
    scheme: str
    component: str
    exposure: str
    p: float
    low: float | None
    high: float | None
    basis: str
    observations: int  # its own, whatever the rate rests on
    worsened: int
    members: int  # whose state is known
    unknown: int

    @property
    def labels(self) -> dict[str, Any]:
        return {
            "scheme": SCHEMES[self.scheme].label,
            "component": COMPONENTS[self.component],
            "exposure": Exposure(self.exposure).label,
            "basis": Basis(self.basis).label,
        }

    @property
    def is_provisional(self) -> bool:
        return self.basis in (Basis.DEFAULT, Basis.BOUNDED)


@dataclass(frozen=True)
class Fits:
    forecasts: Sequence[Forecast]
    stale: Sequence[Site]
    never_run: Sequence[Site]


def fits(sites: Iterable[Site]) -> Fits:
    sites = list(sites)
    stored = Forecast.objects.filter(site__in=sites).select_related("site")
    forecasts = list(stored.defer("passages", "defects").order_by("site__synthetic", "site__code"))
    now = stamps([each.site for each in forecasts]) if forecasts else {}
    return Fits(
        forecasts,
        stale=[each.site for each in forecasts if each.stamp != now[each.site_id]],
        never_run=[site for site in sites if site.pk not in now],
    )


def stamps(sites: Sequence[Site]) -> dict[int, list[int]]:
    """Numbers that change with the register, the approved inspections, repairs and settings."""
    settings = sum(Setting.objects.filter(_SETTINGS).values_list("version", flat=True))
    by_site = Repair.objects.filter(asset__site__in=sites).order_by().values_list("asset__site")
    repairs = {site: rest for site, *rest in by_site.annotate(Count("pk"), Max("pk"))}
    register = staleness.stamps(sites)
    return {s.pk: [register[s.pk], settings, s.synthetic, *repairs.get(s.pk, ())] for s in sites}


def rates_of(forecast: Forecast) -> list[Rate]:
    """In the order of the places by which the stock names them."""
    members: Counter[int] = Counter()
    for place, _grade, _year, count in forecast.stock:
        members[place] += count
    return [Rate(forecast.site, **row, members=members[n]) for n, row in enumerate(forecast.rates)]


def rates(forecasts: Iterable[Forecast], scheme: str = "", component: str = "") -> Iterator[Rate]:
    order = {key: place for place, key in enumerate(COMPONENTS)}
    for forecast in forecasts:
        chosen = [rate for rate in rates_of(forecast) if is_chosen(rate, scheme, component)]
        yield from sorted(chosen, key=lambda r: (r.scheme, order[r.component], r.exposure))


def is_chosen(rate: Rate, scheme: str, component: str) -> bool:
    return scheme in ("", rate.scheme) and component in ("", rate.component)
