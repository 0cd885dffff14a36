"""Exporting surveys, as files that load back."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from django.db.models import Prefetch

from assets.queries import selected_assets
from core.tables import exporting
from core.tables.writer import Sheet
from inspections.instruments import queries
from inspections.instruments.choices import SurveyKind
from inspections.instruments.filters import MeasuredFilters
from inspections.instruments.tables import columns


def _rows(kind: str, selection: exporting.Selection) -> Iterator[dict[str, Any]]:
    chosen = queries.SURVEYS.filter(kind=kind, asset__in=selected_assets(selection))
    surveys = (
        selection.narrow(chosen, MeasuredFilters)
        .prefetch_related(Prefetch(kind, queries.readings(kind)))
        .order_by("asset__site__code", "asset__code", "date")
    )
    for survey in surveys.iterator(chunk_size=100):
        asset = survey.asset
        shared = {"site": asset.site.code, "asset": asset.code, "date": survey.date}
        shared |= survey.facts | {"synthetic": asset.is_synthetic}
        for number, reading in enumerate(survey.readings.all()):
            yield shared | reading.row() | {columns.NOTES.name: "" if number else survey.notes}


def _sheets(kind: SurveyKind, selection: exporting.Selection) -> list[Sheet]:
    return [Sheet(kind.label, columns.of_file(kind), _rows(kind.value, selection))]


for _kind in SurveyKind:
    exporting.register(exporting.Export(_kind.value, _kind.label, partial(_sheets, _kind)))
