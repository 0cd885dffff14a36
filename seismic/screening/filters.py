from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _
from django_filters import rest_framework as filters

from assets.filters import AssetCode
from assets.search import Search
from core.filters import Filters, SiteFilter
from seismic.screening import choices

_ORDERS = [("caltrans", _("Caltrans rating")), ("triage", _("Highway Bureau triage"))]
_CERTAINTY = [("certain", _("Certain")), ("uncertain", _("Rests on unknown items"))]


class _OfResults(filters.ChoiceFilter):
    """Of a stored result's column, which is no field: `Ranking` applies it."""

    def filter(self, rows: QuerySet, value: str) -> QuerySet:
        return rows


class RankingFilters(Filters):
    q = Search("")
    site = SiteFilter("site__")
    level = _OfResults(label=_("Screening level"), choices=choices.Level.choices)
    certainty = _OfResults(label=_("Certainty"), choices=_CERTAINTY)
    sheet = _OfResults(label=_("Governing sheet"), choices=choices.Sheet.choices)
    deficiency = _OfResults(label=_("Deficiency"), choices=choices.Deficiency.choices)
    evaluation = _OfResults(label=_("Detailed evaluation"), choices=choices.Verdict.choices)
    order = _OfResults(label=_("Ranked by"), choices=_ORDERS)
    asset = AssetCode("")

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.filters["order"].extra["empty_label"] = _("MOTC score")


class EntryFilters(Filters):
    q = Search("asset__")
    site = SiteFilter("asset__site__")
    asset = AssetCode("asset__")


class EvaluationFilters(EntryFilters):
    mode = filters.ChoiceFilter(choices=choices.Deficiency.choices)
