from django import forms
from django.db.models import Q, QuerySet
from django.utils.translation import gettext_lazy as _
from django_filters import rest_framework as filters

from assets.filters import AssetCode
from assets.models import Asset
from assets.search import Search
from core.filters import Filters, SiteFilter, holding

WAITING = "unacknowledged"


class AlertFilters(Filters):
    q = filters.CharFilter(
        label=_("Search"), method="search", widget=forms.TextInput({"type": "search"})
    )
    site = SiteFilter("site__")
    status = filters.ChoiceFilter(
        label=_("Status"),
        method="with_status",
        choices=[(WAITING, _("Not acknowledged")), ("acknowledged", _("Acknowledged"))],
    )
    asset = AssetCode("asset__")

    def search(self, alerts: QuerySet, name: str, typed: str) -> QuerySet:
        of_assets = Search("").filter(Asset.objects.order_by(), typed)
        return alerts.filter(holding(typed, "subject") | Q(asset__in=of_assets))

    def with_status(self, alerts: QuerySet, name: str, status: str) -> QuerySet:
        return alerts.filter(acknowledged_at__isnull=status == WAITING)
