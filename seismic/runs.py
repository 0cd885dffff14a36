"""The work of a loss job: the register to arrays, through the methods, to a stored result."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import numpy as np

from assets.geo import distance_km
from core.jobs import Attempt
from core.models import Job, Site
from seismic import columnar, inputs, parameters, queries, sharing, standing
from seismic.choices import ANNUAL
from seismic.columnar import Columns
from seismic.earthquakes import Earthquake
from seismic.methods import annual, loss, scenario
from seismic.methods.shaking import Shaking
from seismic.models import SiteHazard
from seismic.results import Results


def assess_scenario(attempt: Attempt) -> None:
    run, tables = standing.Run(attempt), parameters_in_force()
    earthquake = Earthquake(**attempt.job.inputs)
    columns = inputs.read(run.assets, run.sites)
    attempt.report(40)
    columns["distance_km"] = _distance_km(columns, earthquake)
    if earthquake.shakemap:
        from seismic import shakemaps

        columns |= vars(shakemaps.stored(earthquake.shakemap).at(columns["lon"], columns["lat"]))
    found, helped = sharing.compute(attempt, figures, columns, tables)
    attempt.report(80)
    with run.finishing(columns | found, loss.VERSION, tables, parts_by_other_workers=helped):
        pass


def assess_annual(attempt: Attempt) -> None:
    run = standing.Run(attempt)
    tables = parameters_in_force(run.sites)
    columns = inputs.read(run.assets, run.sites)
    attempt.report(20)
    found, helped = sharing.compute(attempt, figures, columns, tables)
    columns |= found
    attempt.report(85)
    results = Results(columns, loss.ASSUMABLE)
    summaries: dict[int, dict[str, Any]] = {site.pk: {} for site in run.sites}
    for site, of_site in results.split("site_id"):
        for kind, of_kind in of_site.split("kind"):
            summaries[site][kind] = asdict(of_kind.summary())
    with run.finishing(columns, loss.VERSION, tables, summaries, parts_by_other_workers=helped):
        pass


def parameters_in_force(with_hazard_at: list[Site] | None = None) -> dict[str, Any]:
    """All that a run rests on, but for the register. It is stored with the result."""
    own = SiteHazard.objects.filter(site__in=with_hazard_at or ())
    curves = {str(each.site_id): {"points": each.points, "scaled": each.scaled} for each in own}
    return {**parameters.in_force(), "assumable": loss.ASSUMABLE, "site_hazard": curves}


def figures(job: Job, columns: Columns, tables: Mapping[str, Any]) -> Columns:
    if job.kind == ANNUAL:
        return in_a_year(columns, tables)
    return in_an_earthquake(columns, queries.earthquake_of(job), tables)


def in_a_year(columns: Columns, tables: Mapping[str, Any]) -> Columns:
    curves = [
        (columns["site_id"] == int(site), annual.HazardCurve.through(**curve))
        for site, curve in tables["site_hazard"].items()
    ]
    stock = inputs.stock_of(columns)
    found = vars(annual.assess(stock, curves, tables))
    return found | _prices(columns, tables) | {"area_m2": stock.area_m2}


def in_an_earthquake(
    columns: Columns, earthquake: Earthquake, tables: Mapping[str, Any]
) -> Columns:
    stock, magnitude = inputs.stock_of(columns), earthquake.magnitude
    if earthquake.shakemap:
        mapped = Shaking(columns["pga"], columns["sa03"], columns["sa10"])
        outcome = scenario.assess_mapped(stock, magnitude, mapped, tables)
    else:
        outcome = scenario.assess(stock, magnitude, columns["distance_km"], tables)
    return vars(outcome) | _prices(columns, tables)


def in_another_earthquake(job: Job, earthquake: Earthquake, asset_ids: Any) -> Results:
    """Some of a finished scenario's assets, as it read them, in an earthquake with no ShakeMap."""
    stored, tables = columnar.unpack(job.assessment.columns), job.assessment.parameters
    rows = np.isin(stored["id"], asset_ids)
    columns = {name: values[rows] for name, values in stored.items()}
    columns["distance_km"] = _distance_km(columns, earthquake)
    return Results(columns | in_an_earthquake(columns, earthquake, tables), tables["assumable"])


def _distance_km(columns: Columns, earthquake: Earthquake) -> Any:
    on_map_km = distance_km(columns["lon"], columns["lat"], earthquake.trace, *earthquake.branches)
    return np.hypot(on_map_km, earthquake.depth_km)


def _prices(columns: Columns, tables: Mapping[str, Any]) -> Columns:
    by_table, table = np.isnan(columns["replacement_cost"]), tables["haz_taiwan"]
    return {n: np.where(by_table, table[n], columns[n]) for n in ("currency", "price_year")}
