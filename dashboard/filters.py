from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _
from django_filters import rest_framework as filters

from assets.choices import Kind
from core.filters import SiteFilters
from ratings.schemes import scheme_choices


class DashboardFilters(SiteFilters):
    """Over sites. `Overview` applies the kind and the scheme to each figure."""

    kind = filters.ChoiceFilter(label=_("Kind"), choices=Kind.choices, method="later")
    scheme = filters.ChoiceFilter(label=_("Scheme"), choices=scheme_choices, method="later")

    def later(self, sites: QuerySet, name: str, value: str) -> QuerySet:
        return sites
