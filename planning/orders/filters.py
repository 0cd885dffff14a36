import re

from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django_filters import rest_framework as filters

from assets.filters import AssetCode
from assets.search import Search
from core.filters import Filters, SiteFilter
from core.forms import DateInput
from core.text import fold, tidy
from planning.orders.choices import LIVE, Outcome, Stage, Status

_NUMBER = re.compile(r"(?:(?P<site>.+)-)?wo(?P<number>[0-9]{1,9})")


class OrderSearch(Search):
    """By an order's code, title, contractor or contract too."""

    def filter(self, orders: QuerySet, value: str) -> QuerySet:
        if not value:
            return orders
        found = Q(pk__in=super().filter(orders.model.objects.all(), value).values("pk"))
        for name in ("title", "contractor", "contract_reference"):
            found |= Q(**{f"{name}__icontains": tidy(value)})
        if code := _NUMBER.fullmatch(fold(value)):
            at_site = Q(site__code__iexact=code["site"]) if code["site"] else Q()
            found |= at_site & Q(number=code["number"])
        return orders.filter(found)


class OrderFilters(Filters):
    q = OrderSearch("asset__")
    site = SiteFilter("site__")
    status = filters.ChoiceFilter(
        label=_("Status"),
        method="with_status",
        choices=[
            *Status.choices,
            ("live", _("Planned or in progress")),
            ("late", _("Behind schedule")),
        ],
    )
    completed_from = filters.DateFilter(
        "completed_on", "gte", label=_("Completed from"), widget=DateInput()
    )
    completed_to = filters.DateFilter(
        "completed_on", "lte", label=_("Completed up to"), widget=DateInput()
    )
    asset = AssetCode("asset__")

    def with_status(self, orders: QuerySet, name: str, status: str) -> QuerySet:
        if status in Status.values:
            return orders.filter(status=status)
        live = orders.filter(status__in=LIVE)
        return live.filter(planned_end__lt=timezone.localdate()) if status == "late" else live


class LineFilters(Filters):
    site = SiteFilter("order__site__")
    asset = AssetCode("order__asset__")
    order_id = filters.NumberFilter()
    defect_id = filters.NumberFilter()
    outcome = filters.ChoiceFilter(choices=Outcome.choices)


class PhotoFilters(Filters):
    site = SiteFilter("order__site__")
    order_id = filters.NumberFilter()
    stage = filters.ChoiceFilter(choices=Stage.choices)
