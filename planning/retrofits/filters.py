from collections.abc import Sequence
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy
from django_filters import rest_framework as filters

from assets.choices import Kind
from assets.filters import AssetCode
from assets.search import Search
from core.filters import Filters, SiteFilter
from core.models import Site
from core.tables.cells import Year
from core.tables.loading import CellField
from planning.retrofits import parameters, queries
from planning.retrofits.choices import Level, Pricing

MOST_CHOSEN = 500


class _YearField(CellField):
    """Of either calendar."""

    def __init__(self, **kwargs: Any) -> None:
        kwargs.pop("required", None)
        super().__init__(Year(), **kwargs)

    def clean(self, value: Any) -> Any:
        return parameters.YEAR(required=False).clean(super().clean(value))


class _YearFilter(filters.CharFilter):
    field_class = _YearField


class _IdsField(forms.CharField):
    def clean(self, value: Any) -> Any:
        text, one = super().clean(value), forms.IntegerField(min_value=1, max_value=2**63 - 1)
        ids = [one.clean(part) for part in text.split(",")] if text else []
        if len(ids) > MOST_CHOSEN:
            raise ValidationError(_("Choose at most %(most)d.") % {"most": MOST_CHOSEN})
        return ids


class _IdsFilter(filters.CharFilter):
    field_class = _IdsField


class RetrofitFilters(Filters):
    """Over the assets in service. What is no fact of the register is applied by `ranking`."""

    q = Search("")
    site = SiteFilter("site__")
    kind = filters.ChoiceFilter(label=_("Kind"), choices=Kind.choices)
    route = filters.CharFilter(
        lookup_expr="iexact", label=pgettext_lazy("of a bridge", "Route"), widget=forms.Select
    )
    level = filters.ChoiceFilter(label=_("Screening level"), choices=Level.choices, method="later")
    pricing = filters.ChoiceFilter(label=_("Pricing"), choices=Pricing.choices, method="later")
    flagged = filters.ChoiceFilter(
        label=_("Consider rebuilding"), choices=[("yes", _("Yes")), ("no", _("No"))], method="later"
    )
    price_year = _YearFilter(label=_("Price year"), method="later")
    asset = AssetCode("")
    ids = _IdsFilter(
        "pk",
        "in",
        label=_("Chosen assets"),
        help_text="Assets' ids, with commas between.",
        widget=forms.HiddenInput,
    )

    def later(self, assets: QuerySet, name: str, value: Any) -> QuerySet:
        return assets

    def page_form(self, among: Any = Site.objects) -> forms.Form:
        form = super().page_form(among)
        form.fields["price_year"].widget.attrs["placeholder"] = parameters.rates().price_year
        # With the route asked for, so that a filter in force is never hidden.
        known = self.queryset.exclude(route="").values_list("route", flat=True).distinct()
        routes = sorted({*known, self.data.get("route", "")} - {""})
        form.fields["route"].widget.choices = [("", _("All")), *((each, each) for each in routes)]
        return form

    def ranking(self, sites: Sequence[Site]) -> queries.Ranking:
        """Empty, if the filters are not valid."""
        if not self.is_valid():
            return queries.ranking(sites, self.queryset.none())
        given = self.form.cleaned_data
        ranking = queries.ranking(sites, self.qs, given["price_year"])
        flagged = {"yes": True, "no": False}.get(given["flagged"])
        return ranking.having(given["level"], given["pricing"], flagged)

    def checked_ranking(self, sites: Sequence[Site]) -> queries.Ranking:
        if not self.is_valid():
            raise ValidationError(dict(self.errors.as_data()))
        return self.ranking(sites)
