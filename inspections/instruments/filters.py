from django import forms
from django.utils.translation import gettext_lazy as _
from django_filters import rest_framework as filters

from assets.filters import AssetCode
from assets.search import Search
from core.filters import Filters, SiteFilter
from inspections.instruments.choices import SurveyKind


class MeasuredFilters(Filters):
    q = Search("asset__")
    site = SiteFilter("asset__site__")
    asset = AssetCode("asset__")
    date_from = filters.DateFilter("date", "gte", label=_("On or after"), widget=forms.HiddenInput)
    date_to = filters.DateFilter("date", "lte", label=_("On or before"), widget=forms.HiddenInput)


class SurveyFilters(MeasuredFilters):
    kind = filters.ChoiceFilter(label=_("Kind of survey"), choices=SurveyKind.choices)


class ReportFilters(MeasuredFilters):
    instrument = filters.CharFilter(lookup_expr="icontains", label=_("Instrument"))
