from typing import Any

from django import forms
from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django_filters import rest_framework as filters

from assets.choices import Kind
from assets.filters import AssetCode
from assets.search import Search
from core.filters import Filters, SiteFilter
from inspections.choices import InspectionKind
from inspections.schedule import due, queries
from inspections.schedule.choices import Activity, AssignmentStatus, DueState


def _unchanged(rows: QuerySet, name: str, value: str) -> QuerySet:
    return rows


class DueFilters(Filters):
    """Takes assets, and gives `due.rows`."""

    q = Search("")
    site = SiteFilter("site__")
    kind = filters.ChoiceFilter(label=_("Kind"), choices=Kind.choices)
    activity = filters.ChoiceFilter(label=_("Work"), choices=Activity.choices, method=_unchanged)
    state = filters.ChoiceFilter(
        label=_("Status"),
        choices=[*DueState.choices, (due.PARTIAL, _("Done in part"))],
        method=_unchanged,
    )
    assigned = filters.ChoiceFilter(
        label=_("Assigned"), choices=[("yes", _("Yes")), ("no", _("No"))], method=_unchanged
    )
    asset = AssetCode("")

    def filter_queryset(self, assets: QuerySet) -> Any:
        chosen = self.form.cleaned_data
        return due.rows(
            super().filter_queryset(assets),
            chosen.get("activity", ""),
            chosen.get("state", ""),
            {"yes": True, "no": False}.get(chosen.get("assigned")),
        )


class MyAssignmentFilters(Filters):
    q = Search("asset__")
    site = SiteFilter("asset__site__")
    kind = filters.ChoiceFilter(label=_("Kind of inspection"), choices=InspectionKind.choices)


class AssignmentFilters(MyAssignmentFilters):
    status = filters.ChoiceFilter(
        label=_("Status"),
        method="with_status",
        choices=[
            ("outstanding", _("Still to do")),
            ("overdue", _("Overdue")),
            ("unstaffed", _("Needs an inspector")),
            *AssignmentStatus.choices,
        ],
    )
    inspector = filters.CharFilter("inspector__username", "iexact", label=_("Inspector's username"))
    mine = filters.BooleanFilter(
        method="of_the_user", label=_("My assignments"), widget=forms.HiddenInput
    )
    asset = AssetCode("asset__")

    def with_status(self, assignments: Any, name: str, status: str) -> QuerySet:
        if status in AssignmentStatus.values:
            return assignments.filter(status=status)
        narrower = {"overdue": Q(due_on__lt=timezone.localdate()), "unstaffed": Q(staffed=False)}
        return assignments.outstanding().filter(narrower.get(status, Q()))

    def of_the_user(self, assignments: QuerySet, name: str, mine: bool) -> QuerySet:
        theirs = queries.is_mine(self.request.user)
        return assignments.filter(theirs) if mine else assignments.exclude(theirs)


class IntervalFilters(Filters):
    site = SiteFilter("site__")
    asset_kind = filters.ChoiceFilter(choices=Kind.choices)
