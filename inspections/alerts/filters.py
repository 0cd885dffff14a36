from django import forms
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _
from django_filters import rest_framework as filters

from assets.filters import AssetCode
from core.filters import Filters, SiteFilter

WAITING = "unacknowledged"


class AlertFilters(Filters):
    q = filters.CharFilter(
        "subject", "icontains", label=_("Search"), widget=forms.TextInput({"type": "search"})
    )
    site = SiteFilter("site__")
    status = filters.ChoiceFilter(
        label=_("Status"),
        method="with_status",
        choices=[(WAITING, _("Not acknowledged")), ("acknowledged", _("Acknowledged"))],
    )
    asset = AssetCode("asset__")

    def with_status(self, alerts: QuerySet, name: str, status: str) -> QuerySet:
        return alerts.filter(acknowledged_at__isnull=status == WAITING)
