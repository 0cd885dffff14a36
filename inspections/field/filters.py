from django.utils.translation import gettext_lazy as _
from django_filters import rest_framework as filters

from assets.filters import AssetCode
from assets.search import Search
from core.filters import Filters, SiteFilter
from inspections.field.models import Arrival


class ArrivalFilters(Filters):
    q = Search("asset__")
    site = SiteFilter("site__")
    status = filters.ChoiceFilter(label=_("Status"), choices=Arrival.Status.choices)
    asset = AssetCode("asset__")
