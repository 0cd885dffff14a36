from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from django.core.exceptions import ValidationError
from django.db.models import Exists, OuterRef, QuerySet

from assets.choices import Kind
from assets.models import Asset
from core.models import Job, Site
from seismic import columnar, staleness, standing
from seismic.models import Standing
from seismic.screening.choices import Level, Sheet, Verdict
from seismic.screening.ranking import FIGURES, Ranking, Row, rows_of
from seismic.screening.services import SCREENING

BRIDGES = Asset.objects.filter(kind=Kind.BRIDGE).select_related("site")
RUNS = Job.objects.filter(kind=SCREENING)


@dataclass(frozen=True, slots=True)
class Screened:
    """A bridge's worst vibration unit and sheet."""

    level: Level
    score: float  # with the unknown items at their worst
    score_low: float  # and at their best
    sheet: Sheet
    evaluation: Verdict = Verdict.NONE  # of its detailed evaluations, which leave the level be


def levels(sites: Iterable[Site]) -> dict[int, Screened]:
    """By the asset's id, from the standing results. Empty until a screening has run."""
    names = ("asset_id", "level", "score", "score_low", "sheet", "evaluation")
    columns = standing.current(SCREENING, sites).columns(names)
    if not columns:
        return {}
    named: dict[str, Any] = {each.value: each for each in (*Level, *Sheet, *Verdict)}
    rows = zip(*(columns[name].tolist() for name in names), strict=True)
    return {
        pk: Screened(named[level], score, low, named[sheet], named[verdict])
        for pk, level, score, low, sheet, verdict in rows
    }


def ranking(sites: QuerySet[Site], given: Mapping[str, Any]) -> Ranking:
    """Of those sites that the reader may see, by the filters of a page, the API or an export."""
    from seismic.screening.filters import RankingFilters  # here, so that commands start sooner

    filters = RankingFilters(given, Asset.objects.filter(site__in=sites))
    if not filters.is_valid():
        raise ValidationError(dict(filters.errors.as_data()))
    chosen = filters.form.cleaned_data
    if chosen["site"]:
        sites = sites.filter(code__iexact=chosen["site"])
    return Ranking(sites, chosen, filters.qs if chosen["q"] or chosen["asset"] else None)


def standing_of(bridge: Asset) -> Row | None:
    """Its row of its site's standing result, with `read_at` and `stale`."""
    stored = Standing.objects.filter(kind=SCREENING, site=bridge.site_id)
    found = stored.values("read_at", "stamp", "job__assessment__columns").first()
    if found is None:
        return None
    columns = columnar.unpack(found["job__assessment__columns"], FIGURES)
    row = next(rows_of(columns, np.flatnonzero(columns["asset_id"] == bridge.pk)), None)
    stale = found["stamp"] != staleness.stamps([bridge.site])[bridge.site_id]
    return row and row | {"read_at": found["read_at"], "stale": stale}


def with_bridges(sites: Iterable[Site]) -> list[Site]:
    """Those of these sites that have something to screen."""
    bridges = BRIDGES.in_service().filter(site=OuterRef("pk"))
    return list(Site.objects.filter(Exists(bridges), pk__in=[site.pk for site in sites]))
