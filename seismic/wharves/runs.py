"""A run of the checks over some sites."""

import json
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from math import isinf
from typing import Any

import numpy as np
from django.db.models import QuerySet

from assets.models import Asset
from core import jobs
from core.changes import BATCH
from seismic import columnar, standing
from seismic.ground.methods.spectrum import Level
from seismic.ground.parameters import SITE_CLASS
from seismic.models import Standing
from seismic.wharves import fragility, queries, subjects, summaries
from seismic.wharves.choices import METHOD_VERSION
from seismic.wharves.methods import curves
from seismic.wharves.models import Result
from seismic.wharves.parameters import CHECKS
from seismic.wharves.subjects import Subject

_REPORT_EVERY = 50


def check_wharves(attempt: jobs.Attempt) -> None:
    run = standing.Run(attempt)
    units = queries.to_check(run.assets)
    stamps, total = queries.stamps(units), units.count()
    results, inputs = [], []
    for number, subject in enumerate(subjects.of(units), 1):
        result = _result(subject)
        result.job, result.stamp = attempt.job, stamps.get(result.unit.asset_id, -1)
        results.append(result)
        inputs.append(summaries.inputs(subject))
        if number % _REPORT_EVERY == 0:
            attempt.report(min(99, 100 * number // total))
    verdicts: dict[int, Counter[str]] = defaultdict(Counter)
    for result in results:
        verdicts[result.unit.asset.site_id][result.verdict] += 1
    parameters = {**CHECKS.values(), **SITE_CLASS.values()}
    with run.finishing(_columns(results, inputs), METHOD_VERSION, parameters, verdicts):
        sites = set(Standing.objects.filter(job=attempt.job).values_list("site", flat=True))
        Result.objects.filter(unit__asset__site__in=sites).delete()
        standing_now = (each for each in results if each.unit.asset.site_id in sites)
        Result.objects.bulk_create(standing_now, batch_size=BATCH)


def unstored(assets: QuerySet[Asset], with_curves: bool) -> Iterator[Result]:
    """The results that a run would give now."""
    return (_result(each, with_curves) for each in subjects.of(queries.to_check(assets)))


def _result(subject: Subject, with_curves: bool = True) -> Result:
    summary = summaries.of_study(subject)
    return Result(
        unit=subject.unit,
        method_version=METHOD_VERSION,
        type=subject.type,
        importance=subject.site.importance,
        verdict=summary["verdict"],
        falls_below_in=summary["falls_below_in"],
        summary=summary,
        curves=_curves(subject) if with_curves else None,
    )


def _curves(subject: Subject) -> dict[str, Any] | None:
    study, site = subject.study, subject.site
    assert subject.unit is not None
    if study.structure:
        basis, medians = "section", curves.of_structure(study.structure, site)
    elif rough := fragility.by_coefficient(subject.unit.asset, subject.unit.effective_type):
        basis, medians = rough.basis, tuple(rough.medians_g)
    else:
        return None
    pgas: dict[Level, float] = {level: each.pga for level, each in site.spectra.items()}
    analysed = [
        (pga, study.analysed[level])
        for level, analysis in subject.winning.items()
        if (pga := subject.pga_of(analysis))
    ]
    if analysed and not study.today.instability:
        basis, medians = "analysis", curves.agreeing_with(medians, analysed)
    adverse = [(pga, subject.grade_of(a)) for a in subject.adverse if (pga := subject.pga_of(a))]
    if (lowered := curves.reached_by(medians, adverse)) != medians:
        basis, medians = "analysis", lowered
    stronger = curves.strengthened(medians, site.importance, pgas)
    return {"basis": basis, "medians_g": _finite(medians), "retrofitted_g": _finite(stronger)}


def _finite(medians: curves.Medians | None) -> list[float | None] | None:
    """JSON has no infinity, so null stands for a grade that is never reached."""
    return None if medians is None else [None if isinf(each) else each for each in medians]


def _columns(results: Sequence[Result], inputs: Sequence[Any]) -> columnar.Columns:
    def packed(values: Any) -> Any:
        return np.array([json.dumps(each, allow_nan=False) for each in values], "S")

    return {
        "site_id": np.array([each.unit.asset.site_id for each in results], int),
        "unit_id": np.array([each.unit_id for each in results], int),
        "inputs": packed(inputs),
        "summary": packed(each.summary for each in results),
        "curves": packed(each.curves for each in results),
    }
