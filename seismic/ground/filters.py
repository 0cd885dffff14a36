from django import forms
from django.db.models import Q, QuerySet
from django.utils.translation import gettext_lazy as _
from django_filters import rest_framework as filters

from assets.filters import AssetCode
from core.filters import Filters, SiteFilter


def _search() -> filters.CharFilter:
    hint = {"type": "search", "placeholder": _("Code or name")}
    return filters.CharFilter(label=_("Search"), method="search", widget=forms.TextInput(hint))


class BoreholeFilters(Filters):
    q = _search()
    site = SiteFilter("site__")
    asset = AssetCode("asset__")

    def search(self, rows: QuerySet, name: str, words: str) -> QuerySet:
        of_asset = Q(asset__code__icontains=words) | Q(asset__name__icontains=words)
        return rows.filter(Q(code__icontains=words) | of_asset)


class RecordFilters(Filters):
    q = _search()
    site = SiteFilter("site__")

    def search(self, rows: QuerySet, name: str, words: str) -> QuerySet:
        return rows.filter(Q(code__icontains=words) | Q(notes__icontains=words))
