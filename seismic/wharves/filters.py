from django import forms
from django.utils.translation import gettext_lazy as _
from django_filters import rest_framework as filters

from assets.choices import Importance
from assets.filters import AssetCode
from assets.search import Search
from core.filters import Filters, SiteFilter
from seismic.wharves.choices import SectionType, Verdict


class OfUnitFilters(Filters):
    q = Search("unit__asset__", "unit__")
    site = SiteFilter("unit__asset__site__")
    asset = AssetCode("unit__asset__")
    unit = filters.CharFilter("unit__code", "iexact", widget=forms.HiddenInput)


class ResultFilters(OfUnitFilters):
    verdict = filters.ChoiceFilter(label=_("Verdict"), choices=Verdict.choices)
    type = filters.ChoiceFilter(label=_("Structure type"), choices=SectionType.choices)
    importance = filters.ChoiceFilter(label=_("Importance class"), choices=Importance.choices)
    falls_below_by = filters.NumberFilter(
        "falls_below_in", "lte", label=_("Corrodes too far by"), min_value=0, max_value=9999
    )
