"""The work of an earthquake's job: scenarios, then each site's figures, then the response."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from django.core.exceptions import ValidationError
from django.db import DatabaseError
from django.utils.translation import gettext as _

from assets.models import Asset
from core.access import OPERATOR
from core.jobs import Attempt
from core.models import Job
from seismic import queries as scenarios
from seismic import runs
from seismic.choices import Reason
from seismic.columnar import Columns
from seismic.earthquakes import Earthquake
from seismic.events import queries
from seismic.events.methods import triage
from seismic.events.models import Ranking, Report, Response
from seismic.events.parameters import GROUP
from seismic.events.services import dispatch
from seismic.methods import shaking
from seismic.services import run_scenario

# What is kept of a scenario's rows, so that the event's page need not read the scenario.
_KEPT: dict[str, Any] = {
    "asset_id": np.int64,
    "band": np.int8,
    **dict.fromkeys(("lon", "lat", "pga", "sa10", "p_severe"), np.float64),
    **dict.fromkeys(("class", "reason", "assumed", "importance"), np.str_),
}


def assess(attempt: Attempt) -> None:
    responses = Response.objects.filter(job=attempt.job).order_by("pk")
    try:
        assessed = list(
            _assessed(attempt, responses.select_related("site", "report", "recordings"))
        )
        with attempt.finishing({}):
            dispatch.respond(attempt.job, assessed)
    except DatabaseError:
        raise  # the job will be requeued
    except Exception:
        attempt.report(0)  # ends an attempt that was cancelled or overtaken, which is no failure
        dispatch.report_failure(attempt.job)
        raise


def _assessed(attempt: Attempt, responses: Any) -> Iterator[tuple[Ranking, Columns]]:
    by_report = defaultdict(list)
    for response in responses:
        by_report[response.report].append(response)
    for done, (report, theirs) in enumerate(by_report.items()):
        attempt.report(10 + 80 * done // len(by_report))
        scenario = _scenario(report, theirs)
        Job.objects.filter(pk=scenario.pk).update(created_by=attempt.job.created_by_id)
        rows = _rows_by_site(scenario)
        for response in theirs:
            yield _of_site(response, scenario, rows[response.site_id])


def _rows_by_site(scenario: Job) -> dict[int, list[list[Any]]]:
    assets = Asset.objects.filter(site__in=scenario.sites.all()).order_by()
    register = {pk: facts for pk, *facts in assets.values_list("pk", "site", "importance")}
    rows: dict[Any, list[list[Any]]] = defaultdict(list)
    for row in scenarios.results_of(scenario, OPERATOR) or ():
        if row["asset_id"] in register:  # unless it has just been deleted
            site_id, importance = register[row["asset_id"]]
            row |= {"importance": importance, "assumed": " ".join(row["assumed"])}
            rows[site_id].append([row[name] for name in _KEPT])
    return rows


def _point_source(report: Report) -> Earthquake:
    return Earthquake(report.magnitude, max(report.depth_km, 0), [[report.lon, report.lat]])


def _scenario(report: Report, responses: Sequence[Response]) -> Job:
    earthquake = replace(_point_source(report), name=responses[0].name, shakemap=report.shakemap)
    job = run_scenario(OPERATOR, earthquake, [each.site for each in responses])
    if not job.is_finished:
        raise DatabaseError(f"Scenario {job.pk} lost the database")
    if job.status != Job.Status.DONE:
        raise ValidationError(job.error or _("It was interrupted."))
    return job


def _of_site(
    response: Response, scenario: Job, rows: Sequence[Sequence[Any]]
) -> tuple[Ranking, Columns]:
    cells = list(zip(*rows, strict=True)) or [()] * len(_KEPT)
    columns = {name: np.array(each, _KEPT[name]) for name, each in zip(_KEPT, cells, strict=True)}
    columns |= _nearest_stations(columns, response.recordings)

    rules, threshold = GROUP.values(), queries.threshold_of(response.site)
    known = _evidence(columns, response, scenario, rules)
    always_from = rules["always_from_chance_pct"] / 100
    columns["grounds"] = triage.grounds_to_inspect(known, threshold.in_force_g, always_from)
    to_inspect = columns["grounds"] != ""
    unassessed_as = rules["unassessed_as_chance_pct"] / 100
    columns["chance"] = triage.ranking_chance(known, to_inspect, unassessed_as)
    ranking = Ranking(
        response=response,
        report=response.report,
        scenario=scenario,
        threshold_g=threshold.in_force_g,
        threshold_is_default=threshold.pga_g is None,
        peak_pga=None if np.isnan(known.pga).all() else float(np.nanmax(known.pga)),
        assets=len(rows),
        to_inspect=int(to_inspect.sum()),
    )
    return ranking, columns


def _nearest_stations(columns: Columns, recordings: Report | None) -> Columns:
    stations = recordings.stations if recordings else []
    index, km = triage.nearest(columns["lon"], columns["lat"], [each[1:3] for each in stations])
    # With no station the index is -1, which picks the blank at the end.
    names = np.array([*(each[0] for each in stations), ""])
    recorded = np.array([*(each[3] for each in stations), np.nan])
    return {"station": names[index], "station_km": km, "station_pga": recorded[index]}


def _evidence(
    columns: Columns, response: Response, scenario: Job, rules: Mapping[str, Any]
) -> triage.Evidence:
    report = response.recordings or response.report  # the CWA's has the local magnitude
    on_map_km = triage.great_circle_km(columns["lon"], columns["lat"], report.lon, report.lat)
    firm = shaking.on_firm_ground(report.magnitude, np.hypot(on_map_km, report.depth_km))
    near = columns["station_km"] <= rules["station_within_km"]
    return triage.Evidence(
        placed=~np.isnan(columns["lon"]),
        pga=columns["pga"],
        recorded_pga=np.where(near, columns["station_pga"], np.nan),
        estimated_pga=np.where(np.isnan(columns["pga"]), shaking.on_site(firm, "soft").pga, np.nan),
        p_severe=columns["p_severe"],
        estimated_p_severe=_off_the_grid(columns, scenario, report),
    )


def _off_the_grid(columns: Columns, scenario: Job, report: Report) -> Any:
    """The chance of extensive damage or worse by a point source, where a ShakeMap gives none."""
    ids = columns["asset_id"]
    off = ids[columns["reason"] == Reason.OFF_GRID]
    chances = {}
    if len(off):
        found = runs.in_another_earthquake(scenario, _point_source(report), off)
        chances = dict(zip(found.column("id").tolist(), found.severe.tolist(), strict=True))
    return np.array([chances.get(pk, np.nan) for pk in ids.tolist()], float)
