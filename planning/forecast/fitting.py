"""The work of a forecast job. Each site is fitted to its own records and to nothing else."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any

import numpy as np
from django.db.models import QuerySet
from django.utils import timezone

from assets.models import Asset
from core.changes import BATCH
from core.jobs import Attempt
from core.models import Site
from planning.forecast import queries
from planning.forecast.choices import Basis
from planning.forecast.methods.projection import Defects
from planning.forecast.models import Forecast
from planning.forecast.observing import Key, Records
from planning.forecast.parameters import GROUP
from ratings.methods.deterioration import Enough, Estimate, Passage, fit, pooled
from seismic import columnar

VERSION = 1


def run(attempt: Attempt) -> None:
    sites, read_at = list(attempt.job.sites.all()), timezone.now()
    stamps = queries.stamps(sites)  # first, so that a change during the run shows as one
    ids = {site: list(_counted(site).values_list("pk", flat=True)) for site in sites}
    total, done, fitted = sum(map(len, ids.values())), 0, {}
    for site in sites:
        records = Records()
        for start in range(0, len(ids[site]), BATCH):
            attempt.report(100 * (done + start) // total)
            records.add(ids[site][start : start + BATCH])
        done += len(ids[site])
        run_facts = {"job": attempt.job, "read_at": read_at, "stamp": stamps[site.pk]}
        fitted[site] = _stored(records) | run_facts
    with attempt.finishing({"method_version": VERSION}):
        for site, fields in sorted(fitted.items(), key=lambda each: each[0].pk):
            _forecast, first = Forecast.objects.only("pk").get_or_create(fields, site=site)
            if not first:  # a run that read the records later keeps its place
                Forecast.objects.filter(site=site, read_at__lte=read_at).update(**fields)


def _counted(site: Site) -> QuerySet[Asset]:
    """An invented asset at a real site must not move that site's figures."""
    assets = Asset.objects.in_service().filter(site=site).order_by("pk")
    return assets if site.synthetic else assets.filter(synthetic=False)


def _stored(records: Records) -> dict[str, Any]:
    values = GROUP.values()
    default, enough = (
        values["default_pct"] / 100,
        Enough(values["observations"], values["worsened"]),
    )
    defects = np.array(records.defects, np.int64).reshape(-1, len(Defects._fields))
    return {
        "method_version": VERSION,
        "parameters": dict(values),
        "rates": list(_rates(records, Estimate(default), enough)),
        "stock": [[*cohort, members] for cohort, members in records.stock.items() if members],
        "passages": {
            name: [[*key, *each, n] for key, found in tallies.items() for each, n in found.items()]
            for name, tallies in (("pairs", records.pairs), ("ages", records.ages))
        },
        "defects": columnar.pack(dict(zip(Defects._fields, defects.T, strict=True))),
    }


def _rates(records: Records, default: Estimate, enough: Enough) -> Iterator[dict[str, Any]]:
    """In the order of their places. Each falls back on its exposure, its scheme, the default."""

    @cache
    def of_group(scheme: str, exposure: str = "", component: str = "") -> tuple[Any, Basis]:
        keys = [
            key
            for key in records.places
            if key.scheme == scheme
            and exposure in ("", key.exposure)
            and component in ("", key.component)
        ]
        return _own(records, keys, enough)

    for key, place in records.places.items():
        own, own_basis = of_group(key.scheme, key.exposure, key.component)
        estimate, basis = default, Basis.DEFAULT
        for narrower, its_basis in (
            (of_group(key.scheme)[0], Basis.SCHEME),
            (of_group(key.scheme, key.exposure)[0], Basis.EXPOSURE),
            (own, own_basis),
        ):
            wider, estimate = estimate, pooled(narrower, estimate, enough)
            if estimate is not wider:
                basis = its_basis if estimate is narrower else Basis.BOUNDED
        yield {
            **key._asdict(),
            **{name: getattr(estimate, name) for name in ("p", "low", "high")},
            "basis": basis.value,
            "observations": own.observations if own else 0,
            "worsened": own.worsened if own else 0,
            "unknown": records.unknown[place],
        }


def _own(records: Records, keys: Sequence[Key], enough: Enough) -> tuple[Estimate | None, Basis]:
    """Ages hide the repairs that nobody recorded, so they count only where pairs are few."""
    pairs, ages = Counter[Passage](), Counter[Passage]()
    for key in keys:
        pairs.update(records.pairs[key])
        ages.update(records.ages[key])
    estimate = fit(pairs)
    if not ages or (estimate and estimate.observations >= enough.observations):
        return estimate, Basis.PAIRS
    return fit(pairs + ages), Basis.AGES
