from django import forms
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _
from django_filters import rest_framework as filters

from assets import catalogue
from assets.choices import Kind
from assets.filters import AssetCode, Search
from core.filters import Filters, SiteFilter
from inspections.choices import DefectStatus, InspectionKind, Status
from inspections.models import Condition
from ratings.urgency import Urgency

NOT_INSPECTED = "none"


class InspectionFilters(Filters):
    q = Search("asset__")
    site = SiteFilter("asset__site__")
    kind = filters.ChoiceFilter(label=_("Kind of inspection"), choices=InspectionKind.choices)
    status = filters.ChoiceFilter(label=_("Status"), choices=Status.choices)
    asset = AssetCode("asset__")
    date_from = filters.DateFilter("date", "gte", widget=forms.HiddenInput)
    date_to = filters.DateFilter("date", "lte", widget=forms.HiddenInput)


class FindingFilters(Filters):
    site = SiteFilter("inspection__asset__site__")
    asset = AssetCode("inspection__asset__")
    inspection_id = filters.NumberFilter()
    status = filters.ChoiceFilter("inspection__status", choices=Status.choices)
    component = filters.ChoiceFilter("component__type", choices=catalogue.component_choices)
    defect = filters.ChoiceFilter(choices=catalogue.defect_choices)
    grade = filters.CharFilter()


class DefectFilters(Filters):
    q = Search("asset__", "latest__component__unit__code", "latest__component__code")
    site = SiteFilter("asset__site__")
    urgency = filters.ChoiceFilter(label=_("Urgency"), choices=Urgency.choices)
    inspection = filters.ChoiceFilter(
        "latest__inspection__kind", label=_("Kind of inspection"), choices=InspectionKind.choices
    )
    asset = AssetCode("asset__")


class DefectHistoryFilters(DefectFilters):
    status = filters.ChoiceFilter(choices=DefectStatus.choices)


class ConditionFilters(Filters):
    """Over assets, so that those never inspected are listed too."""

    q = Search("")
    site = SiteFilter("site__")
    kind = filters.ChoiceFilter(label=_("Kind"), choices=Kind.choices)
    level = filters.ChoiceFilter(
        label=_("Grade"),
        method="at_level",
        choices=[*((n, n) for n in "4321"), (NOT_INSPECTED, _("Not inspected"))],
    )
    asset = AssetCode("")

    def at_level(self, assets: QuerySet, name: str, level: str) -> QuerySet:
        if level == NOT_INSPECTED:
            return assets.exclude(pk__in=Condition.objects.values("asset"))
        return assets.filter(pk__in=Condition.objects.filter(level=level).values("asset"))
