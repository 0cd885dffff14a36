"""Whether the runs that the list rests on are there, and up to date."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from assets.choices import Kind
from core.models import Site
from core.tables.cells import Label
from planning.retrofits import queries
from seismic import standing
from seismic.choices import ANNUAL
from seismic.screening.services import SCREENING

_RUNS = {
    SCREENING: (gettext_lazy("Screening"), "screening:ranking"),
    ANNUAL: (gettext_lazy("Annual loss"), "seismic:annual"),
}


@dataclass(frozen=True)
class Gap:
    kind: str
    stale: bool  # else it has never run
    sites: Sequence[Site]

    def __str__(self) -> str:
        if self.stale:
            text = _("%(run)s: the records of %(sites)s have changed since the last run.")
        else:
            text = _("%(run)s has not been run for %(sites)s.")
        return text % {"run": self.label, "sites": ", ".join(site.code for site in self.sites)}

    @property
    def label(self) -> Label:
        return _RUNS[self.kind][0]

    @property
    def url_name(self) -> str:
        """Of the page from which it is run."""
        return _RUNS[self.kind][1]


def gaps(sites: Sequence[Site]) -> Iterator[Gap]:
    for kind in _RUNS:
        current = standing.current(kind, sites)
        if missing := _with_work(kind, current.never_run):
            yield Gap(kind, False, missing)
        if current.stale:
            yield Gap(kind, True, current.stale)


def _with_work(kind: str, sites: Sequence[Site]) -> list[Site]:
    """Screening is of bridges, so a port without one lacks nothing."""
    assets = queries.in_service(sites)
    assets = assets.filter(kind=Kind.BRIDGE) if kind == SCREENING else assets
    ids = set(assets.values_list("site", flat=True).distinct())
    return [site for site in sites if site.pk in ids]
