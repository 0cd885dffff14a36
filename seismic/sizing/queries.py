"""Measured movement, by inspection and by wharf."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any
from uuid import UUID

from django.db.models import Count, Prefetch

from assets.models import Asset
from core.changes import BATCH
from inspections.choices import Status
from inspections.models import Inspection
from seismic.sizing.models import Movement, MovementSurvey
from seismic.sizing.results import Result, UnitResult

INSPECTIONS = Inspection.objects.select_related("asset__site")
_SURVEYS = (
    MovementSurvey.objects.select_related("inspection__asset__site")
    .annotate(unit_count=Count("inspection__asset__units"))
    .prefetch_related(Prefetch("movements", Movement.objects.select_related("unit")))
    .order_by("inspection__revision")
)


def surveys_of(inspections: Iterable[Inspection]) -> dict[int, MovementSurvey]:
    """By the inspection's id: its own survey, or else that of the latest earlier revision."""
    wanted = list(inspections)
    series = list({each.series for each in wanted})
    by_series: dict[UUID, list[MovementSurvey]] = defaultdict(list)
    for start in range(0, len(series), BATCH):
        for survey in _SURVEYS.filter(inspection__series__in=series[start : start + BATCH]):
            by_series[survey.inspection.series].append(survey)
    return {
        inspection.pk: survey  # the last one stays
        for inspection in wanted
        for survey in by_series[inspection.series]
        if survey.inspection.revision <= inspection.revision
    }


def version_of(inspection: Inspection, survey: MovementSurvey | None) -> int:
    """What an editor sends back: 0 until the inspection has a survey of its own."""
    return survey.version if survey and survey.inspection_id == inspection.pk else 0


def result_of(survey: Any) -> Result | None:
    """Of a survey from `surveys_of`. None if it holds no movements."""
    units = [UnitResult(movement) for movement in survey.movements.all()]
    return Result(units, survey.unit_count) if units else None


def usability_of(inspections: Iterable[Inspection]) -> dict[int, Result]:
    """By the inspection's id, for those in which movement was measured. It takes two queries.

    A result has a `label`, a `usability` and a `tag`. `{% include "sizing/usability.html" with
    judged=result %}` shows it.
    """
    results = {pk: result_of(survey) for pk, survey in surveys_of(inspections).items()}
    return {pk: result for pk, result in results.items() if result}


def standing_of(asset: Asset) -> tuple[Result, Inspection] | None:
    """Each unit as it now stands, and the inspection that found the worst of them.

    A worse measurement counts at once, as it cannot wait for approval. A better one counts once it
    is approved, and only if it measured all that the earlier one did.
    """
    measured = MovementSurvey.objects.filter(inspection__asset=asset).values("inspection__series")
    live = asset.inspections.filter(series__in=measured).exclude(status=Status.SUPERSEDED)
    inspections = {each.pk: each for each in live}
    results = usability_of(inspections.values())
    if not results:
        return None
    found = [(unit, inspections[pk]) for pk, result in results.items() for unit in result.units]
    found.sort(key=lambda pair: (pair[1].date, pair[0].severity))
    standing: dict[int | None, tuple[UnitResult, Inspection]] = {}
    for unit, inspection in found:
        earlier, _source = standing.get(unit.movement.unit_id, (unit, inspection))
        replaces = inspection.status == Status.APPROVED and unit.measured >= earlier.measured
        if replaces or unit.severity >= earlier.severity:
            standing[unit.movement.unit_id] = unit, inspection
    unit_count = next(iter(results.values())).unit_count
    result = Result([unit for unit, _source in standing.values()], unit_count)
    return result, standing[result.governing.movement.unit_id][1]
