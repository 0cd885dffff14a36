from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _
from django_filters import rest_framework as filters

from inspections.filters import DefectFilters
from ratings.schemes import scheme_choices


class RepairFilters(DefectFilters):
    """Over `queries.ranked_repairs`."""

    scheme = filters.ChoiceFilter(
        "latest__inspection__scheme", label=_("Scheme"), choices=scheme_choices
    )
    ordered = filters.ChoiceFilter(
        label=_("Work order"),
        method="in_an_order",
        choices=[("no", _("Not yet ordered")), ("yes", _("In a work order"))],
    )

    def in_an_order(self, defects: QuerySet, name: str, answer: str) -> QuerySet:
        return defects.filter(work_order__isnull=answer == "no")
