"""What the pages and the API both serve of an import."""

from pathlib import PurePath
from typing import Any

from django.http import Http404, HttpResponse
from django.utils.translation import gettext as _

from core.imports.models import Import
from core.imports.wording import on_the_page
from core.tables.bad_rows import sheet_of
from core.views.base import download


def bad_rows(record: Import, file_format: str) -> HttpResponse:
    if not record.bad_rows:
        raise Http404
    name = f"{PurePath(record.name).stem}-bad-lines"
    form = record.loader.form_class()()
    lines = [[on_the_page(cause, form), *cells] for cause, *cells in record.bad_rows]
    return download(name, [sheet_of(lines)], file_format, in_words=True)


def geojson(record: Import) -> dict[str, Any]:
    shown, placed = len(record.positions), (record.outcome or {}).get("position_count", 0)
    note = _("Positions shown: %(shown)s of %(placed)s.")
    return {
        "type": "FeatureCollection",
        "features": [
            {
                "type": "Feature",
                "geometry": {"type": "Point", "coordinates": [lon, lat]},
                "properties": {"title": label, "level": "source", "size": 2},
            }
            for lon, lat, label in record.positions
        ],
        "note": note % {"shown": f"{shown:,}", "placed": f"{placed:,}"},
    }
