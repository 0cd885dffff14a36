from django import forms
from django.db.models import Q, QuerySet
from django.utils.translation import gettext_lazy as _
from django_filters import rest_framework as filters

from assets.choices import Kind
from assets.filters import AssetCode
from assets.models import Asset
from assets.search import Search
from core.filters import Filters, SiteFilter
from core.models import Site
from inspections.choices import InspectionKind
from inspections.filters import OwnSiteFilter, UrgencyFilter, YesNoFilter
from planning import ordered
from planning.books import books
from planning.methods.pricing import TREATMENTS
from planning.treatments import PRICING, treatment_choices
from ratings.schemes import scheme_choices


class _NeedsOfAsset(AssetCode):
    def filter(self, needs: QuerySet, code: str) -> QuerySet:
        return needs.filter(asset__in=Asset.objects.filter(code__iexact=code)) if code else needs


class RepairFilters(Filters):
    """Over `Need`s. All but `q`, `asset` and `ordered` hold for their tallies too."""

    q = Search("asset__", "defect__latest__component__unit__", "defect__latest__component__")
    site = OwnSiteFilter()
    kind = filters.ChoiceFilter(label=_("Kind"), choices=Kind.choices)
    urgency = UrgencyFilter()
    inspection = filters.ChoiceFilter(label=_("Kind of inspection"), choices=InspectionKind.choices)
    scheme = filters.ChoiceFilter(label=_("Scheme"), choices=scheme_choices)
    pricing = filters.ChoiceFilter(
        label=_("Pricing"),
        method="priced",
        choices=[*((k, PRICING[k]) for k in ("own", "placeholder")), ("unpriced", _("Unpriced"))],
    )
    ordered = filters.ChoiceFilter(
        label=_("Work order"),
        method="in_an_order",
        choices=[("no", _("Not yet ordered")), ("yes", _("In a work order"))],
    )
    judgement = YesNoFilter("to_judge", label=_("For an engineer to judge"))
    treatment = filters.ChoiceFilter(
        label=_("Treatment"), choices=treatment_choices, widget=forms.HiddenInput
    )
    asset = _NeedsOfAsset("asset__")

    def priced(self, rows: QuerySet, name: str, wanted: str) -> QuerySet:
        sites: dict[tuple[str, ...], list[int]] = {}  # many have the same treatments priced
        for site_id, book in books(Site.objects.all()).items():
            prices = ((key, price) for key in TREATMENTS if (price := book.price(key)))
            keys = (
                k for k, p in prices if wanted in ("unpriced", "own" if p.own else "placeholder")
            )
            sites.setdefault(tuple(keys), []).append(site_id)
        any_of = (Q(site__in=ids, treatment__in=keys) for keys, ids in sites.items())
        has_a_cost = Q(measured=True) & Q(*any_of, _connector=Q.OR)
        return rows.exclude(has_a_cost) if wanted == "unpriced" else rows.filter(has_a_cost)

    def in_an_order(self, needs: QuerySet, name: str, answer: str) -> QuerySet:
        held = Q(defect__in=ordered.defects())
        return needs.filter(held if answer == "yes" else ~held)


class PriceFilters(Filters):
    site = SiteFilter("site__")
    treatment = filters.ChoiceFilter(choices=treatment_choices)
