from datetime import MAXYEAR
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _
from django_filters import rest_framework as filters

from assets import catalogue
from assets.choices import Kind
from assets.filters import AssetCode
from assets.search import Search
from core.filters import Filters, SiteFilter
from core.linked_filters import Linked
from core.lookups import ids_of
from core.models import Site
from inspections.choices import DefectStatus, InspectionKind, Status
from inspections.models import URGENCY_RANKS, Condition, GradePeriod
from inspections.queries import needs_judgement
from ratings.schemes import scheme_choices
from ratings.urgency import Urgency

NOT_INSPECTED = "none"


class OwnSiteFilter(SiteFilter):
    """For long tables that hold the site's id, and so need no join."""

    def __init__(self) -> None:
        super().__init__("site__")

    def filter(self, rows: QuerySet, code: str) -> QuerySet:
        if not code:
            return rows
        # As a subquery, it would be looked into for every row.
        return rows.filter(site__in=ids_of(Site.objects.filter(code__iexact=code)))


class UrgencyFilter(filters.ChoiceFilter):
    def __init__(self) -> None:
        super().__init__("urgency_rank", label=_("Urgency"), choices=Urgency.choices)

    def filter(self, rows: QuerySet, urgency: str) -> QuerySet:
        return rows.filter(urgency_rank=URGENCY_RANKS[urgency]) if urgency else rows


class YesNoFilter(filters.BooleanFilter):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        answers = [("", _("All")), ("true", _("Yes")), ("false", _("No"))]
        super().__init__(*args, widget=forms.Select(choices=answers), **kwargs)


class InspectionFilters(Filters):
    q = Search("asset__")
    site = SiteFilter("asset__site__")
    asset_kind = filters.ChoiceFilter("asset__kind", label=_("Kind"), choices=Kind.choices)
    kind = filters.ChoiceFilter(label=_("Kind of inspection"), choices=InspectionKind.choices)
    status = filters.ChoiceFilter(label=_("Status"), choices=Status.choices)
    scheme = filters.ChoiceFilter(label=_("Scheme"), choices=scheme_choices)
    asset = AssetCode("asset__")
    date_from = filters.DateFilter("date", "gte", label=_("On or after"), widget=forms.HiddenInput)
    date_to = filters.DateFilter("date", "lte", label=_("On or before"), widget=forms.HiddenInput)


class FindingFilters(Filters):
    site = SiteFilter("inspection__asset__site__")
    asset = AssetCode("inspection__asset__")
    inspection_id = filters.NumberFilter()
    status = filters.ChoiceFilter("inspection__status", choices=Status.choices)
    component = filters.ChoiceFilter("component__type", choices=catalogue.component_choices)
    defect = filters.ChoiceFilter(choices=catalogue.defect_choices)
    grade = filters.CharFilter()


class PhotoFilters(Filters):
    site = SiteFilter("inspection__asset__site__")
    asset = AssetCode("inspection__asset__")
    inspection_id = filters.NumberFilter()
    finding_id = filters.NumberFilter()
    defect_id = filters.NumberFilter("finding__tracked_as")


class DefectFilters(Filters):
    q = Search("asset__", "latest__component__unit__", "latest__component__")
    site = OwnSiteFilter()
    urgency = UrgencyFilter()
    inspection = filters.ChoiceFilter(
        "latest__inspection__kind", label=_("Kind of inspection"), choices=InspectionKind.choices
    )
    asset = AssetCode("asset__")


class DefectHistoryFilters(DefectFilters):
    status = filters.ChoiceFilter(label=_("Status"), choices=DefectStatus.choices)
    judgement = YesNoFilter(label=_("For an engineer to judge"), method="to_judge")
    scheme = filters.CharFilter(
        "latest__inspection__scheme", label=_("Scheme"), widget=Linked(dict(scheme_choices()).get)
    )
    component = filters.CharFilter(
        "latest__component__type", label=_("Component"), widget=Linked(catalogue.COMPONENTS.get)
    )

    def to_judge(self, defects: QuerySet, name: str, wanted: bool) -> QuerySet:
        return defects.filter(needs_judgement() if wanted else ~needs_judgement())


class ConditionFilters(Filters):
    """Over assets, so that those never inspected are listed too."""

    q = Search("")
    site = SiteFilter("site__")
    kind = filters.ChoiceFilter(label=_("Kind"), choices=Kind.choices)
    scheme = filters.ChoiceFilter(label=_("Scheme"), method="rated", choices=scheme_choices)
    level = filters.ChoiceFilter(
        label=_("Colour of the grade"),
        method="rated",
        choices=[
            *zip("4321", (_("Red"), _("Orange"), _("Yellow"), _("Green")), strict=True),
            (NOT_INSPECTED, _("Not inspected")),
        ],
    )
    asset = AssetCode("")
    year = filters.NumberFilter(
        label=_("At the end of the year"),
        method="rated",
        widget=forms.HiddenInput,
        min_value=1,
        max_value=MAXYEAR,
        decimal_places=0,
    )

    def rated(self, assets: QuerySet, name: str, value: str) -> QuerySet:
        """By scheme, level and year together: all must hold of one condition."""
        given = self.form.cleaned_data
        chosen = {key: given[key] for key in ("scheme", "level", "year") if given.get(key)}
        if name != next(iter(chosen)):
            return assets  # once is enough
        grades: Any = Condition.objects
        if year := chosen.pop("year", None):
            grades = GradePeriod.objects.filter(first_year__lte=int(year), last_year__gte=int(year))
        if chosen.get("level") == NOT_INSPECTED:
            del chosen["level"]
            return assets.exclude(pk__in=grades.filter(**chosen).values("asset"))
        return assets.filter(pk__in=grades.filter(**chosen).values("asset"))
