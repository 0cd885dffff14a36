"""Reads. Those that take an asset or a survey leave it to the caller to have found it visible."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import groupby
from typing import Any

from django.db.models import Aggregate, Count, Max, Min, OuterRef, Q, QuerySet, Subquery
from django.db.models.functions import Coalesce

from assets.models import Asset
from core import changes
from core.models import Change
from inspections.instruments import results
from inspections.instruments.choices import SurveyKind
from inspections.instruments.doubts import Doubt
from inspections.instruments.models import READINGS, InstrumentReport, PointReading, Survey

SURVEYS = Survey.objects.select_related("asset__site")
REPORTS = InstrumentReport.objects.select_related("asset__site", "uploaded_by")


def readings(kind: str) -> QuerySet:
    model = READINGS[kind]
    return (
        model.objects.select_related("unit")
        if issubclass(model, PointReading)
        else model.objects.all()
    )


def readings_of(survey: Survey) -> list[Any]:
    found = list(readings(survey.kind).filter(survey=survey))
    for reading in found:
        reading.survey = survey
    return found


def history(asset: Asset, kind: str) -> list[Any]:
    """Every reading of one kind on an asset, with its survey, oldest first. One query."""
    if asset.pk is None:
        return []
    found = readings(kind).filter(survey__asset=asset).select_related("survey")
    return sorted(found, key=lambda reading: reading.survey.date)


def settlement(asset: Asset, datum: str | None = None) -> results.Levels:
    """The settlement of each point, on one datum: that of the latest survey, unless it is named."""
    return results.Levels.of(history(asset, SurveyKind.LEVELS), datum)


def protection(asset: Asset) -> list[results.Protection]:
    """Each survey of potentials against its limit, oldest first."""
    by_survey = groupby(history(asset, SurveyKind.POTENTIALS), lambda reading: reading.survey)
    return [results.Protection(survey, list(found)) for survey, found in by_survey]


def latest_thickness(asset: Asset) -> list[results.SteelPoint]:
    """Each point with its latest thickness, rates and remaining life, most urgent first."""
    steel = steel_points(asset, history(asset, SurveyKind.THICKNESS))
    return sorted(steel, key=lambda point: point.urgency)


def steel_points(asset: Asset, readings: Sequence[Any]) -> list[results.SteelPoint]:
    found = results.points(readings)
    return [results.SteelPoint(point.where, point.readings, asset.year_built) for point in found]


def latest_seabed(asset: Asset) -> list[results.SeabedPoint]:
    return results.seabed(history(asset, SurveyKind.SOUNDINGS))


def histories(assets: Any, kind: str) -> dict[int, list[Any]]:
    """`history` for many assets, by their ids, in one query."""
    found = defaultdict(list)
    rows = readings(kind).filter(survey__asset__in=assets).select_related("survey")
    for reading in rows.order_by("survey__date", "pk"):
        found[reading.survey.asset_id].append(reading)
    return found


def doubts_about(survey: Survey) -> list[Doubt]:
    """Of a survey of levels, thickness or soundings."""
    found = results.doubts_in(history(survey.asset, survey.kind))
    return [doubt for doubt in found if doubt.concerns(survey)]


def with_ranges(surveys: QuerySet[Survey]) -> QuerySet[Survey]:
    """Adds the `count` of each survey's readings, and the `lowest` and `highest` of them."""

    def of_its_readings(function: type[Aggregate]) -> Coalesce:
        return Coalesce(
            *(
                _aggregated(model.objects.all(), "survey", function(model.measure))
                for model in READINGS.values()
            )
        )

    return surveys.annotate(
        count=of_its_readings(Count), lowest=of_its_readings(Min), highest=of_its_readings(Max)
    )


def recorded_on(asset: Asset) -> dict[str, Any]:
    """The date of an asset's latest survey of each kind, and its number of `reports`."""
    latest = {
        kind: _aggregated(Survey.objects.filter(kind=kind), "asset", Max("date"))
        for kind in SurveyKind.values
    }
    reports = _aggregated(InstrumentReport.objects.all(), "asset", Count("pk"))
    return dict(Asset.objects.filter(pk=asset.pk).values(**latest, reports=reports).get())


def log_of(survey: Survey) -> QuerySet[Change]:
    """Who entered a survey, and each correction of it or of its readings."""
    own = Q(filed_under=changes.key(survey.asset), record=changes.key(survey))
    return Change.objects.filter(own | Q(filed_under=changes.key(survey)))


def _aggregated(rows: QuerySet, owner: str, aggregate: Aggregate) -> Subquery:
    """Null, and not 0, for an owner that has no such rows."""
    owned = rows.filter(**{owner: OuterRef("pk")}).order_by().values(owner)
    return Subquery(owned.annotate(result=aggregate).values("result"))
