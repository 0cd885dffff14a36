"""The work of a screening job, and how its result is worked out again from what it stored."""

from collections import Counter
from typing import Any

import numpy as np

from core.jobs import Attempt
from seismic import columnar, standing
from seismic.models import Assessment
from seismic.screening import gathering, parameters
from seismic.screening.choices import Level
from seismic.screening.methods.screening import VERSION, Screening, Stock


def screen(attempt: Attempt) -> None:
    run = standing.Run(attempt)
    rules = parameters.in_force()
    gathered = gathering.gather(run.assets)
    attempt.report(70)

    results = Screening(gathered.stock, rules).by_bridge()
    results |= {
        "asset_id": gathered.asset_ids,
        "site_id": gathered.site_ids,
        "unit": np.array(gathered.unit_labels(), np.str_)[results["unit_row"]],
    }
    summaries = {site.pk: _summary(results, site.pk) for site in run.sites}
    with run.finishing(results | gathered.stock.arrays(), VERSION, rules, summaries):
        pass


def reproduce(assessment: Assessment) -> columnar.Columns:
    """Each bridge's figures, from the stored inputs and parameters alone."""
    if assessment.method_version != VERSION:
        raise ValueError(f"It was made by version {assessment.method_version}, not {VERSION}.")
    stock = Stock.from_arrays(columnar.unpack(assessment.columns))
    return Screening(stock, assessment.parameters).by_bridge()


def _summary(results: columnar.Columns, site_id: int) -> dict[str, Any]:
    """Bridges by level, and as `certain` those whose level no unknown item can change."""
    here = results["site_id"] == site_id
    certain = here & (results["level"] == results["level_low"])

    def by_level(rows: Any) -> dict[str, int]:
        counts = Counter(results["level"][rows].tolist())
        return {level: counts[level] for level in Level.values}

    return {"levels": by_level(here), "certain": by_level(certain)}
