from typing import Any

import numpy as np
from django import forms
from django.db.models import Q, QuerySet
from django.utils.translation import gettext_lazy as _
from django_filters import rest_framework as filters

from assets.filters import AssetCode
from assets.search import Search
from core.filters import Filters, SiteFilter
from core.text import fold, tidy
from planning.budgets import wording
from planning.budgets.choices import Account, Reason, Standing, Work
from planning.budgets.snapshot import Rows
from planning.budgets.summary import Summary
from ratings.urgency import Urgency

_ALL = [("", _("All"))]
_SEARCH = {"type": "search", "placeholder": _("Code or name")}


class PlanFilters(Filters):
    q = filters.CharFilter("name", "icontains", label=_("Search"))
    site = SiteFilter("sites__")
    status = filters.ChoiceFilter(label=_("Status"), choices=Standing.choices, method="standing")

    def standing(self, plans: QuerySet, name: str, value: str) -> QuerySet:
        """Approved means in force, if only for some of its sites and years."""
        also = [Standing.PARTLY_SUPERSEDED] if value == Standing.APPROVED else []
        return plans.filter(standing__in=[value, *also])


class ProjectSearch(Search):
    """By a project's title too."""

    def filter(self, projects: QuerySet, value: str) -> QuerySet:
        if not value:
            return projects
        by_asset = super().filter(projects.model.objects.all(), value).values("pk")
        return projects.filter(Q(pk__in=by_asset) | Q(title__icontains=tidy(value)))


class ProjectFilters(Filters):
    q = ProjectSearch("asset__")
    site = SiteFilter("asset__site__")
    account = filters.ChoiceFilter(label=_("Budget account"), choices=Account.choices)
    asset = AssetCode("asset__")


def _choice(label: Any, choices: Any = ()) -> forms.ChoiceField:
    return forms.ChoiceField(label=label, choices=[*_ALL, *choices], required=False)


class _Chip(forms.BoundField):
    """A filter that a link set. The page shows its `value`, so that is in words."""

    def value(self) -> Any:
        words = {"key": _("One candidate"), "calendar": _("ROC years")}
        return self.data and words.get(self.name, dict(Account.choices).get(self.data, self.data))

    def as_widget(self, *args: Any, **kwargs: Any) -> Any:
        return self.field.widget.render(self.html_name, self.data)


_LINKED: dict[str, Any] = {
    "required": False,
    "widget": forms.HiddenInput,
    "bound_field_class": _Chip,
}


class RowFilters(forms.Form):
    """For a solution's candidates or lines, which are columns and no rows of the database."""

    q = forms.CharField(label=_("Search"), required=False, widget=forms.TextInput(_SEARCH))
    site = _choice(_("Site"))
    year = forms.TypedChoiceField(label=_("Year"), coerce=int, required=False)
    work = _choice(_("Type of work"), Work.choices)
    urgency = _choice(_("Urgency"), Urgency.choices)
    reason = _choice(_("Why it is not funded"), Reason.choices)
    account = forms.ChoiceField(choices=Account.choices, **_LINKED)
    key = forms.CharField(**_LINKED)
    calendar = forms.CharField(**_LINKED)

    def __init__(self, given: Any, summary: Summary, *, without: str = "") -> None:
        super().__init__(given)
        fields: Any = self.fields
        roc = given.get("calendar") == "roc"
        fields["site"].choices = [*_ALL, *((site.code, str(site)) for site in summary.sites)]
        fields["year"].choices = [*_ALL, *((y, wording.year_in(y, roc)) for y in summary.years)]
        fields.pop(without, None)

    def narrow(self, rows: Rows) -> Rows:
        """A filter that is not valid matches nothing."""
        kept = np.full(len(rows), self.is_valid())
        for name, value in self.cleaned_data.items():
            if value and name in rows.columns:
                kept &= rows.columns[name] == value
        rows = rows.where(kept)
        if not (sought := fold(self.cleaned_data.get("q", ""))):
            return rows
        names = [n for n in ("asset_name", "title", "tie", "route", "code") if n in rows.columns]
        found = np.zeros(len(rows), bool)
        codes = rows.columns["site"] + "-" + rows.columns["asset"]
        for texts in (codes, *(rows.columns[name] for name in names)):
            matches = {text for text in {*texts} if sought in _folded(text)}
            found |= np.array([text in matches for text in texts], bool)
        return rows.where(found)


def _folded(text: str) -> str:
    return text.lower().replace(" ", "") if text.isascii() else fold(text)
